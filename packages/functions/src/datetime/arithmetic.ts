/** `+` and `-` on dates and timestamps. */
import { SparkError } from '@firesteel/base';
import {
  DATE,
  dayTimeType,
  INT,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TINYINT,
  type DataType,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import type { TemporalRule } from '../arithmetic/operation';
import { expectStrictly, expectTypes } from '../binding/declare';
import { unexpectedType } from '../binding/errors';
import { castFunction } from '../casts/cast';
import { commonType, isDatetime } from '../coercion/common-type';
import type { Environment, ScalarBinding } from '../definition';
import { addIntervals, checkInterval, isInterval, swapped } from '../intervals/arithmetic';
import type { CalendarInterval } from '../intervals/text';
import {
  addExact,
  divideTruncated,
  multiplyExact,
  remainderExact,
  subtractExact,
} from '../numbers/exact';
import { addMonths } from './calendar';
import { checkDate, checkTimestamp, DAY, daysOf, localTime, timeOfDay } from './micros';
import { zoneFor, type TimeZone } from './time-zone';

type Sign = 1 | -1;

/** Months and days move the wall clock, so a day may be 23 or 25 hours. Time is then elapsed time. */
export function addToTimestamp(
  instant: Exact,
  [months, days, micros]: CalendarInterval,
  zone: TimeZone,
): Exact {
  let moved = instant;
  if (months !== 0) moved = moveDate(moved, zone, (date) => addMonths(date, months));
  if (days !== 0) moved = moveDate(moved, zone, (date) => date + days);
  return checkTimestamp(addExact(moved, micros));
}

function moveDate(instant: Exact, zone: TimeZone, move: (date: number) => number): Exact {
  const local = zone.toLocal(instant);
  const moved = checkTimestamp(localTime(move(daysOf(local)), timeOfDay(local)));
  return zone.toInstant(moved, zone.offsetAt(instant));
}

/** Returns a function that splits any kind of interval into months, days and time. */
export function intervalParts(type: DataType, sign: Sign = 1): (value: Value) => CalendarInterval {
  const signed = (part: Exact): number => multiplyExact(part, sign) as number;
  if (type.kind === 'yearMonth') return (months) => [signed(months as number), 0, 0];
  if (type.kind === 'dayTime') {
    return (value) => {
      const micros = multiplyExact(value as Exact, sign);
      return [0, divideTruncated(micros, DAY) as number, remainderExact(micros, DAY)];
    };
  }
  return (value) => {
    const [months, days, micros] = value as CalendarInterval;
    return [signed(months), signed(days), multiplyExact(micros, sign)];
  };
}

export const DAY_COUNT = [INT, SMALLINT, TINYINT];

/** Unlike most functions, these do not narrow a BIGINT or a fraction to a count of days. */
export function addDays(name: string, date: DataType, count: DataType, sign: Sign): ScalarBinding {
  if (count.kind !== 'string') expectStrictly(name, 1, count, DAY_COUNT);
  return {
    inputs: expectTypes(name, [{ type: date }, { type: count }], [DATE, DAY_COUNT]),
    returns: DATE,
    run: (days: number, amount: number) => checkDate(days + sign * amount),
  };
}

/** Whether adding the interval to a DATE gives a DATE. */
export function keepsDate(interval: DataType): boolean {
  return interval.kind !== 'dayTime' || interval.to === 'day';
}

function shiftDate(interval: DataType, sign: Sign): ScalarBinding {
  const split = intervalParts(interval, sign);
  const run = (date: number, value: Value): number => {
    const [months, days, micros] = split(value);
    if (micros !== 0 && interval.kind === 'interval') {
      throw new SparkError(
        'INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION',
        'An interval with hours, minutes or seconds cannot be added to a DATE. ' +
          'Cast the date to TIMESTAMP first.',
      );
    }
    return checkDate((months === 0 ? date : addMonths(date, months)) + days);
  };
  return { inputs: [DATE, interval], returns: DATE, run };
}

/** A STRING is read as a timestamp, and the result is text again. */
function shift(
  start: DataType,
  interval: DataType,
  sign: Sign,
  environment: Environment,
): ScalarBinding {
  if (start.kind === 'date' && keepsDate(interval)) return shiftDate(interval, sign);
  const [returns] = expectTypes(sign > 0 ? '+' : '-', [{ type: start }], ['anyTimestamp']);
  const [zone, split] = [zoneFor(returns, environment), intervalParts(interval, sign)];
  const run = (instant: Exact, value: Value): Exact => addToTimestamp(instant, split(value), zone);
  if (start.kind !== 'string') return { inputs: [returns, interval], returns, run };
  const parse = castFunction(STRING, TIMESTAMP, environment);
  const format = castFunction(TIMESTAMP, STRING, environment);
  return {
    inputs: [STRING, interval],
    returns: STRING,
    run: (text: string, value: Value) => format(run(parse(text) as Exact, value)),
  };
}

/** A year-month interval shifts only what is a date or timestamp already. */
function shifts(start: DataType, interval: DataType): boolean {
  return interval.kind === 'yearMonth' ? isDatetime(start) : isInterval(interval);
}

function addInOrder(
  left: DataType,
  right: DataType,
  environment: Environment,
): ScalarBinding | undefined {
  if (isDatetime(left) && right.kind === 'void') return shift(left, dayTimeType(), 1, environment);
  if (shifts(left, right)) return shift(left, right, 1, environment);
  if (left.kind !== 'date' || isInterval(right)) return undefined;
  expectStrictly('+', 1, right, DAY_COUNT);
  return addDays('+', left, right, 1);
}

export const addTemporal: TemporalRule = (left, right, environment) => {
  const sum = addIntervals(left, right, 1) ?? addInOrder(left, right, environment);
  if (sum) return sum;
  const reversed = addInOrder(right, left, environment);
  return reversed && swapped(reversed);
};

export const subtractTemporal: TemporalRule = (left, right, environment) => {
  const difference = addIntervals(left, right, -1);
  if (difference) return difference;
  if (shifts(left, right)) return shift(left, right, -1, environment);
  if (!isDatetime(left) && !isDatetime(right)) return undefined;
  const common = commonType([left, right]);
  if (common) return common.kind === 'date' ? DATE_DIFFERENCE : elapsed(common, environment);
  if (left.kind === 'date') return addDays('-', left, right, -1);
  const [index, other] = isDatetime(left) ? [1, right] : [0, left];
  throw unexpectedType('-', index, 'a date or a timestamp', other);
};

const DAYS = dayTimeType('day', 'day');

const DATE_DIFFERENCE: ScalarBinding = {
  inputs: [DATE, DATE],
  returns: DAYS,
  run: (end: number, start: number) => checkInterval(multiplyExact(end - start, DAY), DAYS),
};

/** The difference of the wall clock's readings, so that adding it back gives the end again. */
function elapsed(type: DataType, environment: Environment): ScalarBinding {
  const [zone, returns] = [zoneFor(type, environment), dayTimeType()];
  return {
    inputs: [type, type],
    returns,
    run: (end: Exact, start: Exact) =>
      checkInterval(subtractExact(zone.toLocal(end), zone.toLocal(start)), returns),
  };
}
