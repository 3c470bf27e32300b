/** The ways in which a column may write its values, in the order that inference prefers them. */
import * as sql from '@firesteel/columnar';
import type { DataType, Value } from '@firesteel/columnar';
import {
  castValue,
  parseTimestamp,
  temporalParser,
  type Environment,
  type TextParser,
} from '@firesteel/functions';
import { checkedOptions } from '../files/options';
import { dayNumber } from './scanning';

/** What the reading of a value depends on. Plain data. */
export interface ValueSettings {
  readonly environment: Environment;
  readonly nullValue: string;
  /** All the options, for their patterns of dates and times. */
  readonly options: ReadonlyMap<string, string>;
}

export interface Spelling {
  readonly name: string;
  readonly type: DataType;
  /** If a column also fits this other spelling, there is no telling which is meant. */
  readonly rival?: string;
  /** The parser takes trimmed text. */
  parser(settings: ValueSettings): TextParser;
}

const MILLISECONDS_PER_DAY = 86_400_000;
const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

/** A leading zero marks a code, such as 06075, which a number would lose. */
const WHOLE = /^[+-]?(0|[1-9]\d*)$/;
const REAL = /^[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][+-]?\d+)?$|^(NaN|[+-]?Inf(inity)?)$/;
const POINT_GROUPED = /^-?(0|[1-9]\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?$/;
const COMMA_GROUPED = /^-?(0|[1-9]\d*|[1-9]\d{0,2}([. \u00a0\u202f]\d{3})+)(,\d+)?$/;
const ISO_TIME = /^\d{4}-\d\d-\d\d([T ]\d\d?:\d\d.*)?$/;
const TIME_OF_DAY = /^(.+?),?[T ](\d\d?):(\d\d)((?::\d\d(?:\.\d+)?)?) ?([ap]m)?$/i;

function integer(fits: (value: bigint) => boolean): TextParser {
  return (text) => (WHOLE.test(text) && fits(BigInt(text)) ? sql.toExact(BigInt(text)) : undefined);
}

/** A whole number that a double would round stays text. */
function real(text: string): number | undefined {
  if (!REAL.test(text) || (WHOLE.test(text) && !sql.isSafe(Number(text)))) return undefined;
  return Number(text.replace(/Inf$/, 'Infinity'));
}

const BOOLEANS = new Map([
  ['true', true],
  ['false', false],
]);

const PLAIN_NUMBERS: readonly [string, DataType, TextParser][] = [
  ['int', sql.INT, integer((value) => BigInt.asIntN(32, value) === value)],
  ['bigint', sql.BIGINT, integer((value) => BigInt.asIntN(64, value) === value)],
  [
    'decimal',
    sql.decimalType(38, 0),
    integer((value) => value < 10n ** 38n && -value < 10n ** 38n),
  ],
  ['double', sql.DOUBLE, real],
];

/** Each plain spelling again, with groups of thousands and the given decimal mark. */
function groupedNumbers(mark: 'point' | 'comma'): Spelling[] {
  const plain = (text: string): string | undefined => {
    if (mark === 'point') return POINT_GROUPED.test(text) ? text.replaceAll(',', '') : undefined;
    return COMMA_GROUPED.test(text) ? text.replace(/[^\d,-]/g, '').replace(',', '.') : undefined;
  };
  const rival = `double with a decimal ${mark === 'point' ? 'comma' : 'point'}`;
  return PLAIN_NUMBERS.map(([name, type, parse]) => ({
    name: `${name} with a decimal ${mark}`,
    type,
    rival,
    parser: () => (text) => parse(plain(text) ?? ''),
  }));
}

function monthNumber(text: string): number {
  if (/^\d/.test(text)) return Number(text);
  const name = text.toLowerCase();
  return 1 + MONTHS.findIndex((month) => month === name || month.slice(0, 3) === name);
}

const DATE_LAYOUTS: readonly [name: string, pattern: RegExp, rival?: string][] = [
  ['yyyy-M-d', /^(?<year>\d{4})([-/])(?<month>\d\d?)\2(?<day>\d\d?)$/],
  ['M/d/yyyy', /^(?<month>\d\d?)([-/])(?<day>\d\d?)\2(?<year>\d{4})$/, 'd/M/yyyy'],
  ['d/M/yyyy', /^(?<day>\d\d?)([-/])(?<month>\d\d?)\2(?<year>\d{4})$/],
  ['d.M.yyyy', /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>[12]\d{3})$/],
  ['d MMM yyyy', /^(?<day>\d\d?)([- ])(?<month>[a-z]{3,9})\2(?<year>\d{4})$/i],
  ['MMM d, yyyy', /^(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})$/i],
];

function parseDay(pattern: RegExp, text: string): number | undefined {
  const parts = pattern.exec(text)?.groups;
  const days = parts
    ? dayNumber(Number(parts.year), monthNumber(parts.month), Number(parts.day))
    : NaN;
  return Number.isNaN(days) ? undefined : days;
}

function parseDayAndTime(pattern: RegExp, text: string, timeZone: string): Value | undefined {
  const [, date = text, hour = '0', minute = '00', seconds = '', half] =
    TIME_OF_DAY.exec(text) ?? [];
  const days = parseDay(pattern, date);
  if (days === undefined || (half && Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  const day = new Date(days * MILLISECONDS_PER_DAY).toISOString().slice(0, 10);
  return parseTimestamp(`${day} ${hours}:${minute}${seconds}`, timeZone);
}

const PATTERN_OPTIONS = new Map([
  ['date', 'dateformat'],
  ['timestamp', 'timestampformat'],
  ['timestamp_ntz', 'timestampntzformat'],
]);

export function hasPattern({ kind }: DataType, { options }: ValueSettings): boolean {
  return options.has(PATTERN_OPTIONS.get(kind) ?? '');
}

function patternParser(type: DataType, settings: ValueSettings): TextParser | undefined {
  if (!hasPattern(type, settings)) return undefined;
  return temporalParser(type, checkedOptions(settings.options), settings.environment);
}

/** A pattern that is given turns the guessing of dates off. */
function guessed(
  name: string,
  type: DataType,
  parse: (text: string, zone: string) => Value | undefined,
  rival?: string,
): Spelling {
  return {
    name,
    type,
    rival,
    parser: (settings) => {
      if (hasPattern(type, settings)) return () => undefined;
      return (text) => parse(text, settings.environment.timeZone);
    },
  };
}

function patterned(name: string, type: DataType): Spelling {
  return { name, type, parser: (settings) => patternParser(type, settings) ?? (() => undefined) };
}

/** At most 31, as a set of them is held in the bits of an integer. */
export const SPELLINGS: readonly Spelling[] = [
  patterned('dateFormat', sql.DATE),
  patterned('timestampFormat', sql.TIMESTAMP),
  ...PLAIN_NUMBERS.map(([name, type, parse]) => ({ name, type, parser: () => parse })),
  ...groupedNumbers('point'),
  ...groupedNumbers('comma'),
  { name: 'boolean', type: sql.BOOLEAN, parser: () => (text) => BOOLEANS.get(text.toLowerCase()) },
  ...DATE_LAYOUTS.map(([name, pattern, rival]) => {
    return guessed(name, sql.DATE, (text) => parseDay(pattern, text), rival);
  }),
  guessed('ISO 8601', sql.TIMESTAMP, (text, zone) => {
    return ISO_TIME.test(text) ? parseTimestamp(text, zone) : undefined;
  }),
  ...DATE_LAYOUTS.map(([name, pattern, rival]) => {
    const parse = (text: string, zone: string): Value | undefined =>
      parseDayAndTime(pattern, text, zone);
    return guessed(`${name} H:mm`, sql.TIMESTAMP, parse, rival && `${rival} H:mm`);
  }),
];

/** How values of a type that the user declared are read: by their pattern, or else as a cast does. */
export function declaredParser(type: DataType, settings: ValueSettings): TextParser {
  const cast: TextParser = (text) => {
    try {
      return castValue(text, sql.STRING, type, settings.environment);
    } catch {
      return undefined;
    }
  };
  return patternParser(type, settings) ?? cast;
}
