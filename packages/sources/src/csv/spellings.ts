/** The ways in which a column may write its values, in the order that inference prefers them. */
import * as sql from '@firesteel/columnar';
import type { DataType, Value } from '@firesteel/columnar';
import { castValue, temporalParser, type TextParser } from '@firesteel/functions';
import { checkedOptions } from '../files/options';
import {
  DATE_LAYOUTS,
  isDateWithShortYear,
  parseDay,
  parseDayAndTime,
  parseIsoTime,
} from './dates';
import { nonFiniteNumber, realNumber, ungrouped, wholeNumber, type DecimalMark } from './numbers';
import type { ValueSettings } from './settings';

export interface Spelling {
  readonly name: string;
  readonly type: DataType;
  /** Set for numbers that may have groups of thousands. */
  readonly decimalMark?: DecimalMark;
  /** If a column also fits this other spelling, there is no telling which is meant. */
  readonly rival?: string;
  /** The parser takes trimmed text. */
  parser(settings: ValueSettings): TextParser;
}

const NOTHING_FITS: TextParser = () => undefined;

const BOOLEANS = new Map([
  ['true', true],
  ['false', false],
]);

const NUMBERS: readonly [string, DataType, TextParser][] = [
  ['int', sql.INT, wholeNumber((value) => BigInt.asIntN(32, value) === value)],
  ['bigint', sql.BIGINT, wholeNumber((value) => BigInt.asIntN(64, value) === value)],
  [
    'decimal',
    sql.decimalType(38, 0),
    wholeNumber((value) => value < 10n ** 38n && -value < 10n ** 38n),
  ],
  ['double', sql.DOUBLE, realNumber],
];

function withNonFinite(type: DataType, parse: TextParser, settings: ValueSettings): TextParser {
  if (!sql.isFloating(type)) return parse;
  return (text) => settings.nonFinite.get(text) ?? parse(text) ?? nonFiniteNumber(text);
}

/** The numbers as programs write them or, given a decimal mark, as people do. */
function numbers(decimalMark?: DecimalMark): Spelling[] {
  return NUMBERS.map(([name, type, parse]) => {
    const parseGrouped: TextParser = (text) => parse(ungrouped(text, decimalMark!) ?? '');
    return {
      name: decimalMark ? `${name} with a decimal ${decimalMark}` : name,
      type,
      decimalMark,
      parser: (settings) => withNonFinite(type, decimalMark ? parseGrouped : parse, settings),
    };
  });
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
      if (hasPattern(type, settings)) return NOTHING_FITS;
      return (text) => parse(text, settings.environment.timeZone);
    },
  };
}

function patterned(name: string, type: DataType): Spelling {
  return { name, type, parser: (settings) => patternParser(type, settings) ?? NOTHING_FITS };
}

/** At most 29, as a set of them is held in the bits of an integer. */
export const SPELLINGS: readonly Spelling[] = [
  patterned('dateFormat', sql.DATE),
  patterned('timestampFormat', sql.TIMESTAMP),
  ...numbers(),
  ...numbers('point'),
  ...numbers('comma'),
  { name: 'boolean', type: sql.BOOLEAN, parser: () => (text) => BOOLEANS.get(text.toLowerCase()) },
  ...DATE_LAYOUTS.map(([name, pattern, rival]) => {
    return guessed(name, sql.DATE, (text) => parseDay(pattern, text), rival);
  }),
  guessed('ISO 8601', sql.TIMESTAMP, parseIsoTime),
  ...DATE_LAYOUTS.map(([name, pattern, rival]) => {
    const parse = (text: string, zone: string): Value | undefined =>
      parseDayAndTime(pattern, text, zone);
    return guessed(`${name} H:mm`, sql.TIMESTAMP, parse, rival && `${rival} H:mm`);
  }),
  // Its own rival: it serves only to have the column reported.
  guessed('short year', sql.DATE, (text) => isDateWithShortYear(text) || undefined, 'short year'),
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
  if (!sql.isNumeric(type)) return patternParser(type, settings) ?? cast;
  // As in Spark, decimals may have groups of thousands with no option.
  const mark = settings.decimalMark ?? (type.kind === 'decimal' ? 'point' : undefined);
  const parse: TextParser = (text) => cast((mark && ungrouped(text, mark)) ?? text);
  return withNonFinite(type, parse, settings);
}
