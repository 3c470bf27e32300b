/** The formats of `to_number` and `to_char`, such as `S$9,990.00`, which picture a number. */
import { SparkError } from '@firesteel/base';
import {
  decimalType,
  MAX_PRECISION,
  toExact,
  type DecimalType,
  type Exact,
} from '@firesteel/columnar';
import { quoted } from '../binding/errors';
import { absExact } from '../numbers/exact';
import { formatDecimal } from '../numbers/text';

export interface Picture {
  readonly opening: '' | 'S' | 'MI';
  readonly currency: '' | '$';
  /** The runs of digits between commas. One that starts with 0 is always written in full. */
  readonly groups: readonly string[];
  readonly hasPoint: boolean;
  readonly closing: '' | 'S' | 'MI' | 'PR';
  readonly type: DecimalType;
}

const PICTURE = /^(S|MI|)(\$?)((?:[09]+(?:,[09]+)*)?)(?:\.([09]*))?(S|MI|PR|)$/;

const FAULTS: readonly (readonly [test: RegExp, subclass: string, reason: string])[] = [
  [/^$/, 'EMPTY', 'it is empty'],
  [/^[^09]*$/, 'WRONG_NUM_DIGIT', 'it needs a digit, 0 or 9'],
  [/([.$S]|MI|PR).*\1/, 'WRONG_NUM_TOKEN', 'only digits and commas may be repeated'],
  [/[09].*\$/, 'CUR_MUST_BEFORE_DIGIT', 'the $ must come before the digits'],
  [/\..*\$/, 'CUR_MUST_BEFORE_DEC', 'the $ must come before the point'],
  [/\..*,/, 'THOUSANDS_SEPS_MUST_BEFORE_DEC', 'commas must come before the point'],
  [/(?<![09]),|,(?![09])/, 'CONT_THOUSANDS_SEPS', 'each comma must stand between digits'],
];

export function parsePicture(format: string): Picture {
  const text = format.toUpperCase().replaceAll('G', ',').replaceAll('D', '.');
  const [, subclass, reason] = FAULTS.find(([test]) => test.test(text)) ?? [];
  const match = subclass ? null : PICTURE.exec(text);
  if (!match) {
    throw new SparkError(
      `INVALID_FORMAT.${subclass ?? 'UNEXPECTED_TOKEN'}`,
      `The number format ${quoted(format)} is not valid: ` +
        `${reason ?? 'the order is [S|MI] [$] digits [.digits] [S|MI|PR]'}.`,
    );
  }
  const [, opening, currency, whole, fraction, closing] = match;
  const [groups, scale] = [whole.split(','), fraction?.length ?? 0];
  const type = decimalType(groups.join('').length + scale, scale);
  return { opening, currency, groups, hasPoint: fraction !== undefined, closing, type } as Picture;
}

export function expectDecimalPicture(picture: Picture): Picture {
  if (picture.type.precision <= MAX_PRECISION) return picture;
  throw new SparkError(
    'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION',
    `The number format has ${picture.type.precision} digits, and a DECIMAL holds ${MAX_PRECISION}.`,
  );
}

const SIGNS = { '': '', S: '[+-]?', MI: '-?', PR: '>?' };

/** The reader gives an unscaled value of the picture's type, or undefined. Spaces are ignored. */
export function pictureReader(picture: Picture): (text: string) => Exact | undefined {
  const { opening, currency, groups, hasPoint, closing, type } = picture;
  const shape = new RegExp(
    `^(${SIGNS[opening]}${closing === 'PR' ? '<?' : ''})${currency && '\\$'}([\\d,]*)` +
      `${hasPoint ? `(?:\\.(\\d{0,${type.scale}}))?` : '()'}(${SIGNS[closing]})$`,
  );
  return (text) => {
    const match = shape.exec(text.replace(/\s/g, ''));
    if (!match) return undefined;
    const [, before, whole, fraction = '', after] = match;
    const runs = whole.split(',');
    const digits = runs.join('');
    const isBracketed = before.endsWith('<');
    if (digits + fraction === '' || isBracketed !== (after === '>')) return undefined;
    if (!fitsGroups(runs, groups)) return undefined;
    const size = BigInt(digits + fraction.padEnd(type.scale, '0'));
    const isNegative = before.startsWith('-') !== (isBracketed || after === '-');
    return toExact(isNegative ? -size : size);
  };
}

function fitsGroups(runs: readonly string[], groups: readonly string[]): boolean {
  const missing = groups.length - runs.length;
  return (
    missing >= 0 &&
    groups.every((group, index) => {
      const { length } = runs[index - missing] ?? '';
      return group.startsWith('0') ? length === group.length : length <= group.length;
    })
  );
}

function writeGroups(digits: string, groups: readonly string[]): string {
  let [text, at] = ['', 0];
  for (const group of groups) {
    if (at > 0) text += /\d$/.test(text) ? ',' : ' ';
    const run = digits.slice(at, (at += group.length));
    text += group.startsWith('0') ? run.replaceAll(' ', '0') : run;
  }
  return text;
}

/** A number with too many digits, on either side of the point, is written as `#`s. */
export function writePicture(unscaled: Exact, scale: number, picture: Picture): string {
  const { opening, currency, groups, hasPoint, closing, type } = picture;
  const [wholeText, fractionText = ''] = formatDecimal(absExact(unscaled), scale).split('.');
  const whole = wholeText.replace(/^0$/, '').padStart(type.precision - type.scale);
  const fraction = fractionText.replace(/0+$/, '').padEnd(type.scale, '0');
  const fits = whole.length + fraction.length === type.precision;
  const shown = (digits: string): string => (fits ? digits : '#'.repeat(type.precision));
  const isNegative = unscaled < 0;
  const signs = isNegative
    ? { '': '', S: '-', MI: '-', PR: '>' }
    : { '': '', S: '+', MI: ' ', PR: '  ' };
  const lead = signs[opening] + (closing === 'PR' && isNegative ? '<' : '');
  // A sign moves right, over the padding, to meet the first digit.
  const text = (lead + currency + writeGroups(shown(whole), groups)).replace(
    /^([-+<]+)( +)/,
    '$2$1',
  );
  if (!hasPoint) return text + signs[closing];
  const head = text.replace(/ $/, '0');
  if (type.scale === 0) return `${head}${signs[closing]} `;
  return `${head}.${shown(fraction).slice(0, type.scale)}${signs[closing]}`;
}
