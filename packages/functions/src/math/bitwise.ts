/** Integers as two's complement bits. */
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  BOOLEAN,
  INT,
  isIntegral,
  TINYINT,
  type DataType,
  type Exact,
} from '@firesteel/columnar';
import { bindOperation, type Operation } from '../arithmetic/operation';
import { scalar } from '../binding/declare';
import type { Example, ScalarDefinition } from '../definition';
import { subtractExact } from '../numbers/exact';
import { fromWords, highWord, lowWord } from '../numbers/words';
import { infix, LEFT_AND_RIGHT } from '../predicates/logic';

type OnWords = (a: number, b: number) => number;

function bitWidth({ kind }: DataType): number {
  if (kind === 'tinyint') return 8;
  if (kind === 'smallint') return 16;
  return kind === 'bigint' ? 64 : 32;
}

function logical(symbol: string, combine: OnWords, name: string, result: string): ScalarDefinition {
  const onLongs = (a: Exact, b: Exact): Exact =>
    fromWords(combine(highWord(a), highWord(b)), combine(lowWord(a), lowWord(b)));
  const operation: Operation = {
    symbol,
    plain: (returns) =>
      isIntegral(returns)
        ? { returns, run: returns.kind === 'bigint' ? onLongs : combine, infallible: true }
        : undefined,
    usual: INT,
  };
  return {
    kind: 'scalar',
    name: symbol,
    parameters: LEFT_AND_RIGHT,
    description: `The bitwise ${name} of two integers.`,
    examples: [{ sql: `12 ${symbol} 10`, result }],
    display: infix(symbol),
    bind: (args, environment) => bindOperation(operation, args, environment),
  };
}

/** A shift of a BIGINT by 1 to 63 bits. */
type LongShift = (high: number, low: number, bits: number) => Exact;

const shiftLeft: LongShift = (high, low, bits) =>
  bits < 32 ? fromWords((high << bits) | (low >>> -bits), low << bits) : fromWords(low << bits, 0);

const shiftRight: LongShift = (high, low, bits) =>
  bits < 32
    ? fromWords(high >> bits, (low >>> bits) | (high << -bits))
    : fromWords(high >> 31, high >> bits);

const shiftRightUnsigned: LongShift = (high, low, bits) =>
  bits < 32 ? fromWords(high >>> bits, (low >>> bits) | (high << -bits)) : high >>> bits;

function shift(
  [name, symbol]: readonly [string, string],
  [onInt, onLong]: readonly [OnWords, LongShift],
  description: string,
  example: Example,
): ScalarDefinition {
  const shiftLong = (value: Exact, bits: number): Exact =>
    (bits & 63) === 0 ? value : onLong(highWord(value), lowWord(value), bits & 63);
  return scalar({
    name,
    aliases: [symbol],
    parameters: [
      { name: 'value', type: [INT, BIGINT] },
      { name: 'bits', type: INT },
    ],
    description: `${description} \`bits\` counts modulo the type's width.`,
    examples: [example],
    display: (args, calledAs) =>
      calledAs === symbol ? infix(symbol)(args) : `${name}(${args.join(', ')})`,
    bind: ({ inputs: [returns] }) => ({
      returns,
      run: returns.kind === 'bigint' ? shiftLong : onInt,
      infallible: true,
    }),
  });
}

function countOnes(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest = rest & (rest - 1)) count++;
  return count;
}

export const bitwiseFunctions: readonly ScalarDefinition[] = [
  logical('&', (a, b) => a & b, 'AND', '8'),
  logical('|', (a, b) => a | b, 'OR', '14'),
  logical('^', (a, b) => a ^ b, 'exclusive OR', '6'),
  scalar({
    name: '~',
    parameters: [{ name: 'value', type: 'integral' }],
    description: 'An integer with every bit flipped.',
    examples: [{ sql: '~12', result: '-13' }],
    display: ([value]) => `~${value}`,
    bind: ({ inputs: [returns] }) => ({
      returns,
      run: (value: Exact) => subtractExact(-1, value),
      infallible: true,
    }),
  }),
  shift(['shiftleft', '<<'], [(a, b) => a << b, shiftLeft], 'Shifts bits to the left.', {
    sql: 'shiftleft(3L, 40)',
    result: '3298534883328',
  }),
  shift(['shiftright', '>>'], [(a, b) => a >> b, shiftRight], 'Shifts right, and keeps the sign.', {
    sql: '-20 >> 2',
    result: '-5',
  }),
  shift(
    ['shiftrightunsigned', '>>>'],
    [(a, b) => (a >>> b) | 0, shiftRightUnsigned],
    'Shifts right, and fills with zeros.',
    { sql: '-1 >>> 28', result: '15' },
  ),
  scalar({
    name: 'bit_count',
    parameters: [{ name: 'value', type: ['integral', BOOLEAN], strict: true }],
    description: 'The number of bits that are 1, of the value as a BIGINT.',
    examples: [{ sql: 'bit_count(250)', result: '6' }],
    returns: INT,
    run: (value: Exact | boolean) =>
      typeof value === 'boolean'
        ? Number(value)
        : countOnes(highWord(value)) + countOnes(lowWord(value)),
    infallible: true,
  }),
  scalar({
    name: 'bit_get',
    aliases: ['getbit'],
    parameters: [
      { name: 'value', type: 'integral' },
      { name: 'position', type: INT },
    ],
    description: 'One bit of an integer. The lowest is at position 0.',
    examples: [{ sql: 'bit_get(8, 3)', result: '1' }],
    bind: ({ inputs: [type] }) => ({
      returns: TINYINT,
      run(value: Exact, position: number) {
        if (position < 0 || position >= bitWidth(type)) {
          throw new SparkError(
            'INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE',
            `The position of a bit must be from 0 to ${bitWidth(type) - 1}, not ${position}.`,
          );
        }
        return ((position < 32 ? lowWord(value) : highWord(value)) >> position) & 1;
      },
    }),
  }),
];
