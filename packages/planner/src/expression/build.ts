/** Constructors for expressions whose operands already have the right types. */
import { BOOLEAN, sameType, type DataType, type Value } from '@firesteel/columnar';
import type { ComparisonOperator } from '@firesteel/functions';
import type { Column, Expression, Junction, Literal } from './nodes';

let lastColumnId = 0;

export function newColumn(name: string, type: DataType): Column {
  return { kind: 'column', id: ++lastColumnId, name, type };
}

export function literal(type: DataType, value: Value): Literal {
  return { kind: 'literal', type, value };
}

export const TRUE: Literal = { kind: 'literal', type: BOOLEAN, value: true };
export const FALSE: Literal = { kind: 'literal', type: BOOLEAN, value: false };

export function cast(operand: Expression, type: DataType): Expression {
  if (sameType(operand.type, type)) return operand;
  return { kind: 'cast', type, operand, mode: 'ansi', position: operand.position };
}

export function compare(
  operator: ComparisonOperator,
  left: Expression,
  right: Expression,
): Expression {
  return { kind: 'compare', type: BOOLEAN, operator, left, right };
}

export function not(operand: Expression): Expression {
  return { kind: 'not', type: BOOLEAN, operand };
}

export function isNull(operand: Expression): Expression {
  return { kind: 'isNull', type: BOOLEAN, operand };
}

export function and(operands: readonly Expression[]): Expression {
  return junction('and', operands);
}

export function or(operands: readonly Expression[]): Expression {
  return junction('or', operands);
}

/** The conditions that must all hold for this one to. TRUE has none. */
export function conjuncts(condition: Expression): Expression[] {
  return operandsOf('and', condition);
}

function junction(kind: Junction['kind'], parts: readonly Expression[]): Expression {
  const operands = parts.flatMap((part) => operandsOf(kind, part));
  if (operands.length > 1) return { kind, type: BOOLEAN, operands };
  return operands[0] ?? (kind === 'and' ? TRUE : FALSE);
}

function operandsOf(kind: Junction['kind'], expression: Expression): Expression[] {
  if (expression.kind === kind)
    return expression.operands.flatMap((each) => operandsOf(kind, each));
  const isNeutral = expression.kind === 'literal' && expression.value === (kind === 'and');
  return isNeutral ? [] : [expression];
}
