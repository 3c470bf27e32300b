import { and, compare, conjuncts } from '../../expression/build';
import type { Comparison, Expression } from '../../expression/nodes';
import type { Join, JoinType, Plan } from '../../plan/nodes';

export function join(
  type: JoinType,
  left: Plan,
  right: Plan,
  conditions: readonly Expression[] = [],
): Join {
  return { kind: 'join', type, left, right, condition: and(conditions) };
}

/** A right join as the left join that gives the same rows, with its columns in another order. */
export function asLeftJoin(plan: Join): Join {
  if (plan.type !== 'right') return plan;
  return join('left', plan.right, plan.left, conjuncts(plan.condition));
}

/** Compares the values at each position. */
export function compareAll(
  operator: Comparison['operator'],
  left: readonly Expression[],
  right: readonly Expression[],
): Expression[] {
  return left.map((value, i) => compare(operator, value, right[i]));
}
