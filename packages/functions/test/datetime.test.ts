import {
  BIGINT,
  DATE,
  dayTimeType,
  DOUBLE,
  INT,
  INTERVAL,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  yearMonthType,
} from '@firesteel/columnar';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  civilFromDays,
  datetimeFormatter,
  datetimeParser,
  daysFromCivil,
  findTimeZone,
  formatTimestamp,
  parseTemporalLiteral,
  timeZoneOf,
  weekday,
} from '../src';
import { call, cast, environment, exact, of, outcome, text } from './support/kernels';

const longs = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);

describe('the calendar', () => {
  test('agrees with Date', () => {
    const property = fc.property(fc.integer({ min: -1e8, max: 1e8 }), (days) => {
      const date = new Date(days * 86_400_000);
      const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
      expect(civilFromDays(days)).toEqual({ year, month, day });
      expect(daysFromCivil(year, month, day)).toBe(days);
      expect(weekday(days)).toBe((date.getUTCDay() + 6) % 7);
    });
    fc.assert(property, { numRuns: 2000 });
  });

  test('every date and timestamp round-trips through text', () => {
    const property = fc.property(fc.integer(), longs, (days, micros) => {
      for (const value of [{ type: DATE, value: days }, exact(TIMESTAMP_NTZ, micros)]) {
        expect(of(value.type, text(value))).toEqual(value);
      }
    });
    fc.assert(property, { numRuns: 500 });
  });

  test.each([
    ['2021-01-03', 53, 2020],
    ['2021-01-04', 1, 2021],
    ['2024-12-30', 1, 2025],
  ])('%s is in ISO week %d of %d', (date, week, year) => {
    expect(call('weekofyear', date).value).toBe(week);
    expect(call('extract', 'yearofweek', date).value).toBe(year);
  });
});

describe('time zones', () => {
  test.each(['Australia/Lord_Howe', 'Africa/Casablanca', 'America/St_Johns'])(
    'cached offsets of %s agree with Intl',
    (timeZone) => {
      const format = new Intl.DateTimeFormat('sv', {
        timeZone,
        dateStyle: 'short',
        timeStyle: 'medium',
      });
      const property = fc.property(fc.integer({ min: -3e9, max: 9e9 }), (second) => {
        expect(formatTimestamp(second * 1e6, timeZone)).toBe(format.format(second * 1000));
      });
      fc.assert(property, { numRuns: 300 });
    },
  );

  test('a change of offset is found to the second', () => {
    const change = Date.UTC(2023, 2, 12, 7) * 1000;
    expect(formatTimestamp(change - 1, 'America/New_York')).toBe('2023-03-12 01:59:59.999999');
    expect(formatTimestamp(change, 'America/New_York')).toBe('2023-03-12 03:00:00');
  });

  test('a skipped time moves on, and a repeated one is the earlier', () => {
    expect(text(of(TIMESTAMP, '2023-03-12 02:30'))).toBe('2023-03-12 03:30:00');
    expect(of(TIMESTAMP, '2023-11-05 01:30')).toEqual(of(TIMESTAMP, '2023-11-05 05:30:00Z'));
  });

  test('days follow the wall clock, and hours do not', () => {
    const noon = of(TIMESTAMP, '2023-03-11 12:00');
    expect(text(call('+', noon, of(dayTimeType('day', 'day'), 1)))).toBe('2023-03-12 12:00:00');
    expect(text(call('timestampadd', 'HOUR', of(INT, 24), noon))).toBe('2023-03-12 13:00:00');
  });

  test('truncation stays within a repeated hour', () => {
    const later = of(TIMESTAMP, '2023-11-05 01:30:00-05:00');
    expect(call('date_trunc', 'hour', later)).toEqual(of(TIMESTAMP, '2023-11-05 06:00:00Z'));
  });

  test('names and offsets are checked', () => {
    expect(timeZoneOf('GMT+5:3').id).toBe('GMT+05:03');
    expect(timeZoneOf('-0330').offsetAt(0)).toBe(-12_600);
    for (const name of ['', '+19', 'Mars/Olympus', '__proto__', 'europe/rome']) {
      expect(findTimeZone(name)).toBeUndefined();
    }
  });
});

describe('text', () => {
  test.each([
    ['2024-7', '2024-07-01 00:00:00'],
    ['2024-07-04T9', '2024-07-04 09:00:00'],
    ['2024-07-04 9:05:01.1234567', '2024-07-04 09:05:01.123456'],
    ['2024-07-04 12:00:00 Asia/Tokyo', '2024-07-03 23:00:00'],
    ['08:30', '2023-11-14 08:30:00'],
    ['2023-02-29', 'CAST_INVALID_INPUT'],
    ['2024-07-04 24:00:00', 'CAST_INVALID_INPUT'],
    ['today', 'CAST_INVALID_INPUT'],
  ])('%j as a timestamp is %s', (input, expected) => {
    expect(outcome(() => text(of(TIMESTAMP, input)))).toBe(expected);
  });

  test('a literal may name a day relative to the query', () => {
    expect(text(parseTemporalLiteral('date', 'Tomorrow', environment))).toBe('2023-11-15');
  });
});

describe('patterns', () => {
  const instant = of(TIMESTAMP, '2024-07-04 00:05:09.12').value;

  test.each([
    ["G yy QQQ MMMM d E 'o''clock'", "AD 24 Q3 July 4 Thu o'clock"],
    ['H k K h a m:ss.SSS', '0 24 0 12 AM 5:09.120'],
    ['X XX xxx Z O OOOO', '-04 -0400 -04:00 -0400 GMT-4 GMT-04:00'],
    ['VV z zzzz', 'America/New_York EDT Eastern Daylight Time'],
    ['DDD[ F]', '186 4'],
    ['yyyy-MM-ddTHH', 'INVALID_DATETIME_PATTERN'],
    ["HH 'h", 'INVALID_DATETIME_PATTERN'],
    ['YYYY', 'INCONSISTENT_BEHAVIOR_CROSS_VERSION'],
  ])('%j writes %j', (pattern, expected) => {
    expect(outcome(() => datetimeFormatter(pattern, 'America/New_York')(instant))).toBe(expected);
  });

  test.each([
    ['yMMdd', '9870704', '0987-07-04 00:00:00'],
    ['d MMM y G', '15 MAR 44 bc', '-0043-03-15 00:00:00'],
    ['h a', '12 AM', '1970-01-01 00:00:00'],
    ['yyyy[-MM[-dd]]', '2024-07', '2024-07-01 00:00:00'],
    ['HH z', '12 JST', '1970-01-01 03:00:00'],
    ['yyyy-DDD', '2023-366', undefined],
    ['HH a', '13 AM', undefined],
    ['MM/dd', '7/04', undefined],
    ['yyyy', '2024 ', undefined],
  ])('%j reads %j as %j', (pattern, input, expected) => {
    const micros = datetimeParser(pattern, 'UTC')(input);
    expect(micros === undefined ? undefined : formatTimestamp(micros, 'UTC')).toBe(expected);
  });

  test('what a full pattern writes, it reads', () => {
    const pattern = 'd MMMM yyyy hh:mm:ss.SSSSSS a XXXXX';
    const [write, read] = [
      datetimeFormatter(pattern, 'Europe/Dublin'),
      datetimeParser(pattern, 'UTC'),
    ];
    fc.assert(fc.property(fc.maxSafeInteger(), (micros) => read(write(micros)) === micros));
  });
});

describe('intervals', () => {
  test('every interval round-trips through text', () => {
    const units = fc.subarray(['day', 'hour', 'minute', 'second'], { minLength: 1 });
    const property = fc.property(longs, fc.integer(), units, (micros, months, range) => {
      for (const value of [
        cast(exact(dayTimeType(), micros), dayTimeType(range[0], range.at(-1))),
        { type: yearMonthType(), value: months },
        { type: INTERVAL, value: [months, months >> 8, exact(BIGINT, micros).value] },
      ]) {
        expect(of(value.type, text(value))).toEqual(value);
      }
    });
    fc.assert(property, { numRuns: 300 });
  });

  test('scaling rounds half away from zero, and checks its range', () => {
    const months = of(yearMonthType(), '-0-5');
    expect(call('/', months, of(INT, 2)).value).toBe(-3);
    expect(call('*', of(DOUBLE, 0.5), months).value).toBe(-3);
    expect(outcome(() => call('/', months, of(DOUBLE, 0)))).toBe('INTERVAL_DIVIDED_BY_ZERO');
    expect(outcome(() => call('*', months, of(INT, 1e9)))).toBe('INTERVAL_ARITHMETIC_OVERFLOW');
  });

  test('a later field stays below the size of the one before', () => {
    expect(outcome(() => of(dayTimeType('hour', 'minute'), '100:60'))).toBe(
      'INVALID_INTERVAL_FORMAT',
    );
  });
});
