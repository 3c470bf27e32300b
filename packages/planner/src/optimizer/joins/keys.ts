import { conjuncts } from '../../expression/build';
import type { Comparison, Expression } from '../../expression/nodes';
import { callsUserFunction, canFail, isDeterministic } from '../../expression/properties';
import type { Join } from '../../plan/nodes';
import { readsOnly, referencesOf } from '../../plan/references';
import { remembered } from '../../tree';
import { outputIdsOf, readsAny } from '../columns';

export type Equality = Comparison & { readonly operator: '=' | '<=>' };

/** An equality between a value of the join's left side and one of its right. */
export type JoinKey = Pick<Equality, 'operator' | 'left' | 'right'>;

export interface JoinCondition {
  readonly keys: readonly JoinKey[];
  /** To be tested, in order, on the pairs whose keys are equal. */
  readonly residual: readonly Expression[];
}

export function isEquality(condition: Expression): condition is Equality {
  return condition.kind === 'compare' && ['=', '<=>'].includes(condition.operator);
}

/**
 * The conjuncts whose two sides may each be computed for every row of a join's input. That is
 * allowed even if they can fail, since the other way is to try every pair of rows, unless an
 * earlier test of the same columns may be there to prevent the failure. A user's function
 * is guarded by any earlier test.
 */
export function possibleKeys(conditions: readonly Expression[]): Set<Expression> {
  const keys = new Set<Expression>();
  const tested = new Set<number>();
  for (const condition of conditions) {
    const isGuarded = callsUserFunction(condition)
      ? condition !== conditions[0]
      : canFail(condition) && readsAny(condition, tested);
    if (isEquality(condition) && isDeterministic(condition) && !isGuarded) keys.add(condition);
    else for (const id of referencesOf(condition).keys()) tested.add(id);
  }
  return keys;
}

export const splitJoinCondition = remembered((join: Join): JoinCondition => {
  const conditions = conjuncts(join.condition);
  const possible = possibleKeys(conditions);
  const keys: JoinKey[] = [];
  const residual: Expression[] = [];
  for (const condition of conditions) {
    const key = possible.has(condition) && orient(condition as Equality, join);
    if (key) keys.push(key);
    else residual.push(condition);
  }
  return { keys, residual };
});

function orient({ operator, left, right }: Equality, join: Join): JoinKey | undefined {
  if (referencesOf(left).size === 0 || referencesOf(right).size === 0) return undefined;
  const fits = (first: Expression, second: Expression): boolean =>
    readsOnly(first, outputIdsOf(join.left)) && readsOnly(second, outputIdsOf(join.right));
  if (fits(left, right)) return { operator, left, right };
  return fits(right, left) ? { operator, left: right, right: left } : undefined;
}
