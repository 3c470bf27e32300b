import { locate, SparkError, type SourcePosition } from '@firesteel/base';
import {
  dayTimeType,
  MICROSECONDS_PER_DAY,
  toExact,
  yearMonthType,
  type DayTimeIntervalType,
  type DayTimeUnit,
  type YearMonthIntervalType,
  type YearMonthUnit,
} from '@firesteel/columnar';
import {
  parseCalendarInterval,
  parseDayTimeInterval,
  parseYearMonthInterval,
} from '@firesteel/functions';
import type { LiteralNode } from '@firesteel/planner';
import { syntaxError } from '../errors';

/** From the largest. The first two are a year-month interval's, and the rest a day-time one's. */
const FIELDS = ['year', 'month', 'day', 'hour', 'minute', 'second'];
const FIRST_DAY_TIME_FIELD = FIELDS.indexOf('day');

const UNIT = /^(year|month|week|day|hour|minute|(?:milli|micro|nano)?second)s?$/i;

export function isIntervalField(word: string): boolean {
  return FIELDS.includes(word.toLowerCase());
}

/** The field that a unit such as `weeks` counts into, if the word is a unit. */
export function fieldOfUnit(word: string): string | undefined {
  const unit = UNIT.exec(word)?.[1].toLowerCase();
  return unit === 'week' ? 'day' : unit?.replace(/^.+(?=second)/, '');
}

/** `INTERVAL from` or `INTERVAL from TO to`, if there is such a type. */
export function intervalType(
  from: string,
  to?: string,
): YearMonthIntervalType | DayTimeIntervalType | undefined {
  const [first, last] = [from, to ?? from].map((name) => FIELDS.indexOf(name.toLowerCase()));
  if (first < 0 || (to !== undefined && last <= first)) return undefined;
  if (last < FIRST_DAY_TIME_FIELD) {
    return yearMonthType(FIELDS[first] as YearMonthUnit, FIELDS[last] as YearMonthUnit);
  }
  if (first < FIRST_DAY_TIME_FIELD) return undefined;
  return dayTimeType(FIELDS[first] as DayTimeUnit, FIELDS[last] as DayTimeUnit);
}

/** One piece of an interval literal: `-3 DAYS`, `'1-2' YEAR TO MONTH` or `'1 day 2 hours'`. */
export interface IntervalPiece {
  readonly negative: boolean;
  readonly value: string;
  readonly quoted: boolean;
  readonly unit?: string;
  readonly to?: string;
}

export function intervalLiteral(pieces: IntervalPiece[], position: SourcePosition): LiteralNode {
  try {
    const [first] = pieces;
    if (first.unit === undefined) return quotedInterval(first.value, position);
    if (!pieces.some((piece) => piece.to)) return unitsInterval(pieces.map(textOf), position);
    if (pieces.length === 1 && first.quoted) return rangeInterval(first, position);
    throw syntaxError("An interval with TO takes one string, as in INTERVAL '1-6' YEAR TO MONTH.");
  } catch (error) {
    throw locate(error, position);
  }
}

function textOf({ negative, value, unit }: IntervalPiece): string {
  if (/[a-z]/i.test(value)) throw syntaxError(`Expected a plain number before ${unit}.`);
  return `${negative ? negated(value) : value} ${unit}`;
}

function negated(value: string): string {
  return value.startsWith('-') ? value.slice(1) : `-${value}`;
}

function quotedInterval(text: string, position: SourcePosition): LiteralNode {
  try {
    return unitsInterval([text], position);
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
    throw new SparkError('INVALID_TYPED_LITERAL', error.reason);
  }
}

/** The units that are named give the type: `1 WEEK 2 HOURS` is an INTERVAL DAY TO HOUR. */
function unitsInterval(texts: string[], position: SourcePosition): LiteralNode {
  const text = texts.join(' ');
  const { months, days, microseconds } = parseCalendarInterval(text);
  const named = new Set(text.split(/[^a-z]+/i).map(fieldOfUnit));
  const fields = FIELDS.filter((field) => named.has(field));
  const type = intervalType(fields[0], fields.length > 1 ? fields.at(-1) : undefined);
  if (!type) {
    throw syntaxError(
      'An interval literal has either years and months, or days and times. Write two of them, ' +
        'or call make_interval.',
    );
  }
  if (type.kind === 'yearMonth') return { kind: 'literal', type, value: months, position };
  const total = BigInt(days) * MICROSECONDS_PER_DAY + BigInt(microseconds);
  if (BigInt.asIntN(64, total) !== total) {
    throw new SparkError(
      'INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION',
      'This is too long for a day-time interval.',
    );
  }
  return { kind: 'literal', type, value: toExact(total), position };
}

function rangeInterval(piece: IntervalPiece, position: SourcePosition): LiteralNode {
  const type = intervalType(piece.unit!, piece.to);
  if (!type) {
    const reason = `There is no interval from ${piece.unit} to ${piece.to}.`;
    throw new SparkError('INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION', reason);
  }
  const text = piece.negative ? negated(piece.value) : piece.value;
  const value =
    type.kind === 'yearMonth'
      ? parseYearMonthInterval(text, type)
      : parseDayTimeInterval(text, type);
  return { kind: 'literal', type, value, position };
}
