/** The operators on decimals: Spark's result types, and kernels that stay in doubles if they can. */
import { BIGINT, isSafe, MAX_PRECISION, type DecimalType, type Exact } from '@firesteel/columnar';
import type { TypedKernel } from '../binding/declare';
import { adjustedDecimal, checkPrecision, rescale } from '../numbers/decimal';
import { divideByZero } from '../numbers/errors';
import { addExact, divideRounded, multiplyExact, powerOfTen } from '../numbers/exact';
import { divideLongs, type ExactOperator } from './integral';

const MIN_QUOTIENT_SCALE = 6;

function wholeDigits({ precision, scale }: DecimalType): number {
  return precision - scale;
}

/** `sign` is -1 to subtract. */
export function addDecimals(left: DecimalType, right: DecimalType, sign: 1 | -1): TypedKernel {
  const scale = Math.max(left.scale, right.scale);
  const precision = Math.max(wholeDigits(left), wholeDigits(right)) + scale + 1;
  const returns = adjustedDecimal(precision, scale);
  const leftFactor = powerOfTen(scale - left.scale);
  const rightFactor = multiplyExact(powerOfTen(scale - right.scale), sign);
  const general: ExactOperator = (a, b) => {
    const sum = addExact(multiplyExact(a, leftFactor), multiplyExact(b, rightFactor));
    return checkPrecision(rescale(sum, scale, returns.scale), returns);
  };
  const [leftTimes, rightTimes] = [Number(leftFactor), Number(rightFactor)];
  const unrounded: ExactOperator = (a, b) => {
    if (typeof a !== 'number' || typeof b !== 'number') return general(a, b);
    const x = a * leftTimes;
    const y = b * rightTimes;
    return isSafe(Math.abs(x) + Math.abs(y)) ? x + y : general(a, b);
  };
  const run = returns.scale === scale ? unrounded : general;
  return { returns, run, infallible: precision <= MAX_PRECISION };
}

export function multiplyDecimals(left: DecimalType, right: DecimalType): TypedKernel {
  const [precision, scale] = [left.precision + right.precision + 1, left.scale + right.scale];
  const returns = adjustedDecimal(precision, scale);
  const general: ExactOperator = (a, b) =>
    checkPrecision(rescale(multiplyExact(a, b), scale, returns.scale), returns);
  const unrounded: ExactOperator = (a, b) =>
    typeof a === 'number' && typeof b === 'number' && isSafe(a * b) ? a * b + 0 : general(a, b);
  const run = returns.scale === scale ? unrounded : general;
  return { returns, run, infallible: precision <= MAX_PRECISION };
}

export function divideDecimals(
  left: DecimalType,
  right: DecimalType,
  hasSafeDivisor: boolean,
): TypedKernel {
  const scale = Math.max(MIN_QUOTIENT_SCALE, left.scale + right.precision + 1);
  const precision = wholeDigits(left) + right.scale + scale;
  const returns = adjustedDecimal(precision, scale);
  const factor = powerOfTen(returns.scale - left.scale + right.scale);
  return {
    returns,
    infallible: hasSafeDivisor && precision <= MAX_PRECISION,
    run(a: Exact, b: Exact) {
      if (b === 0) throw divideByZero();
      return checkPrecision(divideRounded(multiplyExact(a, factor), b), returns);
    },
  };
}

/** Applies an operator on integers to two decimals, brought to one scale. */
function aligned(left: DecimalType, right: DecimalType, operator: ExactOperator): ExactOperator {
  const scale = Math.max(left.scale, right.scale);
  return (a, b) => operator(rescale(a, left.scale, scale), rescale(b, right.scale, scale));
}

export function divideDecimalsWhole(left: DecimalType, right: DecimalType): TypedKernel {
  return { returns: BIGINT, run: aligned(left, right, divideLongs) };
}

export function remainderOfDecimals(
  left: DecimalType,
  right: DecimalType,
  remainder: ExactOperator,
): TypedKernel {
  const scale = Math.max(left.scale, right.scale);
  const returns = adjustedDecimal(Math.min(wholeDigits(left), wholeDigits(right)) + scale, scale);
  return { returns, run: aligned(left, right, (a, b) => checkPrecision(remainder(a, b), returns)) };
}
