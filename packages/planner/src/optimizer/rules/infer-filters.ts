import { conjuncts } from '../../expression/build';
import { isDeterministic } from '../../expression/properties';
import { filter } from '../../plan/build';
import type { Join, Plan } from '../../plan/nodes';
import { referencesOf } from '../../plan/references';
import { outputIdsOf } from '../columns';
import { isHarmless } from '../conditions';
import { factsAbout, factsOfEqual, impliedFor, withoutKnown } from '../implications';
import { splitJoinCondition } from '../joins/keys';
import { FOR_CONDITIONS } from '../joins/push-down';
import { pushDownFilters } from './push-down-filters';

/**
 * Filters the sides of a join by what their rows need in order to match: what is known of a key on
 * the other side, and what each branch of an OR asks of this side. Such filters drop only rows that
 * the join would. They move down in the same walk, so that the joins below can draw on them.
 */
export function inferFilters(node: Plan): Plan {
  const plan = pushDownFilters(node);
  if (plan.kind !== 'join' || !isDeterministic(plan.condition)) return plan;
  return FOR_CONDITIONS[plan.type].reduce(filterSide, plan);
}

function filterSide(plan: Join, side: 'left' | 'right'): Join {
  const other = side === 'left' ? 'right' : 'left';
  const implied = [
    ...splitJoinCondition(plan)
      .keys.filter((key) => isHarmless(key[side]))
      .flatMap((key) => factsOfEqual(key[side], key[other], plan[other])),
    ...conjuncts(impliedFor(outputIdsOf(plan[side]), plan.condition)),
  ];
  const known = [...referencesOf(implied).values()].flatMap((column) => {
    return factsAbout(column, plan[side]);
  });
  const fresh = withoutKnown(implied, known);
  return fresh.length === 0 ? plan : { ...plan, [side]: filter(plan[side], fresh) };
}
