/** Reads timestamps by a pattern. Fields that it lacks are those of 1970-01-01 00:00:00. */
import type { Exact } from '@firesteel/columnar';
import { fitsInt, fitsLong } from '../../numbers/exact';
import { civilFromDays, daysFromCivil, isValidDate } from '../calendar';
import { clockTime, localTime, SECOND } from '../micros';
import { timeZoneOf } from '../time-zone';
import { readerFor, type Fields, type Reading } from './readers';
import { tokenize } from './tokens';

function resolveDate({ G: era, y = 1970, M: month, d: day, D: dayOfYear }: Fields): number {
  if (era !== undefined && y < 1) return NaN;
  const year = era === 0 ? 1 - y : y;
  if (dayOfYear === undefined) {
    return isValidDate(year, month ?? 1, day ?? 1)
      ? daysFromCivil(year, month ?? 1, day ?? 1)
      : NaN;
  }
  const days = daysFromCivil(year, 1, dayOfYear);
  const date = civilFromDays(days);
  const agrees = (month ?? date.month) === date.month && (day ?? date.day) === date.day;
  return date.year === year && agrees ? days : NaN;
}

/** Up to five fields tell of the hour, and they must agree. */
function resolveHour({ H, k, K, h, a: half }: Fields): number {
  const isInRange = (H ?? 0) < 24 && (K ?? 0) < 12 && (k ?? 1) <= 24 && (h ?? 1) <= 12;
  if (!isInRange || k === 0 || h === 0) return NaN;
  const hour = H ?? (k === undefined ? ((K ?? h ?? 0) % 12) + 12 * (half ?? 0) : k % 24);
  const agrees =
    (k ?? hour) % 24 === hour &&
    (K ?? hour) % 12 === hour % 12 &&
    (h ?? hour) % 12 === hour % 12 &&
    (half === undefined || half === Number(hour >= 12));
  return agrees ? hour : NaN;
}

function resolveTime(fields: Fields): number {
  const { m: minute = 0, s: second = 0, S: micros = 0 } = fields;
  if (minute > 59 || second > 59) return NaN;
  return clockTime(resolveHour(fields), minute, second * SECOND + micros);
}

/**
 * Throws if the pattern is not valid. The parser gives undefined for text that does not match.
 * A zone in the text overrides `timeZone`. With no `timeZone` the result is the local time as
 * written, as a DATE or a TIMESTAMP_NTZ needs.
 */
export function datetimeParser(
  pattern: string,
  timeZone?: string,
): (text: string) => Exact | undefined {
  const read = readerFor(tokenize(pattern, 'parse'));
  const zone = timeZone === undefined ? undefined : timeZoneOf(timeZone);
  return (text) => {
    const reading: Reading = { text, at: 0, fields: {} };
    if (!read(reading) || reading.at !== text.length) return undefined;
    const [days, time] = [resolveDate(reading.fields), resolveTime(reading.fields)];
    if (!fitsInt(days) || Number.isNaN(time)) return undefined;
    const local = localTime(days, time);
    const micros = zone ? (reading.zone ?? zone).toInstant(local) : local;
    return fitsLong(micros) ? micros : undefined;
  };
}
