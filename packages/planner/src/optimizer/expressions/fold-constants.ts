import type { Environment } from '@firesteel/functions';
import { literal } from '../../expression/build';
import { evaluate, isFoldable } from '../../expression/evaluate';
import type { Expression } from '../../expression/nodes';
import { propertiesOf } from '../../expression/properties';
import { expressionTree } from '../../expression/traverse';

export function isNullLiteral(expression: Expression): boolean {
  return expression.kind === 'literal' && expression.value === null;
}

/** Whether the node gives null as soon as one of its operands does. */
export function propagatesNull(node: Expression): boolean {
  if (node.kind === 'not' || node.kind === 'field') return true;
  const hasKernel = node.kind === 'call' || node.kind === 'cast' || node.kind === 'compare';
  return hasKernel && !propertiesOf(node).takesNulls;
}

/**
 * Computes now what is the same for every row. An expression that throws is left as it is: it may
 * stand behind a guard, or there may be no rows.
 */
export function foldConstants(node: Expression, environment: Environment): Expression {
  const operands = expressionTree.children(node);
  if (operands.every(({ kind }) => kind === 'literal' || kind === 'lambda')) {
    return isFoldable(node) ? tryToFold(node, environment) : node;
  }
  // A constant that is still no literal has thrown, and must get the chance to do so again.
  const isAlwaysNull =
    operands.some(isNullLiteral) &&
    propagatesNull(node) &&
    !operands.some((operand) => operand.kind !== 'literal' && isFoldable(operand));
  return isAlwaysNull ? literal(node.type, null) : node;
}

function tryToFold(node: Expression, environment: Environment): Expression {
  try {
    return node.kind === 'literal' ? node : literal(node.type, evaluate(node, environment));
  } catch {
    return node;
  }
}
