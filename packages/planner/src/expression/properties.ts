/** What rules may ask about an expression. */
import type { Environment, Kernel } from '@firesteel/functions';
import type { Plan } from '../plan/nodes';
import { outerReferencesOf } from '../plan/references';
import { expressionsOf, planTree } from '../plan/traverse';
import { remembered } from '../tree';
import { definitionOf, kernelOf } from './bind';
import type { Call, Cast, Comparison, Expression } from './nodes';
import { expressionTree } from './traverse';

/** For binding a function where no environment makes a difference, as to read its properties. */
export const ANY_ENVIRONMENT: Environment = {
  timeZone: 'UTC',
  now: 0,
  database: 'default',
  user: '',
  partition: 0,
};

export type KernelProperties = Omit<Kernel, 'run'>;

export const propertiesOf = remembered((node: Call | Cast | Comparison): KernelProperties => {
  try {
    return kernelOf(node, ANY_ENVIRONMENT);
  } catch {
    // Binding rejects a bad constant, such as a pattern. That is reported if the call ever runs.
    return { takesNulls: true };
  }
});

/** Whether the same row always gives the same value. */
export const isDeterministic = remembered((node: Expression): boolean => {
  if (node.kind === 'subquery' && !isDeterministicPlan(node.plan)) return false;
  if (node.kind === 'call' && definitionOf(node, 'scalar').nondeterministic) return false;
  return expressionTree.children(node).every(isDeterministic);
});

export const isDeterministicPlan = remembered((plan: Plan): boolean => {
  return (
    expressionsOf(plan).every(isDeterministic) && planTree.children(plan).every(isDeterministicPlan)
  );
});

/** Whether it runs a user's code, which may be slow, and must see just the rows that reach it. */
export const callsUserFunction = remembered((node: Expression): boolean => {
  if (node.kind === 'call' && node.definition) return true;
  return expressionTree.children(node).some(callsUserFunction);
});

/** Whether it calls an async function. */
export const isAsync = remembered((node: Expression): boolean => {
  if (node.kind === 'call' && node.definition?.user?.concurrency) return true;
  return expressionTree.children(node).some(isAsync);
});

/** Whether some row could make the expression throw. A subquery that reads no row runs before any. */
export const canFail = remembered((node: Expression): boolean => {
  if (node.kind === 'subquery' && outerReferencesOf(node.plan).size > 0) return true;
  if ((node.kind === 'call' || node.kind === 'cast') && !propertiesOf(node).infallible) return true;
  return expressionTree.children(node).some(canFail);
});

/** Whether an expression may be null, given the ids of the columns that never are. */
export function isNullable(node: Expression, neverNull: ReadonlySet<number>): boolean {
  const nullable = (operand: Expression): boolean => isNullable(operand, neverNull);
  switch (node.kind) {
    case 'column':
      return !neverNull.has(node.id);
    case 'literal':
      return node.value === null;
    case 'call':
    case 'cast':
    case 'compare': {
      const kernel = propertiesOf(node);
      if (kernel.neverNull) return false;
      return (
        Boolean(kernel.takesNulls || kernel.returnsNull) ||
        expressionTree.children(node).some(nullable)
      );
    }
    case 'and':
    case 'or':
    case 'not':
    case 'in':
      return expressionTree.children(node).some(nullable);
    case 'isNull':
    case 'lambda':
      return false;
    case 'case':
      return nullable(node.otherwise) || node.branches.some((branch) => nullable(branch.then));
    case 'coalesce':
      return node.operands.every(nullable);
    case 'field':
      return true;
    case 'subquery':
      return node.form !== 'exists';
  }
}
