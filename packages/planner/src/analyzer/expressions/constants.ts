import type { Value } from '@firesteel/columnar';
import { literal } from '../../expression/build';
import { evaluate, isFoldable } from '../../expression/evaluate';
import type { Expression, Literal } from '../../expression/nodes';
import type { Context } from '../context';

/** The value of an expression that reads no row. */
export function constantOf(
  expression: Expression,
  context: Context,
): { readonly value: Value } | undefined {
  return isFoldable(expression) ? { value: evaluate(expression, context.environment) } : undefined;
}

export function fold(expression: Expression, context: Context): Literal | undefined {
  if (expression.kind === 'literal') return expression;
  const constant = constantOf(expression, context);
  return constant && literal(expression.type, constant.value);
}
