/** Intervals from their fields. */
import {
  dayTimeType,
  decimalType,
  INT,
  INTERVAL,
  yearMonthType,
  type Exact,
} from '@firesteel/columnar';
import { scalar, type TypedParameter } from '../binding/declare';
import { orNull } from '../binding/invoke';
import { DAY, HOUR, MINUTE } from '../datetime/micros';
import type { ScalarDefinition } from '../definition';
import { addExact, multiplyExact } from '../numbers/exact';
import { calendarInterval, checkInterval } from './arithmetic';

const SECONDS = decimalType(18, 6);

function fields(...names: string[]): TypedParameter[] {
  return names.map((name) => {
    const type = name === 'secs' ? SECONDS : INT;
    return { name, type, optional: true, default: { type, value: 0 } };
  });
}

function duration(days: number, hours: number, minutes: number, micros: Exact): Exact {
  const parts = [
    multiplyExact(days, DAY),
    multiplyExact(hours, HOUR),
    multiplyExact(minutes, MINUTE),
  ];
  return parts.reduce(addExact, micros);
}

const CALENDAR = {
  parameters: fields('years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs'),
  returns: INTERVAL,
  run: (
    years: number,
    months: number,
    weeks: number,
    days: number,
    hours: number,
    minutes: number,
    micros: Exact,
  ) => calendarInterval(years * 12 + months, weeks * 7 + days, duration(0, hours, minutes, micros)),
};

export const intervalFunctions: readonly ScalarDefinition[] = [
  scalar({
    ...CALENDAR,
    name: 'make_interval',
    description: 'A calendar interval, which keeps months, days and time apart.',
    examples: [{ sql: 'make_interval(0, 14, 1, 2)', result: '1 years 2 months 9 days' }],
  }),
  scalar({
    ...orNull(CALENDAR),
    name: 'try_make_interval',
    parameters: [{ name: 'years', type: INT }, ...CALENDAR.parameters.slice(1)],
    description: 'Like `make_interval`, but null on overflow.',
    examples: [{ sql: 'try_make_interval(200000000) IS NULL', result: 'true' }],
  }),
  scalar({
    name: 'make_dt_interval',
    parameters: fields('days', 'hours', 'mins', 'secs'),
    description: 'A day-time interval.',
    examples: [
      { sql: 'make_dt_interval(0, 36, 0, 1.5)', result: "INTERVAL '1 12:00:01.5' DAY TO SECOND" },
    ],
    returns: dayTimeType(),
    run: (...parts: Parameters<typeof duration>) =>
      checkInterval(duration(...parts), dayTimeType()),
  }),
  scalar({
    name: 'make_ym_interval',
    parameters: fields('years', 'months'),
    description: 'A year-month interval.',
    examples: [{ sql: 'make_ym_interval(1, 18)', result: "INTERVAL '2-6' YEAR TO MONTH" }],
    returns: yearMonthType(),
    run: (years: number, months: number) => checkInterval(years * 12 + months, yearMonthType()),
  }),
];
