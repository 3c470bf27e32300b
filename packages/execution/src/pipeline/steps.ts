/**
 * Emits a pipeline's steps. A step drops a row with `continue`, and multiplies it by opening a loop
 * that it leaves open, so that all later steps land inside.
 */
import { argumentOf, definitionOf, type Assignment, type Expression } from '@firesteel/planner';
import { emitExpression, emitGuard } from '../codegen/expressions';
import { assign, boxed, boxedOperand, declareResult } from '../codegen/operand';
import { isStored, type Scope, type StoredColumn } from '../codegen/scope';
import { emitEach, partsOf, weightOf } from '../codegen/splitting';
import { emitKeyFilter } from '../joins/key-set';
import { emitProbe } from '../joins/probe';
import type { ExpandStep, GenerateStep, ProjectStep, Step } from './spec';

export function emitStep(scope: Scope, step: Step): void {
  switch (step.kind) {
    case 'filter':
      return emitGuard(scope, step.condition);
    case 'project':
      return emitProject(scope, step);
    case 'keyFilter':
      return emitKeyFilter(scope, step);
    case 'probe':
      return emitProbe(scope, step);
    case 'expand':
      return emitExpand(scope, step);
    case 'generate':
      return emitGenerate(scope, step);
  }
}

function emitProject(scope: Scope, { items }: ProjectStep): void {
  const { code } = scope;
  for (const { column, expression } of items) {
    if (expression.kind === 'column') scope.set(column, scope.slot(expression));
  }
  const computed = items.filter((item) => item.expression.kind !== 'column');
  const weigh = (item: Assignment): number => weightOf(item.expression);
  if (partsOf(computed, weigh).length === 1) {
    for (const { column, expression } of computed)
      scope.set(column, emitExpression(scope, expression));
    return;
  }
  // The values have to outlive the inner functions that compute them.
  for (const { column } of computed) scope.set(column, declareResult(code, column.type));
  emitEach(code, computed, weigh, ({ column, expression }) => {
    assign(code, scope.read(column), emitExpression(scope, expression));
  });
}

function emitExpand(scope: Scope, { output, projections }: ExpandStep): void {
  const { code } = scope;
  const way = code.name('way');
  code.open(`for (let ${way} = 0; ${way} < ${projections.length}; ${way}++)`);
  const slots = output.map((column, i) => {
    const choices = projections.map((projection) => projection[i]);
    return storedOrNull(scope, choices, way) ?? declareResult(code, column.type);
  });
  projections.forEach((projection, index) => {
    code.block(`if (${way} === ${index})`, () => {
      slots.forEach((slot, i) => {
        if (!isStored(slot)) assign(code, slot, emitExpression(scope, projection[i]));
      });
    });
  });
  output.forEach((column, i) => scope.set(column, slots[i]));
}

/** A key of grouping sets is one column or null. Left in its vector, a string keeps its dictionary. */
function storedOrNull(
  scope: Scope,
  choices: readonly Expression[],
  way: string,
): StoredColumn | undefined {
  const isNull = (choice: Expression): boolean =>
    choice.kind === 'literal' && choice.value === null;
  const [first, ...others] = choices.filter((choice) => !isNull(choice));
  if (first?.kind !== 'column' || first.type.kind !== 'string') return undefined;
  if (!others.every((other) => other.kind === 'column' && other.id === first.id)) return undefined;
  const slot = scope.slot(first);
  if (!isStored(slot)) return undefined;
  const nulls = scope.code.constant(
    'nullWays',
    Uint8Array.from(choices, (choice) => Number(isNull(choice))),
  );
  const row = scope.code.define('wayRow', `${nulls}[${way}] === 0 ? ${slot.row} : -1`);
  return { ...slot, row, isOptional: true };
}

function emitGenerate(scope: Scope, { name, args, outer, columns }: GenerateStep): void {
  const { code } = scope;
  const definition = definitionOf(name, 'generator');
  const run = code.constant(name, definition.bind(args.map(argumentOf), scope.environment).run);
  const values = args.map((arg) => boxed(code, emitExpression(scope, arg)));
  const rows = code.variable('generated', `${run}(${values.join(', ')})`);
  if (outer || definition.outer) {
    code.line(
      `if (${rows}.length === 0) ${rows} = ${code.constant('nullRow', [columns.map(() => null)])};`,
    );
  }
  const fields = code.name('fields');
  code.open(`for (const ${fields} of ${rows})`);
  columns.forEach((column, i) => {
    scope.set(column, boxedOperand(column.type, code.define('field', `${fields}[${i}]`)));
  });
}
