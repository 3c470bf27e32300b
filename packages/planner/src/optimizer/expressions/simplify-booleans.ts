import type { ComparisonOperator } from '@firesteel/functions';
import { and, compare, FALSE, not, or } from '../../expression/build';
import type { Expression, Junction } from '../../expression/nodes';
import { canFail, isDeterministic, isNullable } from '../../expression/properties';
import { fingerprint } from '../../expression/traverse';

/** These hold for floats too, since NaN has a place in their order. */
const OPPOSITES: Partial<Record<ComparisonOperator, ComparisonOperator>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

const NO_COLUMNS: ReadonlySet<number> = new Set();

/** Applies the laws of three-valued logic. Operands keep their order, so guards still come first. */
export function simplifyBooleans(node: Expression): Expression {
  switch (node.kind) {
    case 'not':
      return negate(node.operand) ?? node;
    case 'and':
    case 'or':
      return simplifyJunction(node);
    case 'isNull':
      return isNullable(node.operand, NO_COLUMNS) || canFail(node.operand) ? node : FALSE;
    case 'in':
      return node.list.length === 1 ? compare('=', node.operand, node.list[0]) : node;
    default:
      return node;
  }
}

/** The negation with NOT moved inwards, if there is one. */
function negate(node: Expression): Expression | undefined {
  if (node.kind === 'not') return node.operand;
  if (node.kind === 'compare') {
    const operator = OPPOSITES[node.operator];
    return operator && { ...node, operator };
  }
  if (node.kind !== 'and' && node.kind !== 'or') return undefined;
  const operands = node.operands.map((operand) => negate(operand) ?? not(operand));
  return node.kind === 'and' ? or(operands) : and(operands);
}

function simplifyJunction(node: Junction): Expression {
  const decisive = node.kind === 'or';
  const settled = node.operands.find((each) => each.kind === 'literal' && each.value === decisive);
  if (settled) return settled;
  const seen = new Set<string>();
  const operands = node.operands.filter((operand) => {
    if (operand.kind === 'literal' && operand.value === !decisive) return false;
    const isRepeat = seen.has(fingerprint(operand)) && isDeterministic(operand);
    seen.add(fingerprint(operand));
    return !isRepeat;
  });
  const isFlat = operands.every((operand) => operand.kind !== node.kind);
  if (isFlat && operands.length === node.operands.length) return node;
  return decisive ? or(operands) : and(operands);
}
