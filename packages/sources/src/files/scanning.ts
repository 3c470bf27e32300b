/** The commonest spellings of numbers and dates, read straight from bytes. Others give NaN. */
import { daysFromCivil } from '@firesteel/functions';

const ZERO = 0x30;
const MINUS = 0x2d;
const PLUS = 0x2b;
const POINT = 0x2e;
const COLON = 0x3a;
const [SPACE, LETTER_T, LETTER_Z] = [0x20, 0x54, 0x5a];
/** Any integer of this many digits is exact as a double. */
export const SAFE_DIGITS = 15;
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));
export const INT_LIMITS = { tinyint: 2 ** 7, smallint: 2 ** 15, int: 2 ** 31 };
const MONTH_LENGTHS = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** More about the number that `scanNumber` last read. */
export const scanned = { fractionDigits: 0, hasLeadingZero: false };

/** The digits of `-12.50`, as -1250. */
export function scanNumber(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let point = -1;
  let value = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) value = value * 10 + digit;
    else if (bytes[at] === POINT && point < 0 && at + 1 < end) point = at;
    else return NaN;
  }
  if (first === end || end - first > SAFE_DIGITS) return NaN;
  scanned.fractionDigits = point < 0 ? 0 : end - point - 1;
  scanned.hasLeadingZero = bytes[first] === ZERO && first + 1 < (point < 0 ? end : point);
  return first === start ? value : -value;
}

/** So far below zero that no sum with it is valid. */
const NOT_DIGITS = -1_000_000;

function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const units = bytes[at + 1] - ZERO;
  return tens >= 0 && tens <= 9 && units >= 0 && units <= 9 ? 10 * tens + units : NOT_DIGITS;
}

/** The day on which each month from 1900 to 2155 starts, once it has been needed. */
const monthStarts = new Int32Array(256 * 12);

function monthStart(year: number, month: number): number {
  const index = (year - 1900) * 12 + month - 1;
  if (index < 0 || index >= monthStarts.length) return daysFromCivil(year, month, 1);
  return monthStarts[index] || (monthStarts[index] = daysFromCivil(year, month, 1));
}

/** Days since 1970, or NaN if there is no such day. */
export function dayNumber(year: number, month: number, day: number): number {
  if (!(year >= 0 && month >= 1 && month <= 12 && day >= 1)) return NaN;
  if (day > MONTH_LENGTHS[month]) {
    const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
    if (!(isLeap && month === 2 && day === 29)) return NaN;
  }
  return monthStart(year, month) + day - 1;
}

/** `2024-01-31`, as days since 1970. */
export function scanDate(bytes: Uint8Array, start: number, end: number): number {
  if (end - start !== 10 || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return NaN;
  const year = 100 * twoDigits(bytes, start) + twoDigits(bytes, start + 2);
  return dayNumber(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8));
}

/** `08:30` or `-05:00` without its sign, in minutes. Negative if it is no such thing. */
function scanMinutes(bytes: Uint8Array, at: number, hourLimit: number): number {
  const hours = twoDigits(bytes, at);
  const minutes = twoDigits(bytes, at + 3);
  return bytes[at + 2] === COLON && hours < hourLimit && minutes < 60 ? 60 * hours + minutes : -1;
}

/** `Z`, `+02:00` or nothing, in minutes ahead of UTC. */
function scanZone(bytes: Uint8Array, start: number, end: number, isUtc: boolean): number {
  if (start === end) return isUtc ? 0 : NaN;
  const sign = bytes[start];
  if (end - start === 1) return sign === LETTER_Z ? 0 : NaN;
  const minutes = end - start === 6 ? scanMinutes(bytes, start + 1, 18) : -1;
  if (minutes < 0 || (sign !== PLUS && sign !== MINUS)) return NaN;
  return sign === PLUS ? minutes : -minutes;
}

/**
 * `2024-01-31T08:30:00.25+02:00`, as microseconds since 1970. The zone may be left out if the one
 * that would then apply `isUtc`.
 */
export function scanTimestamp(
  bytes: Uint8Array,
  start: number,
  end: number,
  isUtc: boolean,
): number {
  if (end - start < 19 || bytes[start + 16] !== COLON) return NaN;
  if (bytes[start + 10] !== LETTER_T && bytes[start + 10] !== SPACE) return NaN;
  const minutes = scanMinutes(bytes, start + 11, 24);
  const seconds = twoDigits(bytes, start + 17);
  if (minutes < 0 || seconds < 0 || seconds > 59) return NaN;
  let at = start + 19;
  let microseconds = 0;
  if (at < end && bytes[at] === POINT) {
    for (at++; at < end && at < start + 26 && (bytes[at] - ZERO) >>> 0 <= 9; at++) {
      microseconds += (bytes[at] - ZERO) * POWERS_OF_TEN[start + 25 - at];
    }
    if (at === start + 20) return NaN;
  }
  const days = scanDate(bytes, start, start + 10);
  const utcMinutes = 1440 * days + minutes - scanZone(bytes, at, end, isUtc);
  const time = 1e6 * (60 * utcMinutes + seconds);
  return Math.abs(time) < 9e15 ? time + microseconds : NaN;
}

/** `true` or `false` in any case, as 1 or 0. */
export function scanBoolean(bytes: Uint8Array, start: number, end: number): number {
  const word = end - start === 4 ? 'true' : 'false';
  if (end - start !== word.length) return NaN;
  for (let i = 0; i < word.length; i++) {
    if ((bytes[start + i] | 0x20) !== word.charCodeAt(i)) return NaN;
  }
  return word.length === 4 ? 1 : 0;
}

/** The error of the product of two doubles, exactly, by Dekker's splitting. */
function productError(a: number, b: number): number {
  const aHigh = a * 134_217_729 - (a * 134_217_729 - a);
  const bHigh = b * 134_217_729 - (b * 134_217_729 - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The nearest double to a fraction of up to 19 digits, such as the 17 that programs print. The digits
 * are held exactly as the sum of two doubles, so the quotient's error is known and can be undone.
 */
export function scanLongFraction(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let point = -1;
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) {
      if (bytes[at] !== POINT || point >= 0) return NaN;
      point = at;
    } else if (high < 1e14) high = high * 10 + digit;
    else {
      low = low * 10 + digit;
      lowDigits++;
    }
  }
  const scale = end - point - 1;
  if (point <= first || scale === 0 || scale >= POWERS_OF_TEN.length || lowDigits > 4) return NaN;
  scanned.fractionDigits = scale;
  scanned.hasLeadingZero = bytes[first] === ZERO && first + 1 < point;
  const value = nearestQuotient(high, POWERS_OF_TEN[lowDigits], low, POWERS_OF_TEN[scale]);
  return first === start ? value : -value;
}

/** Of `high * shift + low` and `divisor`. NaN if that is too near halfway between two doubles. */
function nearestQuotient(high: number, shift: number, low: number, divisor: number): number {
  const rounded = high * shift;
  const quotient = rounded / divisor;
  const remainder = rounded - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + (productError(high, shift) + low)) / divisor;
  const nearest = quotient + correction * (1 + 1e-12);
  return nearest === quotient + correction * (1 - 1e-12) ? nearest : NaN;
}

/** `-12.50` as the nearest double. */
export function scanDouble(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > SAFE_DIGITS) return scanLongFraction(bytes, start, end);
  // Both sides are exact, so the quotient is the nearest double.
  return scanNumber(bytes, start, end) / POWERS_OF_TEN[scanned.fractionDigits];
}
