import { conjuncts } from '../../expression/build';
import { isDeterministic } from '../../expression/properties';
import { filter } from '../../plan/build';
import type { Join, Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { substitute } from '../../plan/references';
import { renumber } from '../../plan/renumber';
import { outputIdsOf, padWithNulls, replacing } from '../columns';
import { rejectsNulls } from '../nulls';

/**
 * `LEFT JOIN r ON ... = r.key WHERE r.key IS NULL` is an anti join: the key of a match is never null,
 * so the filter keeps just the rows that have none.
 */
export function findAntiJoins(plan: Plan): Plan {
  if (plan.kind !== 'filter' || !isDeterministic(plan.condition)) return plan;
  const join = plan.input;
  if (join.kind !== 'join' || join.type !== 'left') return plan;
  const conditions = conjuncts(plan.condition);
  const others = conditions.filter((condition) => {
    if (condition.kind !== 'isNull' || condition.operand.kind !== 'column') return true;
    const { id } = condition.operand;
    return !outputIdsOf(join.right).has(id) || !rejectsNulls(join.condition, new Set([id]));
  });
  if (others.length === conditions.length) return plan;
  return filter(padWithNulls(asAntiJoin(join), outputOf(join)), others);
}

/** The right side gets new columns, since its old ones now stand for the nulls. */
function asAntiJoin(join: Join): Join {
  const right = renumber(join.right);
  const condition = substitute(join.condition, replacing(outputOf(join.right), outputOf(right)));
  return { ...join, type: 'anti', right, condition };
}
