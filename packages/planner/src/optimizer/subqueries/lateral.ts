import type { Environment } from '@firesteel/functions';
import { conjuncts } from '../../expression/build';
import { extend, filter } from '../../plan/build';
import type { Join, Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { outerReferencesOf } from '../../plan/references';
import { isPassThrough, select } from '../columns';
import { join } from '../joins/build';
import { decorrelate } from './decorrelate';
import { joinOneRow } from './one-row';

/** Replaces a join whose right side reads the left's columns. Its condition has no subquery left. */
export function rewriteLateralJoin(plan: Join, environment: Environment): Plan {
  const written = conjuncts(plan.condition);
  if (plan.type === 'inner') {
    return select(filter(applyToRows(plan.left, plan.right, environment), written), outputOf(plan));
  }
  const { left, right, conditions } = decorrelate(plan.left, plan.right, environment);
  const joined = join(plan.type, left, right, [...conditions, ...written]);
  return select({ ...joined, mark: plan.mark }, outputOf(plan));
}

/** Steps that treat each inner row on its own can as well run after the join, on the pairs. */
function applyToRows(outer: Plan, inner: Plan, environment: Environment): Plan {
  const isRowByRow =
    inner.kind === 'project' || inner.kind === 'filter' || inner.kind === 'generate';
  if (isRowByRow && outerReferencesOf(inner).size > 0) {
    const input = applyToRows(outer, inner.input, environment);
    if (inner.kind !== 'project') return { ...inner, input };
    const computed = inner.items.filter((item) => !isPassThrough(item));
    return extend(input, computed);
  }
  const oneRow = joinOneRow(outer, inner, environment);
  if (oneRow) return filter(oneRow.plan, [oneRow.exists]);
  const { left, right, conditions } = decorrelate(outer, inner, environment);
  return join('inner', left, right, conditions);
}
