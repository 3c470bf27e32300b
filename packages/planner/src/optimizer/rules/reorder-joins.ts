import type { Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import type { PlanRule } from '../../plan/traverse';
import { select } from '../columns';
import { isInRegion, joinGraphOf } from '../joins/graph';
import { findJoinOrder } from '../joins/search';
import { mapSubqueries } from '../rule';

/** Orders each region of joins by its estimated cost. `JoinGraph` says which orders are safe. */
export function reorderJoins(plan: Plan, descend: PlanRule): Plan | undefined {
  if (!isInRegion(plan)) return undefined;
  const graph = joinGraphOf(plan, {
    input: descend,
    subqueries: (node) => mapSubqueries(node, descend) as typeof node,
  });
  return select(findJoinOrder(graph).build(), outputOf(plan));
}
