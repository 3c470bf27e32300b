/** What rules may ask about an expression. */
import type { Environment, Kernel } from '@firesteel/functions';
import type { Plan } from '../plan/nodes';
import { expressionsOf, planTree } from '../plan/traverse';
import { definitionOf, kernelOf } from './bind';
import type { Call, Cast, Comparison, Expression } from './nodes';
import { expressionTree } from './traverse';

/** For binding a function only to read its properties, which no environment changes. */
export const ANY_ENVIRONMENT: Environment = {
  timeZone: 'UTC',
  now: 0,
  database: 'default',
  user: '',
  partition: 0,
};

export type KernelProperties = Omit<Kernel, 'run'>;

const kernelProperties = new WeakMap<Expression, KernelProperties>();

export function propertiesOf(node: Call | Cast | Comparison): KernelProperties {
  let properties = kernelProperties.get(node);
  if (properties === undefined) {
    try {
      properties = kernelOf(node, ANY_ENVIRONMENT);
    } catch {
      // Binding rejects a bad constant, such as a pattern. That is reported if the call ever runs.
      properties = { takesNulls: true };
    }
    kernelProperties.set(node, properties);
  }
  return properties;
}

/** Whether the same row always gives the same value. */
export function isDeterministic(expression: Expression): boolean {
  return !expressionTree.some(expression, (node) => {
    if (node.kind === 'subquery') return !isDeterministicPlan(node.plan);
    return node.kind === 'call' && definitionOf(node.name, 'scalar').nondeterministic === true;
  });
}

export function isDeterministicPlan(plan: Plan): boolean {
  return !planTree.some(plan, (node) => !expressionsOf(node).every(isDeterministic));
}

/** Whether some row could make the expression throw. */
export function canFail(expression: Expression): boolean {
  return expressionTree.some(expression, (node) => {
    const hasKernel = node.kind === 'call' || node.kind === 'cast';
    return hasKernel ? !propertiesOf(node).infallible : node.kind === 'subquery';
  });
}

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
