/** Functions that go back to the start of a period. */
import { DATE, STRING, TIMESTAMP, type DataType, type Exact } from '@firesteel/columnar';
import { expectStrictly, scalar } from '../binding/declare';
import { typeMismatch } from '../binding/errors';
import { rememberLast } from '../binding/invoke';
import type { ScalarDefinition } from '../definition';
import { divideFloored, floorMod, multiplyExact, subtractExact } from '../numbers/exact';
import { addToTimestamp, intervalParts } from './arithmetic';
import { civilFromDays, daysFromCivil, DAYS_PER_400_YEARS, weekday } from './calendar';
import { checkDate, checkTimestamp, DAY, daysOf, HOUR, localTime, MINUTE, SECOND } from './micros';
import { timeZoneOf, zoneFor, type TimeZone } from './time-zone';

/** Periods of so many months start in January. */
function startOfMonths(months: number): (days: number) => number {
  return (days) => {
    const { year, month } = civilFromDays(days);
    return daysFromCivil(year, month - ((month - 1) % months), 1);
  };
}

function dateTruncation(unit: string): ((days: number) => number) | undefined {
  const word = unit.toLowerCase();
  if (['year', 'yyyy', 'yy'].includes(word)) return startOfMonths(12);
  if (word === 'quarter') return startOfMonths(3);
  if (['month', 'mon', 'mm'].includes(word)) return startOfMonths(1);
  return word === 'week' ? (days) => days - weekday(days) : undefined;
}

const TIME_UNITS = new Map([
  ['day', DAY],
  ['dd', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
  ['second', SECOND],
  ['millisecond', 1000],
  ['microsecond', 1],
]);

function timestampTruncation(unit: string, zone: TimeZone): (instant: Exact) => Exact | null {
  const [startOf, size] = [dateTruncation(unit), TIME_UNITS.get(unit.toLowerCase())];
  if (!startOf && !size) return () => null;
  return (instant) => {
    const local = zone.toLocal(instant);
    const start = startOf
      ? zone.toInstant(localTime(startOf(daysOf(local))))
      : zone.toInstant(subtractExact(local, floorMod(local, size ?? 1)), zone.offsetAt(instant));
    return checkTimestamp(start);
  };
}

const AVERAGE_MONTH = Math.round((DAYS_PER_400_YEARS * DAY) / 4800);

/** Months and days vary in length, so this estimates the bucket and then steps to it. */
function bucketFinder(
  type: DataType,
  zone: TimeZone,
): (width: Exact, instant: Exact, origin: Exact) => Exact {
  const split = intervalParts(type);
  return (width, instant, origin) => {
    const startOf = (index: number): Exact =>
      addToTimestamp(origin, split(multiplyExact(width, index)), zone);
    const elapsed = subtractExact(instant, origin);
    if (type.kind === 'dayTime' && width < DAY) {
      return checkTimestamp(subtractExact(instant, floorMod(elapsed, width as number)));
    }
    const length = type.kind === 'yearMonth' ? multiplyExact(width, AVERAGE_MONTH) : width;
    let index = divideFloored(elapsed, length) as number;
    while (startOf(index) > instant) index--;
    while (startOf(index + 1) <= instant) index++;
    return startOf(index);
  };
}

export const truncationFunctions: readonly ScalarDefinition[] = [
  scalar({
    name: 'trunc',
    parameters: [
      { name: 'date', type: DATE },
      { name: 'unit', type: STRING },
    ],
    description: "The first day of a date's YEAR, QUARTER, MONTH or WEEK. Null for another unit.",
    examples: [{ sql: "trunc('2024-11-05', 'quarter')", result: '2024-10-01' }],
    bind() {
      const truncationOf = rememberLast(dateTruncation);
      const run = (days: number, unit: string): number | null => {
        const startOf = truncationOf(unit);
        return startOf ? checkDate(startOf(days)) : null;
      };
      return { returns: DATE, run, returnsNull: true };
    },
  }),
  scalar({
    name: 'date_trunc',
    parameters: [
      { name: 'unit', type: STRING },
      { name: 'timestamp', type: TIMESTAMP },
    ],
    description:
      "The start of a timestamp's YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE, SECOND, " +
      'MILLISECOND or MICROSECOND. Null for another unit.',
    examples: [{ sql: "date_trunc('week', '2024-11-05 17:45')", result: '2024-11-04 00:00:00' }],
    bind({ environment }) {
      const zone = timeZoneOf(environment.timeZone);
      const truncationOf = rememberLast((unit: string) => timestampTruncation(unit, zone));
      const run = (unit: string, instant: Exact): Exact | null => truncationOf(unit)(instant);
      return { returns: TIMESTAMP, run, returnsNull: true };
    },
  }),
  scalar({
    name: 'time_bucket',
    parameters: [
      { name: 'bucketSize', type: ['dayTime', 'yearMonth'], constant: true },
      { name: 'ts', type: 'anyTimestamp', strict: true },
      { name: 'origin', type: 'anyTimestamp', strict: true, optional: true, constant: true },
    ],
    description:
      'The start of the bucket that holds a timestamp. Buckets of one size follow each other ' +
      'from `origin`, by default the start of 1970.',
    examples: [
      {
        sql: "time_bucket(INTERVAL 20 MINUTES, TIMESTAMP '2024-11-05 17:45')",
        result: '2024-11-05 17:40:00',
      },
    ],
    display([width, timestamp, origin], name, _clauses, types) {
      const type = types?.[1].kind === 'timestamp_ntz' ? 'TIMESTAMP_NTZ' : 'TIMESTAMP';
      return `${name}(${width}, ${timestamp}, ${origin ?? `${type} '1970-01-01 00:00:00'`})`;
    },
    bind({ inputs: [widthType, returns, originType], args, environment }) {
      if (((args[0].constant?.value as Exact | null) ?? 1) <= 0) {
        throw typeMismatch('VALUE_OUT_OF_RANGE', 'The buckets of `time_bucket` must be positive.');
      }
      if (args[2]?.constant?.value != null) expectStrictly('time_bucket', 2, originType, returns);
      const zone = zoneFor(returns, environment);
      const [find, epoch] = [bucketFinder(widthType, zone), zone.toInstant(0)];
      return {
        returns,
        run: (width: Exact, instant: Exact, origin = epoch) => find(width, instant, origin),
      };
    },
  }),
];
