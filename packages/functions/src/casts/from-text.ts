/** Casts from STRING. */
import { SparkError } from '@firesteel/base';
import {
  encodeUtf8,
  MAX_PRECISION,
  toExact,
  type DataType,
  type DecimalType,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import { quoted, sqlTypeName } from '../binding/errors';
import { orNull } from '../binding/invoke';
import { parseDate, parseTimestamp, parseTimestampNtz } from '../datetime/text';
import type { Environment, Kernel } from '../definition';
import { ansiIntervalParser, parseCalendarInterval } from '../intervals/text';
import {
  checkPrecision,
  digitCount,
  fitsPrecision,
  parseScaled,
  rescale,
} from '../numbers/decimal';
import type { Scaled } from '../numbers/decimal';
import { parseDouble, trimControls } from '../numbers/text';
import { integralRangeTest } from './numeric';

export function invalidCastInput(text: string, to: DataType): SparkError {
  return new SparkError(
    'CAST_INVALID_INPUT',
    `${quoted(text)} is not a valid ${sqlTypeName(to)}. ` +
      'Correct the value, or use `try_cast` to get NULL instead.',
  );
}

export function parseBoolean(text: string): boolean | undefined {
  const word = trimControls(text).toLowerCase();
  if (['t', 'true', 'y', 'yes', '1'].includes(word)) return true;
  return ['f', 'false', 'n', 'no', '0'].includes(word) ? false : undefined;
}

function parseInteger(text: string): Exact | undefined {
  const trimmed = trimControls(text);
  if (!/^[+-]?\d+$/.test(trimmed)) return undefined;
  const value = Number(trimmed) + 0;
  return Number.isSafeInteger(value) ? value : toExact(BigInt(trimmed));
}

/** Undefined past 38 whole digits. Sizes come first, so that `1e999999999` costs nothing. */
function atScale({ unscaled, scale }: Scaled, target: number): Exact | undefined {
  const wholeDigits = digitCount(unscaled) - scale;
  if (unscaled === 0 || wholeDigits < -target) return 0;
  return wholeDigits > MAX_PRECISION ? undefined : rescale(unscaled, scale, target);
}

/** Undefined if the text is not a number, or too big for the type. */
export function parseDecimal(text: string, type: DecimalType): Exact | undefined {
  const number = parseScaled(trimControls(text));
  const unscaled = number && atScale(number, type.scale);
  return unscaled !== undefined && fitsPrecision(unscaled, type.precision) ? unscaled : undefined;
}

/** Says why a text has no value of a type. */
function reject(text: string, to: DataType): never {
  const number = parseScaled(trimControls(text));
  if (!number || to.kind !== 'decimal') throw invalidCastInput(text, to);
  checkPrecision(atScale(number, to.scale) ?? 0, to);
  throw new SparkError(
    'NUMERIC_OUT_OF_SUPPORTED_RANGE',
    `${quoted(text)} has more than ${MAX_PRECISION} digits, the most that a DECIMAL holds.`,
  );
}

type Parser = (text: string) => Value | undefined;

function parserFor(to: DataType, { timeZone, now }: Environment): Parser {
  switch (to.kind) {
    case 'boolean':
      return parseBoolean;
    case 'double':
      return parseDouble;
    case 'float':
      return (text) => {
        const value = parseDouble(text);
        return value === undefined ? undefined : Math.fround(value);
      };
    case 'decimal':
      return (text) => parseDecimal(text, to);
    case 'date':
      return parseDate;
    case 'timestamp':
      return (text) => parseTimestamp(text, timeZone, now);
    case 'timestamp_ntz':
      return parseTimestampNtz;
    default: {
      const fits = integralRangeTest(to);
      return (text) => {
        const value = parseInteger(text);
        return value !== undefined && fits(value) ? value : undefined;
      };
    }
  }
}

/** With `isTry`, bad text gives null without the cost of an error. */
export function castFromText(to: DataType, isTry: boolean, environment: Environment): Kernel {
  switch (to.kind) {
    case 'binary':
      return { run: encodeUtf8, infallible: true };
    case 'yearMonth':
    case 'dayTime':
      return { run: ansiIntervalParser(to) };
    case 'interval':
      return orNull({ run: (text: string) => Object.values(parseCalendarInterval(text)) });
  }
  const parse = parserFor(to, environment);
  return isTry
    ? { run: (text: string) => parse(text) ?? null, returnsNull: true, infallible: true }
    : { run: (text: string) => parse(text) ?? reject(text, to) };
}
