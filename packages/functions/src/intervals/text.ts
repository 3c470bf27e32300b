/** Intervals as text. */
import { SparkError } from '@firesteel/base';
import {
  toExact,
  type DayTimeIntervalType,
  type Exact,
  type YearMonthIntervalType,
} from '@firesteel/columnar';
import { quoted, sqlTypeName } from '../binding/errors';
import { DAY_TIME_UNITS } from '../coercion/common-type';
import { HOUR, MICROS_PER, MINUTE, SECOND } from '../datetime/micros';
import { formatFraction, parseFraction } from '../datetime/text';
import { absExact, divideTruncated, fitsInt, fitsLong, remainderExact } from '../numbers/exact';
import { padded, trimControls } from '../numbers/text';

export type AnsiIntervalType = YearMonthIntervalType | DayTimeIntervalType;
export type CalendarInterval = readonly [months: number, days: number, microseconds: Exact];

/** The months or microseconds in each unit. */
export const UNIT_SIZES = { year: 12, month: 1, ...MICROS_PER } as const;
type Unit = keyof typeof UNIT_SIZES;

/** What comes before a unit's digits when it is not the first. */
const SEPARATORS = { year: '', month: '-', day: '', hour: ' ', minute: ':', second: ':' };

function unitsOf(type: AnsiIntervalType): Unit[] {
  const all: readonly Unit[] = type.kind === 'yearMonth' ? ['year', 'month'] : DAY_TIME_UNITS;
  return all.slice(all.indexOf(type.from), all.indexOf(type.to) + 1);
}

function qualifier(type: AnsiIntervalType): string {
  return sqlTypeName(type).slice('INTERVAL '.length);
}

export function formatAnsiInterval(value: Exact, type: AnsiIntervalType): string {
  let rest = absExact(value);
  let text = value < 0 ? '-' : '';
  for (const unit of unitsOf(type)) {
    const width = type.kind === 'yearMonth' || unit === 'day' ? 1 : 2;
    if (unit !== type.from) text += SEPARATORS[unit];
    text += padded(divideTruncated(rest, UNIT_SIZES[unit]), width);
    rest = remainderExact(rest, UNIT_SIZES[unit]);
  }
  if (type.to === 'second') text += formatFraction(rest as number);
  return `INTERVAL '${text}' ${qualifier(type)}`;
}

export function formatCalendarInterval([months, days, micros]: CalendarInterval): string {
  const inHour = remainderExact(micros, HOUR) as number;
  const inMinute = Math.abs(inHour % MINUTE);
  const seconds = `${micros < 0 ? '-' : ''}${Math.trunc(inMinute / SECOND)}`;
  const amounts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: divideTruncated(micros, HOUR),
    minutes: Math.trunc(inHour / MINUTE),
    seconds: inMinute && seconds + formatFraction(inMinute),
  };
  const parts = Object.entries(amounts).filter(([, amount]) => amount !== 0);
  return parts.map(([unit, amount]) => `${amount} ${unit}`).join(' ') || '0 seconds';
}

function invalidInterval(subclass: string, text: string, reason: string): SparkError {
  return new SparkError(
    `INVALID_INTERVAL_FORMAT.${subclass}`,
    `${quoted(text)} is not a valid interval: ${reason}.`,
  );
}

/** Returns a parser of the fields alone, such as `-1 02:30`, or of a whole literal of the type. */
export function ansiIntervalParser(type: AnsiIntervalType): (text: string) => Exact {
  const units = unitsOf(type);
  const layout = (digits: (unit: Unit) => string): string =>
    units.map((unit, index) => (index === 0 ? '' : SEPARATORS[unit]) + digits(unit)).join('');
  const fraction = type.to === 'second' ? '(?:\\.(\\d{1,9}))?' : '';
  const fields = new RegExp(`^([+-]?)${layout(() => '(\\d{1,20})')}${fraction}$`);
  const suffix = qualifier(type).replaceAll(' ', '\\s+');
  const literal = new RegExp(`^INTERVAL\\s+([+-]?)'([^']*)'\\s+${suffix}$`, 'i');
  return (text) => {
    const trimmed = trimControls(text);
    const [, outerSign = '', body = trimmed] = literal.exec(trimmed) ?? [];
    const match = fields.exec(body);
    if (!match) {
      const notice = type.kind === 'dayTime' ? '_WITH_NOTICE' : '';
      const reason = `${qualifier(type)} is written '[+|-]${layout((unit) => `${unit}s`)}'`;
      throw invalidInterval(`UNMATCHED_FORMAT_STRING${notice}`, text, reason);
    }
    const size = sumFields(text, units, match.slice(2));
    const value = toExact((outerSign === '-') === (match[1] === '-') ? size : -size);
    if (type.kind === 'yearMonth' ? fitsInt(value) : fitsLong(value)) return value;
    throw invalidInterval('INTERVAL_PARSING', text, 'it is too long');
  };
}

/** `digits` has an entry for each unit, and then any fraction of a second. */
function sumFields(text: string, units: readonly Unit[], digits: readonly string[]): bigint {
  let size = BigInt(parseFraction(digits[units.length] ?? ''));
  for (const [index, unit] of units.entries()) {
    const limit = index === 0 ? Infinity : UNIT_SIZES[units[index - 1]] / UNIT_SIZES[unit];
    if (Number(digits[index]) >= limit) {
      throw invalidInterval('INTERVAL_PARSING', text, `the ${unit}s must be below ${limit}`);
    }
    size += BigInt(digits[index]) * BigInt(UNIT_SIZES[unit]);
  }
  return size;
}

export function parseYearMonthInterval(text: string, type: YearMonthIntervalType): number {
  return ansiIntervalParser(type)(text) as number;
}

export function parseDayTimeInterval(text: string, type: DayTimeIntervalType): Exact {
  return ansiIntervalParser(type)(text);
}

/** The part of a calendar interval that a unit adds to, and how much. */
export interface CalendarUnit {
  readonly part: 'months' | 'days' | 'microseconds';
  readonly size: number;
}

export const CALENDAR_UNITS: ReadonlyMap<string, CalendarUnit> = new Map([
  ['year', { part: 'months', size: 12 }],
  ['month', { part: 'months', size: 1 }],
  ['week', { part: 'days', size: 7 }],
  ['day', { part: 'days', size: 1 }],
  ['hour', { part: 'microseconds', size: HOUR }],
  ['minute', { part: 'microseconds', size: MINUTE }],
  ['second', { part: 'microseconds', size: SECOND }],
  ['millisecond', { part: 'microseconds', size: 1000 }],
  ['microsecond', { part: 'microseconds', size: 1 }],
]);

/** Parses amounts with units, such as `1 year -2 days 1.5 seconds`. */
export function parseCalendarInterval(text: string): {
  months: number;
  days: number;
  microseconds: Exact;
} {
  const source = trimControls(text.toLowerCase()).replace(/^interval(\s+|$)/, '');
  if (source === '') throw invalidInterval('INPUT_IS_EMPTY', text, 'it is empty');
  const term = /([+-]?)\s*(?=\.?\d)(\d*)(?:\.(\d{0,9}))?\s+(\S+?)s?(?:\s+|$)/y;
  const parts = { months: 0n, days: 0n, microseconds: 0n };
  while (term.lastIndex < source.length) {
    const match = term.exec(source);
    if (!match) throw invalidInterval('INVALID_VALUE', text, "write amounts like '3 days 2 hours'");
    const [, sign, whole, fraction = '', name] = match;
    const unit = CALENDAR_UNITS.get(name);
    if (!unit) throw invalidInterval('INVALID_UNIT', text, `${quoted(name)} is not a unit`);
    if (name !== 'second' && Number(fraction) !== 0) {
      throw invalidInterval('INVALID_FRACTION', text, 'only seconds may have a fraction');
    }
    const size = BigInt(whole) * BigInt(unit.size) + BigInt(parseFraction(fraction));
    parts[unit.part] += sign === '-' ? -size : size;
  }
  const [months, days, microseconds] = Object.values(parts).map(toExact);
  if (fitsInt(months) && fitsInt(days) && fitsLong(microseconds)) {
    return { months, days, microseconds };
  }
  throw invalidInterval('ARITHMETIC_EXCEPTION', text, 'it is too long');
}
