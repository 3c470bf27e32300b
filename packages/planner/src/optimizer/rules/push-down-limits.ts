import { isDeterministic } from '../../expression/properties';
import type { Limit, Plan } from '../../plan/nodes';
import { mapInputs } from '../../plan/traverse';
import { rebuild } from '../../tree';

/**
 * Stops work on rows that a limit would drop. It passes a projection, which keeps the rows and
 * their order. An input of which every row gives at least one gets a limit of its own.
 */
export function pushDownLimits(plan: Plan): Plan {
  if (plan.kind !== 'limit') return plan;
  const { input } = plan;
  const needed = plan.offset + plan.count;
  if (input.kind === 'limit') return pushDownLimits(mergeLimits(plan, input));
  if (
    (input.kind === 'project' || input.kind === 'extend') &&
    input.items.every((item) => isDeterministic(item.expression))
  ) {
    return { ...input, input: { ...plan, input: input.input } };
  }
  if (input.kind === 'setOperation') {
    return rebuild(plan, { input: mapInputs(input, (branch) => atMost(needed, branch)) });
  }
  if (input.kind === 'join' && (input.type === 'left' || input.type === 'right')) {
    const side = input.type;
    return rebuild(plan, { input: rebuild(input, { [side]: atMost(needed, input[side]) }) });
  }
  return plan;
}

function mergeLimits(upper: Limit, lower: Limit): Limit {
  const count = Math.max(0, Math.min(upper.count, lower.count - upper.offset));
  return { ...lower, count, offset: lower.offset + upper.offset };
}

function atMost(count: number, input: Plan): Plan {
  return mostRowsOf(input) <= count ? input : { kind: 'limit', input, count, offset: 0 };
}

function mostRowsOf(plan: Plan): number {
  if (plan.kind === 'project') return mostRowsOf(plan.input);
  if (plan.kind === 'values') return plan.rows.length;
  return plan.kind === 'limit' ? plan.count : Infinity;
}
