import { sameType } from '@firesteel/columnar';
import { literal } from '../../expression/build';
import type { Case, Coalesce, Expression } from '../../expression/nodes';
import { isNullLiteral } from './fold-constants';

/** Drops the branches of CASE and the operands of COALESCE that no row can reach or take. */
export function simplifyConditionals(node: Expression): Expression {
  if (node.kind !== 'case' && node.kind !== 'coalesce') return node;
  const simpler = node.kind === 'case' ? simplifyCase(node) : simplifyCoalesce(node);
  // The fields of a branch's structs may have other names than the result's.
  return sameType(simpler.type, node.type) ? simpler : node;
}

function simplifyCase(node: Case): Expression {
  if (node.branches.every(({ when }) => when.kind !== 'literal')) return node;
  const certain = node.branches.findIndex(({ when }) => when.kind === 'literal' && when.value);
  const reached = certain < 0 ? node.branches : node.branches.slice(0, certain);
  const branches = reached.filter(({ when }) => when.kind !== 'literal');
  const otherwise = certain < 0 ? node.otherwise : node.branches[certain].then;
  return branches.length === 0 ? otherwise : { ...node, branches, otherwise };
}

function simplifyCoalesce(node: Coalesce): Expression {
  const possible = node.operands.filter((operand) => !isNullLiteral(operand));
  const certain = possible.findIndex((operand) => operand.kind === 'literal');
  const operands = certain < 0 ? possible : possible.slice(0, certain + 1);
  if (operands.length <= 1) return operands[0] ?? literal(node.type, null);
  return operands.length === node.operands.length ? node : { ...node, operands };
}
