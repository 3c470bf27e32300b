import { conjuncts } from '../../expression/build';
import type { Aggregate, Join, Plan } from '../../plan/nodes';
import { remembered } from '../../tree';
import { splitJoinCondition } from '../joins/keys';
import { countMatches, type KeyProfiles } from './matches';
import { profileOf } from './profiles';
import { residualSelectivityOf, selectivityOf } from './selectivity';

/** Guesses, for want of statistics. */
const GENERATED_ROWS = 5;
const RECURSION_ROUNDS = 10;
const RECURSION_INPUT_ROWS = 100;
const LEAST_UNMATCHED_SHARE = 0.2;
const LEAST_ROWS_IN_GROUP = 2;

/** Keeps the products of many cross joins finite. */
const MOST_ROWS = 1e100;

export function clampRows(rows: number): number {
  return rows >= 1 ? Math.min(rows, MOST_ROWS) : 1;
}

/** About how many rows a plan gives, and at least 1. Results never depend on it. */
export const estimateRows: (plan: Plan) => number = remembered((plan) =>
  clampRows(countRows(plan)),
);

function countRows(plan: Plan): number {
  switch (plan.kind) {
    case 'scan':
      return plan.relation.statistics.rows;
    case 'values':
      return plan.rows.length;
    case 'range':
      return (Number(plan.end) - Number(plan.start)) / Number(plan.step);
    case 'filter':
      return estimateRows(plan.input) * selectivityOf(conjuncts(plan.condition), [plan.input]);
    case 'aggregate':
      return countGroups(plan);
    case 'expand':
      return estimateRows(plan.input) * plan.projections.length;
    case 'generate':
      return estimateRows(plan.input) * GENERATED_ROWS;
    case 'join':
      return countJoined(plan);
    case 'limit':
      return Math.min(plan.count, estimateRows(plan.input) - plan.offset);
    case 'setOperation':
      return plan.inputs.reduce((sum, input) => sum + estimateRows(input), 0);
    case 'recursion':
      return estimateRows(plan.anchor) + estimateRows(plan.step) * RECURSION_ROUNDS;
    case 'recursionInput':
      return RECURSION_INPUT_ROWS;
    default:
      return estimateRows(plan.input);
  }
}

function countGroups({ input, keys }: Aggregate): number {
  // Keys from one table have no more combinations than it has rows.
  const bySource = new Map<Plan | undefined, number>();
  for (const key of keys) {
    const { source, sourceRows, distinct, kept } = profileOf(key.expression, [input]);
    const combinations = (bySource.get(source) ?? 1) * Math.max(1, distinct * kept);
    bySource.set(source, Math.min(combinations, sourceRows));
  }
  const groups = [...bySource.values()].reduce((product, count) => product * count, 1);
  return Math.min(groups, estimateRows(input) / LEAST_ROWS_IN_GROUP);
}

function countJoined(plan: Join): number {
  const [left, right] = [estimateRows(plan.left), estimateRows(plan.right)];
  if (plan.type === 'mark' || plan.type === 'single') return left;
  const { keys, residual } = splitJoinCondition(plan);
  const profiles = keys.map((key): KeyProfiles => {
    return [profileOf(key.left, [plan.left]), profileOf(key.right, [plan.right])];
  });
  const pairs = residual.reduce(
    (count, condition) => count * residualSelectivityOf(condition, [plan.left, plan.right]),
    countMatches(left, right, profiles),
  );
  switch (plan.type) {
    case 'inner':
      return pairs;
    case 'left':
      return Math.max(pairs, left);
    case 'right':
      return Math.max(pairs, right);
    case 'full':
      return Math.max(pairs, left + right - pairs, left, right);
    case 'semi':
      return Math.min(pairs, left);
    case 'anti':
      return Math.max(left - pairs, left * LEAST_UNMATCHED_SHARE);
  }
}
