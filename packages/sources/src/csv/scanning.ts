/** The commonest spellings of numbers and dates, read straight from bytes. Others give NaN. */
import { daysFromCivil } from '@firesteel/functions';

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;
/** Any integer of this many digits is exact as a double. */
export const SAFE_DIGITS = 15;
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));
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

function twoDigits(bytes: Uint8Array, at: number): number {
  const [tens, units] = [bytes[at] - ZERO, bytes[at + 1] - ZERO];
  return tens >= 0 && tens <= 9 && units >= 0 && units <= 9 ? 10 * tens + units : -10_000;
}

/** Days since 1970, or NaN if there is no such day. */
export function dayNumber(year: number, month: number, day: number): number {
  if (!(year >= 0 && month >= 1 && month <= 12 && day >= 1)) return NaN;
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 && isLeap ? 29 : MONTH_LENGTHS[month];
  return day <= length ? daysFromCivil(year, month, day) : NaN;
}

/** `2024-01-31`, as days since 1970. */
export function scanDate(bytes: Uint8Array, start: number, end: number): number {
  if (end - start !== 10 || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return NaN;
  const year = 100 * twoDigits(bytes, start) + twoDigits(bytes, start + 2);
  return dayNumber(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8));
}
