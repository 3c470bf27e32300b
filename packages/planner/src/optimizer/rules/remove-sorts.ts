import { definitionOf } from '../../expression/bind';
import { isDeterministic } from '../../expression/properties';
import type { Plan } from '../../plan/nodes';
import { expressionsOf, mapInputs } from '../../plan/traverse';

/** Drops a sort whose order the next join, sort or aggregate makes no use of. */
export function removeSorts(plan: Plan): Plan {
  if (!ignoresOrder(plan)) return plan;
  const unsorted = mapInputs(plan, withoutSort);
  return unsorted !== plan && isRepeatable(plan) ? unsorted : plan;
}

function ignoresOrder(plan: Plan): boolean {
  if (plan.kind === 'sort') return plan.global;
  if (plan.kind !== 'aggregate') return plan.kind === 'join';
  return plan.aggregates.every(({ call }) => !definitionOf(call, 'aggregate').orderSensitive);
}

/** A nondeterministic expression gives its values in the order of the rows. */
function isRepeatable(plan: Plan): boolean {
  return expressionsOf(plan).every(isDeterministic);
}

function withoutSort(plan: Plan): Plan {
  if (plan.kind === 'sort') return withoutSort(plan.input);
  if (!['project', 'filter', 'hint', 'setOperation'].includes(plan.kind)) return plan;
  const unsorted = mapInputs(plan, withoutSort);
  return unsorted !== plan && isRepeatable(plan) ? unsorted : plan;
}
