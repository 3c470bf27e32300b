/** Dates and times as people write them. Each function takes trimmed text. */
import type { Value } from '@firesteel/columnar';
import { parseTimestamp } from '@firesteel/functions';
import { dayNumber } from '../files/scanning';

const MILLISECONDS_PER_DAY = 86_400_000;
const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

const ISO_TIME = /^\d{4}-\d\d-\d\d([T ]\d\d?:\d\d.*)?$/;
const TIME_OF_DAY = /^(.+?),?[T ](\d\d?):(\d\d)((?::\d\d(?:\.\d+)?)?) ?([ap]m)?$/i;

/** No century is named, so no guess is made. */
const SHORT_YEAR = /^(\d\d?([-/])\d\d?\2|\d\d\.[01]\d\.|\d\d?-[a-z]{3}-)\d\d(,? \d\d?:\d\d.*)?$/i;

function monthNumber(text: string): number {
  if (/^\d/.test(text)) return Number(text);
  const name = text.toLowerCase();
  return 1 + MONTHS.findIndex((month) => month === name || month.slice(0, 3) === name);
}

export const DATE_LAYOUTS: readonly [name: string, pattern: RegExp, rival?: string][] = [
  ['yyyy-M-d', /^(?<year>\d{4})([-/])(?<month>\d\d?)\2(?<day>\d\d?)$/],
  ['M/d/yyyy', /^(?<month>\d\d?)([-/])(?<day>\d\d?)\2(?<year>\d{4})$/, 'd/M/yyyy'],
  ['d/M/yyyy', /^(?<day>\d\d?)([-/])(?<month>\d\d?)\2(?<year>\d{4})$/],
  ['d.M.yyyy', /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>[12]\d{3})$/],
  ['d MMM yyyy', /^(?<day>\d\d?)([- ])(?<month>[a-z]{3,9})\2(?<year>\d{4})$/i],
  ['MMM d, yyyy', /^(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})$/i],
];

export function parseDay(pattern: RegExp, text: string): number | undefined {
  const parts = pattern.exec(text)?.groups;
  const days = parts
    ? dayNumber(Number(parts.year), monthNumber(parts.month), Number(parts.day))
    : NaN;
  return Number.isNaN(days) ? undefined : days;
}

export function parseDayAndTime(
  pattern: RegExp,
  text: string,
  timeZone: string,
): Value | undefined {
  const [, date = text, hour = '0', minute = '00', seconds = '', half] =
    TIME_OF_DAY.exec(text) ?? [];
  const days = parseDay(pattern, date);
  if (days === undefined || (half && Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  const day = new Date(days * MILLISECONDS_PER_DAY).toISOString().slice(0, 10);
  return parseTimestamp(`${day} ${hours}:${minute}${seconds}`, timeZone);
}

export function parseIsoTime(text: string, timeZone: string): Value | undefined {
  return ISO_TIME.test(text) ? parseTimestamp(text, timeZone) : undefined;
}

export function isDateWithShortYear(text: string): boolean {
  return SHORT_YEAR.test(text);
}
