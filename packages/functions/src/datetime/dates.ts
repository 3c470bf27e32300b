/** Functions that move from one date to another, or measure between two. */
import { SparkError } from '@firesteel/base';
import { BOOLEAN, DATE, DOUBLE, INT, STRING, TIMESTAMP, type Exact } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted } from '../binding/errors';
import { rememberLast } from '../binding/invoke';
import type { ScalarDefinition } from '../definition';
import { divideTruncated, subtractExact } from '../numbers/exact';
import { addDays } from './arithmetic';
import {
  addMonths,
  civilFromDays,
  DAY_NAMES,
  daysInMonth,
  weekday,
  type CivilDate,
} from './calendar';
import { checkDate, DAY, daysOf, localTime, SECOND } from './micros';
import { timeZoneOf, type TimeZone } from './time-zone';

function shiftByDays(name: string, sign: 1 | -1, result: string): ScalarDefinition {
  return {
    kind: 'scalar',
    name,
    parameters: [{ name: 'date' }, { name: 'days' }],
    description: `The date that many days ${sign > 0 ? 'later' : 'earlier'}.`,
    examples: [{ sql: `${name}('2024-02-20', 10)`, result }],
    bind: ([date, days]) => addDays(name, date.type, days.type, sign),
  };
}

function lastDayOfMonth(days: number): number {
  const { year, month, day } = civilFromDays(days);
  return days - day + daysInMonth(year, month);
}

function parseWeekday(text: string): number {
  const word = text.toLowerCase();
  const index = DAY_NAMES.map((name) => name.toLowerCase()).findIndex((name) =>
    [name, name.slice(0, 2), name.slice(0, 3)].includes(word),
  );
  if (index >= 0) return index;
  throw new SparkError(
    'ILLEGAL_DAY_OF_WEEK',
    `${quoted(text)} is not a day of the week. Write one like 'Friday', 'Fri' or 'Fr'.`,
  );
}

/** The date of an instant, and the seconds that have elapsed on it. */
function dateAndSeconds(instant: Exact, zone: TimeZone): CivilDate & { seconds: number } {
  const days = daysOf(zone.toLocal(instant));
  const elapsed = subtractExact(instant, zone.toInstant(localTime(days)));
  return { ...civilFromDays(days), seconds: divideTruncated(elapsed, SECOND) as number };
}

/** Beyond whole months, 31 days count as one. */
function monthsBetween(end: Exact, start: Exact, roundOff: boolean, zone: TimeZone): number {
  const [to, from] = [dateAndSeconds(end, zone), dateAndSeconds(start, zone)];
  const months = (to.year - from.year) * 12 + to.month - from.month;
  const areMonthEnds = [to, from].every(({ year, month, day }) => day === daysInMonth(year, month));
  if (to.day === from.day || areMonthEnds) return months;
  const seconds = ((to.day - from.day) * DAY) / SECOND + to.seconds - from.seconds;
  const exact = months + seconds / ((31 * DAY) / SECOND);
  return roundOff ? Math.round(exact * 1e8) / 1e8 + 0 : exact;
}

export const dateFunctions: readonly ScalarDefinition[] = [
  { ...shiftByDays('date_add', 1, '2024-03-01'), aliases: ['dateadd'] },
  shiftByDays('date_sub', -1, '2024-02-10'),
  scalar({
    name: 'datediff',
    aliases: ['date_diff'],
    parameters: [
      { name: 'end', type: DATE },
      { name: 'start', type: DATE },
    ],
    description: 'The days from `start` to `end`.',
    examples: [{ sql: "datediff('2025-01-01', '2024-01-01')", result: '366' }],
    returns: INT,
    run: (end: number, start: number) => checkDate(end - start),
  }),
  scalar({
    name: 'add_months',
    parameters: [
      { name: 'date', type: DATE },
      { name: 'months', type: INT },
    ],
    description: 'The date that many months later. A day that the month lacks becomes its last.',
    examples: [{ sql: "add_months('2023-12-30', 2)", result: '2024-02-29' }],
    returns: DATE,
    run: (days: number, months: number) => checkDate(addMonths(days, months)),
  }),
  scalar({
    name: 'last_day',
    parameters: [{ name: 'date', type: DATE }],
    description: "The last day of a date's month.",
    examples: [{ sql: "last_day('2100-02-03')", result: '2100-02-28' }],
    returns: DATE,
    run: (days: number) => checkDate(lastDayOfMonth(days)),
  }),
  scalar({
    name: 'next_day',
    parameters: [
      { name: 'date', type: DATE },
      { name: 'dayOfWeek', type: STRING },
    ],
    description: 'The first later date that falls on the named day of the week.',
    examples: [{ sql: "next_day('2024-11-05', 'Friday')", result: '2024-11-08' }],
    bind() {
      const weekdayOf = rememberLast(parseWeekday);
      const run = (days: number, name: string): number =>
        checkDate(days + 1 + ((weekdayOf(name) - weekday(days) + 6) % 7));
      return { returns: DATE, run };
    },
  }),
  scalar({
    name: 'months_between',
    parameters: [
      { name: 'end', type: TIMESTAMP },
      { name: 'start', type: TIMESTAMP },
      { name: 'roundOff', type: BOOLEAN, optional: true, default: { type: BOOLEAN, value: true } },
    ],
    description:
      'The months from `start` to `end`: whole if both are the same day of a month, or its last, ' +
      'and otherwise with 31 days to a month. `roundOff` keeps 8 places.',
    examples: [{ sql: "months_between('2024-06-30', '2024-02-29')", result: '4.0' }],
    bind({ environment }) {
      const zone = timeZoneOf(environment.timeZone);
      const run = (end: Exact, start: Exact, roundOff: boolean): number =>
        monthsBetween(end, start, roundOff, zone);
      return { returns: DOUBLE, run, infallible: true };
    },
  }),
];
