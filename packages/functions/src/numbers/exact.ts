/** Arithmetic on integers of any size. Each tries doubles first, and `BigInt` only when it must. */
import { isSafe, toExact, type Exact } from '@firesteel/columnar';

export const MAX_LONG = 2n ** 63n - 1n;
export const MIN_LONG = -(2n ** 63n);

export function fitsLong(value: Exact): boolean {
  return typeof value === 'number' || (value >= MIN_LONG && value <= MAX_LONG);
}

export function fitsInt(value: Exact): value is number {
  return typeof value === 'number' && (value | 0) === value;
}

export function addExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && isSafe(a + b)) return a + b;
  return toExact(BigInt(a) + BigInt(b));
}

export function subtractExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && isSafe(a - b)) return a - b;
  return toExact(BigInt(a) - BigInt(b));
}

/** Adding 0, here and below, turns -0 into 0. */
export function multiplyExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && isSafe(a * b)) return a * b + 0;
  return toExact(BigInt(a) * BigInt(b));
}

export function negateExact(value: Exact): Exact {
  return typeof value === 'number' ? 0 - value : -value;
}

export function absExact(value: Exact): Exact {
  return value < 0 ? -value : value;
}

/** The quotient of two safe integers never rounds up to a whole number, so `trunc` is exact. */
export function divideTruncated(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number') return Math.trunc(a / b) + 0;
  return toExact(BigInt(a) / BigInt(b));
}

/** Has the sign of `a`. */
export function remainderExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number') return a - Math.trunc(a / b) * b;
  return toExact(BigInt(a) % BigInt(b));
}

/** For a positive `b`. */
export function divideFloored(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number') return Math.floor(a / b);
  const quotient = divideTruncated(a, b);
  return remainderExact(a, b) < 0 ? subtractExact(quotient, 1) : quotient;
}

/** From 0 up to a positive `b`. */
export function floorMod(a: Exact, b: number): number {
  const remainder = remainderExact(a, b) as number;
  return remainder < 0 ? remainder + b : remainder;
}

/** Halves round away from zero. */
export function divideRounded(a: Exact, b: Exact): Exact {
  if (typeof a !== 'number' || typeof b !== 'number') return divideWide(BigInt(a), BigInt(b));
  const quotient = Math.trunc(a / b);
  if (2 * Math.abs(a - quotient * b) < Math.abs(b)) return quotient + 0;
  return a < 0 === b < 0 ? quotient + 1 : quotient - 1;
}

function divideWide(a: bigint, b: bigint): Exact {
  return toExact((2n * a + (a < 0n === b < 0n ? b : -b)) / (2n * b));
}

/** Halves round to the even neighbour. For a positive `b`. */
export function divideHalfEven(a: Exact, b: Exact): Exact {
  const rounded = divideRounded(a, b);
  const isTie = multiplyExact(absExact(remainderExact(a, b)), 2) === b;
  return isTie && remainderExact(rounded, 2) !== 0 ? divideTruncated(a, b) : rounded;
}

/** For a double that is a whole number. */
export function exactFromDouble(whole: number): Exact {
  return isSafe(whole) ? whole + 0 : BigInt(whole);
}

/** Enough for the product of two decimals. Greater powers come only from odd text, and are not kept. */
const powersOfTen = Array.from({ length: 77 }, (_, exponent) => toExact(10n ** BigInt(exponent)));

export function powerOfTen(exponent: number): Exact {
  return powersOfTen[exponent] ?? 10n ** BigInt(exponent);
}
