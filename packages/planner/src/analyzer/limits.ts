/** Bounds on what a query grows to once its views, CTEs and macros are written out. */
import { SparkError } from '@firesteel/base';
import type { Expression } from '../expression/nodes';
import { expressionTree } from '../expression/traverse';
import type { Plan } from '../plan/nodes';
import { planTree } from '../plan/traverse';
import { subqueriesOf } from './expressions/subqueries';

/** Every later phase recurses over the plan, and has stack enough for this. */
const MAX_PLAN_DEPTH = 1_500;
const MAX_PLAN_SIZE = 100_000;
const MAX_EXPRESSION_SIZE = 500_000;

const depths = new WeakMap<Plan, number>();
const sizes = new WeakMap<Expression, number>();

export function checkDepth(plan: Plan): void {
  if (depthOf(plan) <= MAX_PLAN_DEPTH) return;
  throw tooComplex(`The query has over ${MAX_PLAN_DEPTH} steps, one after another.`);
}

export function checkPlanSize(root: Plan): void {
  const plans = [root];
  for (const plan of plans) {
    for (const part of [...planTree.children(plan), ...subqueriesOf(plan)]) plans.push(part);
    if (plans.length > MAX_PLAN_SIZE) {
      throw tooComplex(
        `With its views and CTEs written out, the query has over ${MAX_PLAN_SIZE} steps.`,
      );
    }
  }
}

export function checkExpressionSize(expression: Expression): void {
  if (sizeOf(expression) <= MAX_EXPRESSION_SIZE) return;
  throw tooComplex(
    `With what it repeats written out, an expression has over ${MAX_EXPRESSION_SIZE} parts.`,
  );
}

/** The number of nodes, where one that stands in several places counts for each. */
export function sizeOf(expression: Expression): number {
  if (expression.kind === 'column' || expression.kind === 'literal') return 1;
  let size = sizes.get(expression);
  if (size === undefined) {
    size = expressionTree.children(expression).reduce((sum, operand) => sum + sizeOf(operand), 1);
    sizes.set(expression, size);
  }
  return size;
}

function depthOf(plan: Plan): number {
  let depth = depths.get(plan);
  if (depth === undefined) {
    depth = 1;
    for (const input of planTree.children(plan)) depth = Math.max(depth, depthOf(input) + 1);
    depths.set(plan, depth);
  }
  return depth;
}

function tooComplex(reason: string): SparkError {
  return new SparkError(
    'QUERY_TOO_COMPLEX',
    `${reason} Split it up, and save or checkpoint the parts.`,
  );
}
