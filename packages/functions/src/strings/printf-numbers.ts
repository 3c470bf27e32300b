/** The digits of Java's numeric conversions, without sign or padding. */
import type { Exact } from '@firesteel/columnar';
import { digitCount, rescale, type Scaled } from '../numbers/decimal';
import { formatDecimal } from '../numbers/text';

export function fixedNotation({ unscaled, scale }: Scaled, places: number): string {
  return formatDecimal(rescale(unscaled, scale, places), places);
}

/** Rounds to that many significant digits, and gives them with the power of ten of the first. */
function significant(
  { unscaled, scale }: Scaled,
  count: number,
): [digits: string, exponent: number] {
  if (unscaled === 0) return ['0'.repeat(count), 0];
  const size = digitCount(unscaled);
  const digits = String(rescale(unscaled, size, count));
  return [digits.slice(0, count), size - scale - 1 + (digits.length - count)];
}

export function scientificNotation(number: Scaled, places: number): string {
  const [digits, exponent] = significant(number, places + 1);
  const fraction = places > 0 ? `.${digits.slice(1)}` : '';
  const power = String(Math.abs(exponent)).padStart(2, '0');
  return `${digits[0]}${fraction}e${exponent < 0 ? '-' : '+'}${power}`;
}

export function generalNotation(number: Scaled, precision: number): string {
  const count = Math.max(precision, 1);
  const [, exponent] = significant(number, count);
  if (exponent < -4 || exponent >= count) return scientificNotation(number, count - 1);
  return fixedNotation(number, count - 1 - exponent);
}

export function groupThousands(digits: string): string {
  return digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

const INTEGER_BITS = new Map(Object.entries({ tinyint: 8, smallint: 16, int: 32, bigint: 64 }));

/** Negative numbers are written in two's complement. */
export function unsignedDigits(value: Exact, kind: string, base: number): string {
  return BigInt.asUintN(INTEGER_BITS.get(kind)!, BigInt(value)).toString(base);
}
