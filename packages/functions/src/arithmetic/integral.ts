/**
 * Checked arithmetic on integers. INT and BIGINT have bodies of their own for each operator, as V8
 * specialises a body to the values that it has seen.
 */
import { SparkError } from '@firesteel/base';
import { isSafe, type DataType, type Exact } from '@firesteel/columnar';
import { sqlTypeName } from '../binding/errors';
import { integralRangeTest } from '../casts/numeric';
import { arithmeticOverflow, divideByZero, remainderByZero } from '../numbers/errors';
import {
  addExact,
  divideTruncated,
  fitsLong,
  multiplyExact,
  remainderExact,
  subtractExact,
} from '../numbers/exact';

export type ExactOperator = (a: Exact, b: Exact) => Exact;
export type RingSymbol = '+' | '-' | '*';

const UNBOUNDED = { '+': addExact, '-': subtractExact, '*': multiplyExact };
const TRY_NAMES = { '+': 'try_add', '-': 'try_subtract', '*': 'try_multiply' };

function overflow(a: Exact, symbol: RingSymbol, b: Exact): never {
  throw arithmeticOverflow(`${a} ${symbol} ${b}`, TRY_NAMES[symbol]);
}

function wide(a: Exact, symbol: RingSymbol, b: Exact): Exact {
  const result = UNBOUNDED[symbol](a, b);
  return fitsLong(result) ? result : overflow(a, symbol, b);
}

const INT_OPERATORS: Record<RingSymbol, (a: number, b: number) => number> = {
  '+': (a, b) => (((a + b) | 0) === a + b ? (a + b) | 0 : overflow(a, '+', b)),
  '-': (a, b) => (((a - b) | 0) === a - b ? (a - b) | 0 : overflow(a, '-', b)),
  '*': (a, b) => (Math.imul(a, b) === a * b ? Math.imul(a, b) : overflow(a, '*', b)),
};

const LONG_OPERATORS: Record<RingSymbol, ExactOperator> = {
  '+': (a, b) =>
    typeof a === 'number' && typeof b === 'number' && isSafe(a + b) ? a + b : wide(a, '+', b),
  '-': (a, b) =>
    typeof a === 'number' && typeof b === 'number' && isSafe(a - b) ? a - b : wide(a, '-', b),
  '*': (a, b) =>
    typeof a === 'number' && typeof b === 'number' && isSafe(a * b) ? a * b + 0 : wide(a, '*', b),
};

export function integralOperator(symbol: RingSymbol, type: DataType): ExactOperator {
  if (type.kind === 'bigint') return LONG_OPERATORS[symbol];
  if (type.kind === 'int') return INT_OPERATORS[symbol] as ExactOperator;
  const [compute, fits] = [UNBOUNDED[symbol], integralRangeTest(type)];
  return (a, b) => {
    const result = compute(a, b);
    if (fits(result)) return result;
    throw new SparkError(
      'BINARY_ARITHMETIC_OVERFLOW',
      `${a} ${symbol} ${b} does not fit ${sqlTypeName(type)}. ` +
        `Use a wider type, or \`${TRY_NAMES[symbol]}\` to get NULL instead.`,
    );
  };
}

export function divideLongs(a: Exact, b: Exact): Exact {
  if (b === 0) throw divideByZero();
  const quotient = divideTruncated(a, b);
  if (!fitsLong(quotient)) throw arithmeticOverflow(`${a} div ${b}`);
  return quotient;
}

export function remainderOfIntegers(a: Exact, b: Exact): Exact {
  if (b === 0) throw remainderByZero();
  return remainderExact(a, b);
}

/** As in Spark, a negative divisor leaves a negative remainder as it is. */
export function positiveRemainderOfIntegers(a: Exact, b: Exact): Exact {
  const remainder = remainderOfIntegers(a, b);
  return remainder < 0 && b > 0 ? addExact(remainder, b) : remainder;
}
