/** Decimals, which are unscaled integers whose scale is in their type. */
import {
  decimalType,
  MAX_PRECISION,
  toExact,
  type DecimalType,
  type Exact,
} from '@firesteel/columnar';
import { decimalOverflow } from './errors';
import { absExact, divideRounded, multiplyExact, powerOfTen } from './exact';

/** The digits of fraction that a result keeps even if its whole part may then overflow. */
const MIN_ADJUSTED_SCALE = 6;
/** Every safe integer has at most this many digits. */
const SAFE_DIGITS = 16;
/** The greatest power of ten that a double holds exactly. */
const MAX_EXACT_POWER = 22;

export function boundedDecimal(precision: number, scale: number): DecimalType {
  return decimalType(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));
}

/** Fits the type of an operator's result into 38 digits, at the cost of its fraction. */
export function adjustedDecimal(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return decimalType(precision, scale);
  const room = MAX_PRECISION - (precision - scale);
  return decimalType(MAX_PRECISION, Math.max(room, Math.min(scale, MIN_ADJUSTED_SCALE)));
}

export function digitCount(value: Exact): number {
  return String(absExact(value)).length;
}

export function fitsPrecision(unscaled: Exact, precision: number): boolean {
  if (typeof unscaled === 'number' && precision >= SAFE_DIGITS) return true;
  return absExact(unscaled) < powerOfTen(precision);
}

export function checkPrecision(unscaled: Exact, type: DecimalType): Exact {
  if (!fitsPrecision(unscaled, type.precision)) throw decimalOverflow(unscaled, type);
  return unscaled;
}

/** Halves round away from zero. */
export function rescale(unscaled: Exact, from: number, to: number): Exact {
  return to >= from
    ? multiplyExact(unscaled, powerOfTen(to - from))
    : divideRounded(unscaled, powerOfTen(from - to));
}

/** The nearest double. */
export function decimalToDouble(unscaled: Exact, scale: number): number {
  return typeof unscaled === 'number' && scale <= MAX_EXACT_POWER
    ? unscaled / Number(powerOfTen(scale))
    : Number(`${unscaled}e-${scale}`);
}

/** A decimal that carries its own scale, which may be negative. */
export interface Scaled {
  readonly unscaled: Exact;
  readonly scale: number;
}

const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,9}))?$/i;

export function parseScaled(text: string): Scaled | undefined {
  const match = DECIMAL_TEXT.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const digits = sign + whole + fraction;
  const unscaled = digits.length < SAFE_DIGITS ? Number(digits) + 0 : toExact(BigInt(digits));
  return { unscaled, scale: fraction.length - Number(exponent) };
}

/** A finite double as the decimal that prints like it: 0.1 is one tenth, not its binary neighbour. */
export function scaledFromDouble(value: number): Scaled {
  return parseScaled(String(value)) as Scaled;
}

/** Below this size, scaling a double errs by far less than `TIE_MARGIN`. */
const QUICK_LIMIT = 2 ** 36;
const TIE_MARGIN = 1e-3;

/** The integer nearest to a scaled double, or NaN if an error in the scaling could change it. */
export function nearestIfClear(scaled: number): number {
  const nearest = Math.round(scaled);
  const isClear = Math.abs(scaled) < QUICK_LIMIT && Math.abs(scaled - nearest) < 0.5 - TIE_MARGIN;
  return isClear ? nearest + 0 : NaN;
}

/** For a finite double. */
export function doubleToDecimal(value: number, scale: number): Exact {
  const nearest = nearestIfClear(value * Number(powerOfTen(scale)));
  if (!Number.isNaN(nearest)) return nearest;
  const exact = scaledFromDouble(value);
  return rescale(exact.unscaled, exact.scale, scale);
}
