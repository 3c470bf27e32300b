/** The patterns of Java's `DecimalFormat`, such as `#,##0.00;(#)`, which `format_number` takes. */
import { SparkError } from '@firesteel/base';
import type { Exact } from '@firesteel/columnar';
import { quoted } from '../binding/errors';
import { digitCount, parseScaled, scaledFromDouble, type Scaled } from '../numbers/decimal';
import { absExact, divideHalfEven, multiplyExact, powerOfTen } from '../numbers/exact';
import { formatDecimal, padded } from '../numbers/text';

type Affixes = readonly [prefix: string, suffix: string];

export interface DecimalFormat {
  readonly positive: Affixes;
  readonly negative: Affixes;
  readonly multiplier: number;
  /** The digits between commas, or 0. */
  readonly grouping: number;
  readonly minWhole: number;
  /** Matters only with an exponent. */
  readonly maxWhole: number;
  readonly minFraction: number;
  readonly maxFraction: number;
  readonly exponentDigits: number;
}

const AFFIX = "((?:'[^']*'|[^#0,.;'])*)(?![^#0,.;])";
const SUBPATTERN = `${AFFIX}([#,]*(?:0[0,]*)?)(?:\\.(0*#*))?(?:E(0+))?${AFFIX}`;
const PATTERN = new RegExp(`^${SUBPATTERN}(?:;${SUBPATTERN})?$`);

/** U+00A4 stands for the currency sign. */
function unquote(affix: string): string {
  return affix.replace(/'([^']*)'|\u00a4/g, (_, text?: string) => (text ?? '$') || "'");
}

export function parseDecimalFormat(pattern: string): DecimalFormat {
  const match = PATTERN.exec(pattern);
  if (!match || match[2].endsWith(',')) {
    throw new SparkError(
      'INVALID_PARAMETER_VALUE.PATTERN',
      `${quoted(pattern)} is not a number pattern. Write one like '#,##0.00'.`,
    );
  }
  const [, prefix, whole, fraction = '', exponent = '', suffix, negativePrefix] = match;
  const positive = [unquote(prefix), unquote(suffix)] as const;
  const symbols = (prefix + suffix).replace(/'[^']*'/g, '');
  const zeros = (digits: string): number => digits.replace(/[^0]/g, '').length;
  const hasNegative = Boolean(negativePrefix || match[10]);
  return {
    positive,
    negative: hasNegative
      ? [unquote(negativePrefix), unquote(match[10])]
      : [`-${positive[0]}`, positive[1]],
    multiplier: symbols.includes('%') ? 100 : symbols.includes('‰') ? 1000 : 1,
    grouping: whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0,
    minWhole: zeros(whole + fraction) === 0 && whole && fraction ? 1 : zeros(whole),
    maxWhole: whole.replaceAll(',', '').length,
    minFraction: zeros(fraction),
    maxFraction: fraction.length,
    exponentDigits: exponent.length,
  };
}

/** A number's size. `exact` is a double's binary value, which settles what only prints as a tie. */
interface Size extends Scaled {
  readonly exact?: () => Scaled;
}

function roundSize(size: Size, places: number): Exact {
  const isTie = size.scale === places + 1 && String(size.unscaled).endsWith('5');
  const { unscaled, scale } = isTie && size.exact ? size.exact() : size;
  return places >= scale
    ? multiplyExact(unscaled, powerOfTen(places - scale))
    : divideHalfEven(unscaled, powerOfTen(scale - places));
}

function writeDigits(unscaled: Exact, scale: number, format: DecimalFormat): string {
  const [wholeText, fractionText = ''] = formatDecimal(unscaled, scale).split('.');
  const fraction = fractionText.replace(/0+$/, '').padEnd(format.minFraction, '0');
  const whole = wholeText.replace(/^0$/, '').padStart(format.minWhole || (fraction ? 0 : 1), '0');
  const { grouping } = format;
  const grouped =
    grouping === 0
      ? whole
      : whole.replace(/\B/g, (_, at: number) => ((whole.length - at) % grouping === 0 ? ',' : ''));
  return fraction ? `${grouped}.${fraction}` : grouped;
}

/** With optional whole digits, as in `##0.#E0`, the exponent is a multiple of their number. */
function writeScientific(size: Size, format: DecimalFormat): string {
  const { minWhole, maxWhole, maxFraction, exponentDigits } = format;
  const significant = Math.max(maxWhole + maxFraction, 1);
  const places = significant - (digitCount(size.unscaled) - size.scale);
  const rounded = roundSize(size, places);
  const wholeDigits = digitCount(rounded) - places;
  const isEngineering = maxWhole > Math.max(minWhole, 1);
  const shift = isEngineering
    ? Math.floor((wholeDigits - 1) / maxWhole) * maxWhole
    : wholeDigits - minWhole;
  const exponent = rounded === 0 ? 0 : shift;
  const layout = { ...format, grouping: 0, minWhole: isEngineering ? 1 : minWhole };
  const digits = writeDigits(rounded, Math.max(places + exponent, 0), layout);
  return `${digits}E${exponent < 0 ? '-' : ''}${padded(Math.abs(exponent), exponentDigits)}`;
}

function write(size: Size | undefined, isNegative: boolean, format: DecimalFormat): string {
  const [prefix, suffix] = isNegative ? format.negative : format.positive;
  if (!size) return `${prefix}∞${suffix}`;
  const body = format.exponentDigits
    ? writeScientific(size, format)
    : writeDigits(roundSize(size, format.maxFraction), format.maxFraction, format);
  return prefix + body + suffix;
}

export function writeDecimal(unscaled: Exact, scale: number, format: DecimalFormat): string {
  const size = { unscaled: multiplyExact(absExact(unscaled), format.multiplier), scale };
  return write(size, unscaled < 0, format);
}

export function writeDouble(value: number, format: DecimalFormat): string {
  if (Number.isNaN(value)) return 'NaN';
  const magnitude = Math.abs(value) * format.multiplier;
  const exact = (): Scaled => parseScaled(magnitude.toPrecision(100)) as Scaled;
  const size = Number.isFinite(magnitude) ? { ...scaledFromDouble(magnitude), exact } : undefined;
  return write(size, value < 0 || Object.is(value, -0), format);
}
