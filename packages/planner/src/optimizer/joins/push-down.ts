import { and, conjuncts } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { isDeterministic } from '../../expression/properties';
import { filter } from '../../plan/build';
import type { Join, JoinType, Plan } from '../../plan/nodes';
import { readsOnly } from '../../plan/references';
import { outputIdsOf } from '../columns';
import { splitConjuncts } from '../conditions';

type Side = 'left' | 'right';

/** The sides on which a filter of the join's rows may run: those never filled with nulls. */
const FOR_FILTERS: Record<JoinType, readonly Side[]> = {
  inner: ['left', 'right'],
  left: ['left'],
  right: ['right'],
  full: [],
  semi: ['left'],
  anti: ['left'],
  mark: ['left'],
  single: ['left'],
};

/** The sides on which a join's own condition may run: those whose unmatched rows are dropped. */
export const FOR_CONDITIONS: Record<JoinType, readonly Side[]> = {
  inner: ['left', 'right'],
  left: ['right'],
  right: ['left'],
  full: [],
  semi: ['left', 'right'],
  anti: ['right'],
  mark: ['right'],
  single: ['right'],
};

/** Moves down a join's condition, and the filters of its rows. Returns nothing if none can move. */
export function pushIntoJoin(plan: Join, filters: readonly Expression[]): Plan | undefined {
  if (!isDeterministic(plan.condition)) return undefined;
  // For an inner join, a filter and a condition are the same thing.
  const merged = splitConjuncts(filters, () => plan.type === 'inner');
  const own = [...conjuncts(plan.condition), ...merged.moved];
  const first = pushToSides(plan, own, FOR_CONDITIONS[plan.type], false);
  const dropsRows = plan.type === 'inner' || plan.type === 'semi' || plan.type === 'anti';
  const second = pushToSides(first.plan, merged.kept, FOR_FILTERS[plan.type], dropsRows);
  if (second.plan === plan && merged.moved.length === 0) return undefined;
  return filter({ ...second.plan, condition: and(first.kept) }, second.kept);
}

function pushToSides(
  start: Join,
  conditions: readonly Expression[],
  sides: readonly Side[],
  passesGuard: boolean,
): { plan: Join; kept: readonly Expression[] } {
  let [plan, kept] = [start, conditions];
  for (const side of sides) {
    const fits = (condition: Expression): boolean => readsOnly(condition, outputIdsOf(start[side]));
    const split = splitConjuncts(kept, fits, { passesGuard });
    if (split.moved.length > 0) plan = { ...plan, [side]: filter(plan[side], split.moved) };
    kept = split.kept;
  }
  return { plan, kept };
}
