import { distinct, project } from '../../plan/build';
import type { Plan, SetOperation } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { assignAll } from '../columns';
import { compareAll, join } from '../joins/build';
import { numberRows } from './build';

/**
 * Leaves UNION ALL as the only set operation. Sets treat nulls as equal, as `<=>` and grouping do.
 * For INTERSECT ALL and EXCEPT ALL, numbering the copies of each row makes them distinct: the n-th
 * copy on the left then has a match just if the right has n copies or more.
 */
export function rewriteSetOperations(plan: Plan): Plan {
  if (plan.kind !== 'setOperation') return plan;
  if (plan.operator === 'union') return plan.all ? plan : distinct({ ...plan, all: true });
  return rewriteAsJoin(plan);
}

function rewriteAsJoin({ operator, all, inputs, output }: SetOperation): Plan {
  const [left, right] = all ? inputs.map(numberCopies) : [distinct(inputs[0]), inputs[1]];
  const type = operator === 'intersect' ? 'semi' : 'anti';
  const matched = join(type, left, right, compareAll('<=>', outputOf(left), outputOf(right)));
  return project(matched, assignAll(output, outputOf(left)));
}

function numberCopies(plan: Plan): Plan {
  return numberRows(plan, outputOf(plan), []).plan;
}
