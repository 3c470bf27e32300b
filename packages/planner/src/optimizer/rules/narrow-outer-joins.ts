import type { Expression } from '../../expression/nodes';
import { isDeterministic } from '../../expression/properties';
import type { Join, JoinType, Plan } from '../../plan/nodes';
import { mapInputs } from '../../plan/traverse';
import { rebuild } from '../../tree';
import { isPassThrough, outputIdsOf, readsAny } from '../columns';
import { FOR_CONDITIONS } from '../joins/push-down';
import { rejectsNulls } from '../nulls';

/** An outer join need not fill a side with nulls if a condition above drops all such rows. */
export function narrowOuterJoins(plan: Plan): Plan {
  if (plan.kind !== 'filter' && plan.kind !== 'join') return plan;
  const { condition } = plan;
  if (!isDeterministic(condition)) return plan;
  if (plan.kind === 'filter') return rebuild(plan, { input: narrow(plan.input, condition) });
  return FOR_CONDITIONS[plan.type].reduce((join, side) => {
    return rebuild(join, { [side]: narrow(join[side], condition) });
  }, plan);
}

/** The plan, given that only its rows that may pass the condition matter. */
function narrow(plan: Plan, condition: Expression): Plan {
  if (plan.kind === 'project' && plan.items.every(isPassThrough)) {
    return rebuild(plan, { input: narrow(plan.input, condition) });
  }
  if (plan.kind !== 'join' || !readsAny(condition, outputIdsOf(plan))) return plan;
  const join = rebuild(plan, { type: narrowedType(plan, condition) });
  if (join.type === 'inner') return mapInputs(join, (side) => narrow(side, condition));
  if (join.type === 'full') return join;
  const side = join.type === 'right' ? 'right' : 'left';
  return rebuild(join, { [side]: narrow(join[side], condition) });
}

function narrowedType({ type, left, right }: Join, condition: Expression): JoinType {
  if (type !== 'left' && type !== 'right' && type !== 'full') return type;
  const fillsRight = type !== 'right' && !rejectsNulls(condition, outputIdsOf(right));
  const fillsLeft = type !== 'left' && !rejectsNulls(condition, outputIdsOf(left));
  if (fillsRight) return fillsLeft ? 'full' : 'left';
  return fillsLeft ? 'right' : 'inner';
}
