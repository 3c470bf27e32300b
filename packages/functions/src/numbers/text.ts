/** Numbers as text, spelled as Java spells them. */
import type { Exact } from '@firesteel/columnar';
import { absExact } from './exact';

export function padded(value: Exact, width: number): string {
  return String(value).padStart(width, '0');
}

export function formatDecimal(unscaled: Exact, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = padded(absExact(unscaled), scale + 1);
  return `${unscaled < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Plain from 0.001 up to ten million, and otherwise like `1.0E7`. */
export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const shortest = value.toExponential();
  return (shortest.includes('.') ? shortest : value.toExponential(1)).replace(/e\+?/, 'E');
}

const LEAST_NORMAL_FLOAT = 2 ** -126;

/** The double with the fewest digits, though at least two, that rounds to this float. */
export function shortestFloat(value: number): number {
  if (!Number.isFinite(value) || value === 0) return value;
  // A normal float has six good digits, so any fewer that would do show up there, before zeros.
  for (let digits = Math.abs(value) < LEAST_NORMAL_FLOAT ? 2 : 6; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === Math.fround(value)) return candidate;
  }
}

export function formatFloat(value: number): string {
  return formatDouble(shortestFloat(value));
}

/** Drops the spaces and control characters at both ends, which casts ignore. */
export function trimControls(text: string): string {
  const isBlank = (index: number): boolean => text[index] <= ' ' || text[index] === '\x7f';
  let [start, end] = [0, text.length];
  while (start < end && isBlank(start)) start++;
  while (end > start && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

const DOUBLE_TEXT = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[df]?$/i;
const HEX_DOUBLE_TEXT = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i;

export function parseDouble(text: string): number | undefined {
  const trimmed = trimControls(text);
  const plain = DOUBLE_TEXT.exec(trimmed);
  if (plain) return Number(plain[1]);
  if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed[0] === '-' ? -Infinity : Infinity;
  if (/^nan$/i.test(trimmed) || /^[+-]NaN$/.test(trimmed)) return NaN;
  const hex = HEX_DOUBLE_TEXT.exec(trimmed);
  if (!hex) return undefined;
  const [, sign, whole, fraction = '', exponent] = hex;
  const size = Number(`0x${whole}${fraction}`) * 2 ** (Number(exponent) - 4 * fraction.length);
  return sign === '-' ? -size : size;
}
