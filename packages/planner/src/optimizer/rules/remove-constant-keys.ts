import { extend } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { select } from '../columns';

/** A constant splits no group. One key must stay, or an empty input would give a row. */
export function removeConstantKeys(plan: Plan): Plan {
  if (plan.kind !== 'aggregate') return plan;
  const constants = plan.keys.filter((key) => key.expression.kind === 'literal');
  if (constants.length === 0 || constants.length === plan.keys.length) return plan;
  const keys = plan.keys.filter((key) => key.expression.kind !== 'literal');
  return select(extend({ ...plan, keys }, constants), outputOf(plan));
}
