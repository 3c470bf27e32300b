import { SparkError } from '@firesteel/base';
import type { DecimalType, Exact } from '@firesteel/columnar';
import { sqlTypeName } from '../binding/errors';
import { formatDecimal } from './text';

function tryHint(tryName: string | undefined): string {
  return tryName ? `, or \`${tryName}\` to get NULL instead` : '';
}

/** `what` is the computation, such as `2147483647 + 1`. */
export function arithmeticOverflow(what: string, tryName?: string): SparkError {
  return new SparkError(
    'ARITHMETIC_OVERFLOW',
    `The result of ${what} does not fit its type. Use a wider type${tryHint(tryName)}.`,
  );
}

/** `unscaled` has the scale of `type`, and too many digits for it. */
export function decimalOverflow(unscaled: Exact, type: DecimalType): SparkError {
  return new SparkError(
    'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION',
    `${formatDecimal(unscaled, type.scale)} does not fit ${sqlTypeName(type)}. ` +
      'Use a type with more digits before the point, or a `try_` function to get NULL instead.',
  );
}

export function divideByZero(): SparkError {
  return new SparkError(
    'DIVIDE_BY_ZERO',
    'The divisor is zero. Use `try_divide` to get NULL instead.',
  );
}

export function remainderByZero(): SparkError {
  return new SparkError(
    'REMAINDER_BY_ZERO',
    'The divisor of a remainder is zero. Use `try_mod` to get NULL instead.',
  );
}
