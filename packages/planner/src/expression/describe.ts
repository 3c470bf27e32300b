import { STRING, typeName } from '@firesteel/columnar';
import { calleeName } from './bind';
import { cast } from './build';
import { evaluate } from './evaluate';
import type { AggregateCall, Expression, Literal, SortKey } from './nodes';
import { ANY_ENVIRONMENT } from './properties';

/** An expression as `explain` prints it: close to SQL, with each column's id after its name. */
export function describeExpression(node: Expression): string {
  const text = describeExpression;
  switch (node.kind) {
    case 'column':
      return `${node.name}#${node.id}`;
    case 'literal':
      return describeLiteral(node);
    case 'call': {
      const isOperator = node.args.length === 2 && !/\w/.test(node.name);
      if (isOperator) return `(${node.args.map(text).join(` ${node.name} `)})`;
      return `${calleeName(node)}(${describeList(node.args)})`;
    }
    case 'cast':
      return `${node.mode === 'try' ? 'try_' : ''}cast(${text(node.operand)} AS ${typeName(node.type)})`;
    case 'compare':
      return `(${text(node.left)} ${node.operator} ${text(node.right)})`;
    case 'and':
    case 'or':
      return `(${node.operands.map(text).join(` ${node.kind.toUpperCase()} `)})`;
    case 'not':
      return `NOT ${text(node.operand)}`;
    case 'isNull':
      return `(${text(node.operand)} IS NULL)`;
    case 'in':
      return `(${text(node.operand)} IN (${describeList(node.list)}))`;
    case 'case': {
      const branches = node.branches.map(
        ({ when, then }) => `WHEN ${text(when)} THEN ${text(then)}`,
      );
      return `CASE ${branches.join(' ')} ELSE ${text(node.otherwise)} END`;
    }
    case 'coalesce':
      return `coalesce(${describeList(node.operands)})`;
    case 'field': {
      const { type } = node.operand;
      return `${text(node.operand)}.${type.kind === 'struct' ? type.fields[node.index].name : node.index}`;
    }
    case 'lambda':
      return `(${describeList(node.parameters)}) -> ${text(node.body)}`;
    case 'subquery':
      return node.form === 'in'
        ? `((${describeList(node.operands)}) IN subquery)`
        : `${node.form}-subquery`;
  }
}

export function describeList(expressions: readonly Expression[]): string {
  return expressions.map(describeExpression).join(', ');
}

export function describeSortKeys(keys: readonly SortKey[]): string {
  const parts = keys.map(({ expression, descending, nullsFirst }) => {
    const nulls = nullsFirst === descending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : '';
    return `${describeExpression(expression)}${descending ? ' DESC' : ''}${nulls}`;
  });
  return parts.join(', ');
}

export function describeCall(call: AggregateCall): string {
  const parts = [
    `${calleeName(call)}(${call.distinct ? 'DISTINCT ' : ''}${describeList(call.args)})`,
  ];
  if (call.withinGroup) parts.push(`WITHIN GROUP (${describeSortKeys(call.withinGroup)})`);
  if (call.merges) parts.unshift('merge');
  if (call.givesState) parts.unshift('partial');
  if (call.ignoreNulls) parts.push('IGNORE NULLS');
  if (call.filter) parts.push(`FILTER ${describeExpression(call.filter)}`);
  return parts.join(' ');
}

function describeLiteral(node: Literal): string {
  if (node.value === null) return 'NULL';
  const text = evaluate(cast(node, STRING), ANY_ENVIRONMENT) as string;
  return node.type.kind === 'string' ? `'${text}'` : text;
}
