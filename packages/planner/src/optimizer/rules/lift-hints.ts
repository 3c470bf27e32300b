import type { Plan } from '../../plan/nodes';

/** Moves a hint up to the join that it is about, where execution looks for it. It changes no row. */
export function liftHints(plan: Plan): Plan {
  if ((plan.kind !== 'project' && plan.kind !== 'filter') || plan.input.kind !== 'hint')
    return plan;
  return { ...plan.input, input: { ...plan, input: plan.input.input } };
}
