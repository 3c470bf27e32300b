/**
 * When a condition may move. Conditions are evaluated in the order written, and whatever drops rows
 * guards all that comes later: `x <> 0 AND 1 / x > y` must never divide by zero.
 */
import type { Expression } from '../expression/nodes';
import { canFail, isDeterministic } from '../expression/properties';
import { expressionTree } from '../expression/traverse';
import { remembered } from '../tree';

/** Whether the expression may be evaluated for any rows, any number of times. */
export function isHarmless(expression: Expression): boolean {
  return !canFail(expression) && isDeterministic(expression);
}

export interface Split {
  readonly moved: Expression[];
  readonly kept: Expression[];
}

/**
 * Picks the conjuncts to evaluate earlier, out of those that `fits` accepts. One that can fail goes
 * only if all before it do, and if it passes nothing else that drops rows. None goes past a
 * nondeterministic one, which would then pick other rows.
 */
export function splitConjuncts(
  conditions: readonly Expression[],
  fits: (condition: Expression) => boolean,
  { passesGuard = false } = {},
): Split {
  const split: Split = { moved: [], kept: [] };
  let isBlocked = false;
  for (const condition of conditions) {
    isBlocked ||= !isDeterministic(condition);
    const isGuarded = (passesGuard || split.kept.length > 0) && canFail(condition);
    (!isBlocked && !isGuarded && fits(condition) ? split.moved : split.kept).push(condition);
  }
  return split;
}

/** The number of nodes in an expression, not counting literals. */
export const sizeOf: (expression: Expression) => number = remembered((expression) => {
  if (expression.kind === 'literal') return 0;
  return expressionTree.children(expression).reduce((sum, operand) => sum + sizeOf(operand), 1);
});
