/** Dates and timestamps in the ISO-like text of casts and literals. */
import { SparkError } from '@firesteel/base';
import { DATE, TIMESTAMP, TIMESTAMP_NTZ, type DataType, type Exact } from '@firesteel/columnar';
import { quoted, sqlTypeName } from '../binding/errors';
import type { Environment } from '../definition';
import { fitsInt, fitsLong } from '../numbers/exact';
import { padded, trimControls } from '../numbers/text';
import { civilFromDays, daysFromCivil, isValidDate } from './calendar';
import { clockOf, clockTime, daysOf, localTime, SECOND } from './micros';
import { findTimeZone, timeZoneOf, type TimeZone } from './time-zone';

export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${padded(Math.abs(year), 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

/** The point and digits for the part of `micros` below a second, without trailing zeros. */
export function formatFraction(micros: number): string {
  return micros % SECOND === 0 ? '' : `.${padded(micros % SECOND, 6).replace(/0+$/, '')}`;
}

/** Digits past the sixth are dropped. */
export function parseFraction(digits: string): number {
  return Number(digits.slice(0, 6).padEnd(6, '0'));
}

export function formatTimestamp(instant: Exact, timeZone: string): string {
  const local = timeZoneOf(timeZone).toLocal(instant);
  const { hour, minute, micros } = clockOf(local);
  const time = `${padded(hour, 2)}:${padded(minute, 2)}:${padded(Math.floor(micros / SECOND), 2)}`;
  return `${formatDate(daysOf(local))} ${time}${formatFraction(micros)}`;
}

const DATE_TEXT = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s;
const TIME_TEXT = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?$/s;

function daysOfMatch([, yearText, monthText = '1', dayText = '1']: string[]): number | undefined {
  const [year, month, day] = [Number(yearText), Number(monthText), Number(dayText)];
  const days = daysFromCivil(year, month, day);
  return isValidDate(year, month, day) && fitsInt(days) ? days : undefined;
}

/** Whatever follows a whole date and a space or `T` is ignored. */
export function parseDate(text: string): number | undefined {
  const match = DATE_TEXT.exec(trimControls(text));
  return match ? daysOfMatch(match) : undefined;
}

interface TimestampParts {
  /** Absent for a time of day alone. */
  readonly days?: number;
  readonly time: number;
  readonly zone?: TimeZone;
}

function parseTime(text: string, days?: number): TimestampParts | undefined {
  const match = TIME_TEXT.exec(text);
  if (!match) return undefined;
  const [hour, minute, second] = [+match[1], +(match[2] ?? 0), +(match[3] ?? 0)];
  const zone = match[5] ? findTimeZone(match[5].trim()) : undefined;
  if (hour > 23 || minute > 59 || second > 59 || (match[5] && !zone)) return undefined;
  const micros = second * SECOND + parseFraction(match[4] ?? '');
  return { days, time: clockTime(hour, minute, micros), zone };
}

function parseParts(text: string): TimestampParts | undefined {
  const trimmed = trimControls(text);
  const match = DATE_TEXT.exec(trimmed);
  if (!match) return /^(T|\d\d?:)/.test(trimmed) ? parseTime(trimmed.replace(/^T/, '')) : undefined;
  const days = daysOfMatch(match);
  if (days === undefined) return undefined;
  return match[4] === undefined ? { days, time: 0 } : parseTime(match[4], days);
}

/** A zone in the text overrides `timeZone`. A time of day alone is on the date of `now`. */
export function parseTimestamp(text: string, timeZone: string, now?: Exact): Exact | undefined {
  const parts = parseParts(text);
  if (!parts) return undefined;
  const zone = parts.zone ?? timeZoneOf(timeZone);
  const days = parts.days ?? daysOf(zone.toLocal(now ?? Date.now() * 1000));
  const instant = zone.toInstant(localTime(days, parts.time));
  return fitsLong(instant) ? instant : undefined;
}

/** A zone in the text is ignored. */
export function parseTimestampNtz(text: string): Exact | undefined {
  const parts = parseParts(text);
  if (parts?.days === undefined) return undefined;
  const local = localTime(parts.days, parts.time);
  return fitsLong(local) ? local : undefined;
}

const RELATIVE_DAYS = ['yesterday', 'today', 'tomorrow'];

/** `epoch`, `now`, `today` and its neighbours. They count in a query's text, but never in data. */
export function parseSpecialDatetime(
  text: string,
  { kind }: DataType,
  { timeZone, now }: Environment,
): Exact | undefined {
  const [first, ignoredZone, ...rest] = text.trim().split(/\s+/);
  const word = first.toLowerCase();
  if (ignoredZone && (rest.length > 0 || word === 'now' || !findTimeZone(ignoredZone))) {
    return undefined;
  }
  if (word === 'epoch') return 0;
  const relative = RELATIVE_DAYS.indexOf(word);
  if (word !== 'now' && relative < 0) return undefined;
  if (word === 'now' && kind === 'timestamp') return now;
  const zone = timeZoneOf(timeZone);
  const localNow = zone.toLocal(now);
  const local = word === 'now' ? localNow : localTime(daysOf(localNow) + relative - 1);
  if (kind === 'date') return daysOf(local);
  return kind === 'timestamp' ? zone.toInstant(local) : local;
}

/** The value of `DATE '...'` or `TIMESTAMP '...'`. */
export function parseTemporalLiteral(
  kind: 'date' | 'sessionTimestamp' | 'timestamp' | 'timestamp_ntz',
  text: string,
  environment: Environment,
): { type: DataType; value: Exact } {
  const type = kind === 'date' ? DATE : kind === 'timestamp_ntz' ? TIMESTAMP_NTZ : TIMESTAMP;
  const parse = (): Exact | undefined => {
    if (type === TIMESTAMP) return parseTimestamp(text, environment.timeZone, environment.now);
    return type === DATE ? parseDate(text) : parseTimestampNtz(text);
  };
  const value = parseSpecialDatetime(text, type, environment) ?? parse();
  if (value !== undefined) return { type, value };
  const sample = type === DATE ? '2024-03-09' : '2024-03-09 17:45:00';
  throw new SparkError(
    'INVALID_TYPED_LITERAL',
    `${quoted(text)} is not a ${sqlTypeName(type)}. Write it like '${sample}'.`,
  );
}
