/** Numbers as people write them. Each function takes trimmed text. */
import { isSafe, toExact } from '@firesteel/columnar';
import type { TextParser } from '@firesteel/functions';

export type DecimalMark = 'point' | 'comma';

/** A leading zero marks a code, such as 06075, which a number would lose. */
const WHOLE = /^[+-]?(0|[1-9]\d*)$/;
const REAL = /^[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
/** As Spark, R, pandas and DuckDB write them. `Nan` is a name. */
const NON_FINITE = /^(?:-?(NaN|nan|NAN)|[+-]?(?:Inf|inf|INF|Infinity|infinity))$/;

const GROUPED: Record<DecimalMark, RegExp> = {
  // India's groups are of two, but for the last. Switzerland's are set off by apostrophes. U+2212 is a
  // typographer's minus.
  point: /^[+\u2212-]?(0|[1-9]\d*|[1-9]\d{0,2}([,'\u2019]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d+)?$/,
  comma: /^[+\u2212-]?(0|[1-9]\d*|[1-9]\d{0,2}([. \u00a0\u202f]\d{3})+)(,\d+([eE][+-]?\d+)?)?$/,
};

/** The same number with no groups of thousands and a decimal point, if it is written that way. */
export function ungrouped(text: string, mark: DecimalMark): string | undefined {
  if (!GROUPED[mark].test(text)) return undefined;
  const signed = text.replace('−', '-');
  if (mark === 'point') return signed.replace(/[,'\u2019]/g, '');
  return signed.replace(/[.\s]/g, '').replace(',', '.');
}

export function wholeNumber(fits: (value: bigint) => boolean): TextParser {
  return (text) => (WHOLE.test(text) && fits(BigInt(text)) ? toExact(BigInt(text)) : undefined);
}

export function nonFiniteNumber(text: string): number | undefined {
  const found = NON_FINITE.exec(text);
  if (!found) return undefined;
  if (found[1]) return NaN;
  return text.startsWith('-') ? -Infinity : Infinity;
}

/** A whole number that a double would round stays text, and so does a code such as `12E450`. */
export function realNumber(text: string): number | undefined {
  const value = REAL.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) && (isSafe(value) || !WHOLE.test(text)) ? value : undefined;
}
