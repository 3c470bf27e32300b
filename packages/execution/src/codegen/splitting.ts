/**
 * V8 does not optimize a function past 60 KB of bytecode, and then runs it many times slower. So a
 * long run of operands, columns or aggregates is cut into inner functions of a size that it takes.
 */
import { expressionTree, remembered, type Expression } from '@firesteel/planner';
import type { Emitter } from './emitter';

/** In nodes of expressions, each of which is up to about 100 bytes of bytecode. */
const MAX_WHOLE_WEIGHT = 300;
const PART_WEIGHT = 100;

export const weightOf = remembered((node: Expression): number => {
  const isOneCall = node.kind === 'in' && node.list.every((item) => item.kind === 'literal');
  return 1 + totalWeight(isOneCall ? [node.operand] : expressionTree.children(node));
});

export function totalWeight(expressions: readonly Expression[]): number {
  return expressions.reduce((sum, expression) => sum + weightOf(expression), 0);
}

/** Runs of neighbouring items. There is just one, unless they are too heavy together. */
export function partsOf<T>(items: readonly T[], weigh: (item: T) => number): (readonly T[])[] {
  if (items.reduce((sum, item) => sum + weigh(item), 0) <= MAX_WHOLE_WEIGHT) return [items];
  const parts: T[][] = [];
  let weight = Infinity;
  for (const item of items) {
    if (weight >= PART_WEIGHT) {
      parts.push([]);
      weight = 0;
    }
    parts[parts.length - 1].push(item);
    weight += weigh(item);
  }
  return parts;
}

/** Emits statements as a function that is called on the spot. They must not leave a loop. */
export function emitApart(code: Emitter, emitBody: () => void): void {
  // An inner function could not wait.
  if (code.isAsync) return code.block('', emitBody);
  const name = code.name('part');
  code.block(`function ${name}()`, emitBody);
  code.line(`${name}();`);
}

/** Emits some statements for each item, in several functions if there is too much for one. */
export function emitEach<T>(
  code: Emitter,
  items: readonly T[],
  weigh: (item: T) => number,
  emitItem: (item: T) => void,
): void {
  const parts = partsOf(items, weigh);
  if (parts.length === 1) items.forEach((item) => emitItem(item));
  else for (const part of parts) emitApart(code, () => part.forEach((item) => emitItem(item)));
}
