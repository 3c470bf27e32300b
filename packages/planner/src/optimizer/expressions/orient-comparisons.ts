import type { ComparisonOperator } from '@firesteel/functions';
import type { Expression } from '../../expression/nodes';

const MIRRORED: Partial<Record<ComparisonOperator, ComparisonOperator>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** `1 < x` becomes `x > 1`, so that other rules need only look for a literal on the right. */
export function orientComparisons(node: Expression): Expression {
  if (node.kind !== 'compare' || node.left.kind !== 'literal' || node.right.kind === 'literal') {
    return node;
  }
  const operator = MIRRORED[node.operator] ?? node.operator;
  return { ...node, operator, left: node.right, right: node.left };
}
