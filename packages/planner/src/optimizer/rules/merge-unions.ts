import type { Plan, SetOperation } from '../../plan/nodes';

/** A union of unions is one union. An outer DISTINCT makes an inner one needless. */
export function mergeUnions(plan: Plan): Plan {
  if (!isUnion(plan)) return plan;
  const merges = (input: Plan): input is SetOperation => isUnion(input) && (input.all || !plan.all);
  if (!plan.inputs.some(merges)) return plan;
  return {
    ...plan,
    inputs: plan.inputs.flatMap((input) => (merges(input) ? input.inputs : input)),
  };
}

function isUnion(plan: Plan): plan is SetOperation & { operator: 'union' } {
  return plan.kind === 'setOperation' && plan.operator === 'union';
}
