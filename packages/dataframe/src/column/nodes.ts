/** The expression nodes for names and constants. */
import { SparkError } from '@firesteel/base';
import { MAX_PRECISION } from '@firesteel/columnar';
import type {
  AliasNode,
  CallNode,
  ExpressionNode,
  LiteralNode,
  NameNode,
  StarNode,
} from '@firesteel/planner';
import { describeValue } from '../values/describe';
import { valueWriter } from '../values/incoming';
import { typeOf } from '../values/inference';

const NAME_PART = /(?:`((?:[^`]|``)*)`|([^.`]+))(?:\.(?!$)|$)/gy;

/** Splits `a.b` at its dots. Backticks quote a part, and nothing else is special. */
export function splitName(name: string): string[] {
  const matches = [...name.matchAll(NAME_PART)];
  if (matches.reduce((length, [text]) => length + text.length, 0) === name.length && name !== '') {
    return matches.map(([, quoted, plain]) => plain ?? quoted.replaceAll('``', '`'));
  }
  throw new SparkError(
    'INVALID_ATTRIBUTE_NAME_SYNTAX',
    `'${name}' is not a valid name. Put a name that has a dot in backticks, and double any backtick in it.`,
  );
}

export function nameNode(name: string): NameNode | StarNode {
  if (name === '*') return { kind: 'star', qualifier: [] };
  if (name.endsWith('.*')) return { kind: 'star', qualifier: splitName(name.slice(0, -2)) };
  return { kind: 'name', parts: splitName(name) };
}

export function literalNode(value: unknown): LiteralNode {
  const isThenable = value instanceof Promise;
  if (
    value === undefined ||
    isThenable ||
    typeof value === 'function' ||
    typeof value === 'symbol'
  ) {
    const advice = isThenable ? 'Await it first.' : 'For a missing value, write null.';
    const reason = `${describeValue(value)} cannot be a constant in a query. ${advice}`;
    throw new SparkError('UNSUPPORTED_LITERAL', reason);
  }
  const type = typeOf(value, 'literal');
  if (type.kind === 'decimal' && type.precision > MAX_PRECISION) {
    const reason = `${String(value)} has more than the ${MAX_PRECISION} digits that a DECIMAL can hold.`;
    throw new SparkError('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', reason);
  }
  return {
    kind: 'literal',
    type,
    value: valueWriter({ name: 'literal', type, nullable: true })(value),
  };
}

export function callNode(name: string, ...args: ExpressionNode[]): CallNode {
  return { kind: 'call', name, args };
}

export function aliasNode(operand: ExpressionNode, name: string): AliasNode {
  return { kind: 'alias', operand, names: [name] };
}

export function withoutAlias(node: ExpressionNode): ExpressionNode {
  return node.kind === 'alias' ? node.operand : node;
}

/** An associative operator over one operand or more, as a tree that stays shallow however many there are. */
export function balancedNode(
  operator: string,
  operands: readonly ExpressionNode[],
): ExpressionNode {
  if (operands.length === 1) return operands[0];
  const middle = Math.ceil(operands.length / 2);
  const halves = [operands.slice(0, middle), operands.slice(middle)];
  return callNode(operator, ...halves.map((half) => balancedNode(operator, half)));
}
