import { conjuncts, FALSE } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { extend, project } from '../../plan/build';
import type { Join, Plan, SetOperation } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { assignAll, padWithNulls } from '../columns';

/** Drops the work on rows that cannot exist, and filters that pass every row. */
export function propagateEmptyRelations(plan: Plan): Plan {
  switch (plan.kind) {
    case 'filter':
      if (conjuncts(plan.condition).length === 0) return plan.input;
      return isEmpty(plan.input) || neverHolds(plan.condition) ? emptied(plan) : plan;
    case 'limit':
      return isEmpty(plan.input) || plan.count === 0 ? emptied(plan) : plan;
    case 'aggregate':
      return isEmpty(plan.input) && plan.keys.length > 0 ? emptied(plan) : plan;
    case 'join':
      return simplifyJoin(plan);
    case 'setOperation':
      return simplifyUnion(plan);
    case 'repartition':
      // The user may count its partitions.
      return plan;
    default:
      return 'input' in plan && isEmpty(plan.input) ? emptied(plan) : plan;
  }
}

function isEmpty(plan: Plan): boolean {
  return plan.kind === 'values' && plan.rows.length === 0;
}

function emptied(plan: Plan): Plan {
  return { kind: 'values', output: outputOf(plan), rows: [] };
}

function neverHolds(condition: Expression): boolean {
  return conjuncts(condition).some((each) => each.kind === 'literal');
}

function simplifyJoin(plan: Join): Plan {
  const { type, left, right } = plan;
  if (!isEmpty(left) && !isEmpty(right) && !neverHolds(plan.condition)) return plan;
  // No row has a match.
  const keepsLeft = type !== 'inner' && type !== 'semi' && type !== 'right' && !isEmpty(left);
  const keepsRight = (type === 'right' || type === 'full') && !isEmpty(right);
  if (keepsLeft && keepsRight) return plan;
  if (!keepsLeft && !keepsRight) return emptied(plan);
  if (plan.mark) return extend(left, [{ column: plan.mark, expression: FALSE }]);
  return padWithNulls(keepsLeft ? left : right, outputOf(plan));
}

function simplifyUnion(plan: SetOperation): Plan {
  const inputs = plan.inputs.filter((input) => !isEmpty(input));
  if (inputs.length === 0) return emptied(plan);
  if (inputs.length === 1) return project(inputs[0], assignAll(plan.output, outputOf(inputs[0])));
  return inputs.length === plan.inputs.length ? plan : { ...plan, inputs };
}
