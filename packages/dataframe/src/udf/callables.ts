/** The functions that users call to apply their own. */
import type { CallNode, QueryNode } from '@firesteel/planner';
import { Column } from '../column/column';
import { operandNode } from '../column/expression';
import { nameNode } from '../column/nodes';
import type { Declaration } from './declare';

/** Makes a DataFrame in some session. */
export type FrameMaker = (node: QueryNode) => unknown;

const declarations = new WeakMap<object, Declaration>();

/** What `udf`, `udaf` or `udtf` made this function from, if one of them did. */
export function declarationBehind(callable: unknown): Declaration | undefined {
  return declarations.get(callable as object);
}

function callOf({ definition }: Declaration, operands: readonly unknown[]): CallNode {
  const args = operands.map((each) =>
    typeof each === 'string' ? nameNode(each) : operandNode(each),
  );
  return { kind: 'call', name: definition.user!.id, args, definition };
}

/** `never` lets each caller state its own type. */
export function columnFunction(declaration: Declaration): never {
  const callable = Object.assign(
    (...operands: unknown[]) => new Column(callOf(declaration, operands)),
    {
      asNondeterministic: () => columnFunction(declaration.with({ nondeterministic: true })),
    },
  );
  declarations.set(callable, declaration);
  return callable as never;
}

export function tableFunction(declaration: Declaration, makeFrame: FrameMaker): never {
  const callable = (...operands: unknown[]): unknown =>
    makeFrame({ kind: 'tableFunction', call: callOf(declaration, operands) });
  declarations.set(callable, declaration);
  return callable as never;
}
