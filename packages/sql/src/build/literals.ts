import { SparkError, type SourcePosition } from '@firesteel/base';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DOUBLE,
  FLOAT,
  INT,
  SMALLINT,
  TINYINT,
  toExact,
  typeName,
  VOID,
  type DataType,
} from '@firesteel/columnar';
import type { ExpressionNode, LiteralNode, TemporalLiteralNode } from '@firesteel/planner';
import { notSupported, syntaxError } from '../errors';
import { checkedDecimalType } from './types';

const NUMBER = /^(-?\d*)(?:\.(\d*))?(?:e([+-]?\d+))?([a-z]*)$/;

const INTEGER_TYPES = new Map([
  ['y', { type: TINYINT, bits: 8 }],
  ['s', { type: SMALLINT, bits: 16 }],
  ['l', { type: BIGINT, bits: 64 }],
]);

/** The longest integer that is worth reading to see whether it fits a type. */
const MOST_DIGITS = 40;

/** `text` is a number token, with a minus sign before it if there was one. */
export function numberLiteral(text: string, position: SourcePosition): LiteralNode {
  const [, whole, fraction, exponent, suffix] = NUMBER.exec(text.toLowerCase())!;
  if (suffix === 'd' || suffix === 'f' || (exponent && !suffix)) {
    const double = parseFloat(text);
    const [type, value] = suffix === 'f' ? [FLOAT, Math.fround(double)] : [DOUBLE, double];
    if (!Number.isFinite(value)) throw outOfRange(type, position);
    return { kind: 'literal', type, value, position };
  }
  const isInteger = fraction === undefined && !exponent && suffix !== 'bd';
  const sized = INTEGER_TYPES.get(suffix);
  if (sized && !isInteger) throw syntaxError('This suffix is for whole numbers only.', position);
  const candidates = sized ? [sized] : [{ type: INT, bits: 32 }, INTEGER_TYPES.get('l')!];
  if (isInteger && significantDigits(whole) <= MOST_DIGITS) {
    const value = BigInt(whole);
    const fit = candidates.find(({ bits }) => BigInt.asIntN(bits, value) === value);
    if (fit) return { kind: 'literal', type: fit.type, value: toExact(value), position };
  }
  if (sized) throw outOfRange(sized.type, position);
  const scale = (fraction?.length ?? 0) - Number(exponent ?? 0);
  return decimalLiteral(whole + (fraction ?? ''), scale, position);
}

function decimalLiteral(digits: string, scale: number, position: SourcePosition): LiteralNode {
  const zeros = Math.max(0, -scale);
  const precision = Math.max(significantDigits(digits) + zeros, scale);
  const type = checkedDecimalType(precision, Math.max(0, scale), position);
  return { kind: 'literal', type, value: toExact(BigInt(digits + '0'.repeat(zeros))), position };
}

function significantDigits(digits: string): number {
  return Math.max(1, digits.replace(/^-?0*/, '').length);
}

function outOfRange(type: DataType, position: SourcePosition): SparkError {
  const reason = `This number is outside the range of ${typeName(type).toUpperCase()}.`;
  return new SparkError('INVALID_NUMERIC_LITERAL_RANGE', reason, { position });
}

export function wordLiteral(
  word: 'NULL' | 'TRUE' | 'FALSE',
  position?: SourcePosition,
): LiteralNode {
  return word === 'NULL'
    ? { kind: 'literal', type: VOID, value: null, position }
    : { kind: 'literal', type: BOOLEAN, value: word === 'TRUE', position };
}

const TEMPORAL_TYPES = new Map<string, TemporalLiteralNode['type']>([
  ['DATE', 'date'],
  ['TIMESTAMP', 'sessionTimestamp'],
  ['TIMESTAMP_LTZ', 'timestamp'],
  ['TIMESTAMP_NTZ', 'timestamp_ntz'],
]);

/** A word and a string, such as `DATE '2024-05-01'` or `X'CAFE'`. */
export function typedLiteral(word: string, text: string, position: SourcePosition): ExpressionNode {
  const name = word.toUpperCase();
  const type = TEMPORAL_TYPES.get(name);
  if (type) return { kind: 'temporalLiteral', type, text, position };
  if (name === 'X') return binaryLiteral(text, position);
  if (name === 'TIME') throw notSupported('TIME', 'the type TIME', position);
  throw new SparkError(
    'UNSUPPORTED_TYPED_LITERAL',
    `A string cannot follow \`${word}\`. Add an operator between them, or for a typed literal, ` +
      `use one of ${[...TEMPORAL_TYPES.keys()].join(', ')}, INTERVAL or X.`,
    { position },
  );
}

function binaryLiteral(hex: string, position: SourcePosition): LiteralNode {
  if (/[^\da-f]/i.test(hex)) {
    const reason = 'A binary literal takes hexadecimal digits only.';
    throw new SparkError('INVALID_TYPED_LITERAL', reason, { position });
  }
  const value = new Uint8Array(Buffer.from(hex.length % 2 === 0 ? hex : `0${hex}`, 'hex'));
  return { kind: 'literal', type: BINARY, value, position };
}

/** In `GROUP BY` and `ORDER BY`, an INT that is written out, and not a parameter, is a place. */
export function asOrdinal(node: ExpressionNode): ExpressionNode {
  if (node.kind !== 'literal' || node.type.kind !== 'int' || !node.position) return node;
  return { kind: 'ordinal', index: node.value as number, position: node.position };
}
