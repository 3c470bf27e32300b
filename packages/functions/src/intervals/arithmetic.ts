/** Arithmetic whose result is an interval, or a ratio of two. */
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  dayTimeType,
  DOUBLE,
  INTERVAL,
  isFloating,
  yearMonthType,
  type DataType,
  type Exact,
} from '@firesteel/columnar';
import { divideLongs, type ExactOperator } from '../arithmetic/integral';
import type { TemporalRule } from '../arithmetic/operation';
import { expectTypes } from '../binding/declare';
import { commonType, decimalFor, isAnsiInterval } from '../coercion/common-type';
import { DAY } from '../datetime/micros';
import type { ScalarBinding } from '../definition';
import {
  addExact,
  divideRounded,
  exactFromDouble,
  fitsInt,
  fitsLong,
  multiplyExact,
  powerOfTen,
} from '../numbers/exact';
import { arithmeticOverflow } from '../numbers/errors';
import type { CalendarInterval } from './text';

export function isInterval(type: DataType): boolean {
  return isAnsiInterval(type) || type.kind === 'interval';
}

function intervalOverflow(): never {
  throw new SparkError(
    'INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION',
    'The result is too long for an interval, which holds up to 178,956,970 years ' +
      'or 106,751,991 days.',
  );
}

function dividedByZero(): never {
  throw new SparkError(
    'INTERVAL_DIVIDED_BY_ZERO',
    'An interval is divided by zero. Use `try_divide` to get NULL instead.',
  );
}

export function checkInterval(value: Exact, { kind }: DataType): Exact {
  return (kind === 'yearMonth' ? fitsInt(value) : fitsLong(value)) ? value : intervalOverflow();
}

export function calendarInterval(months: Exact, days: Exact, micros: Exact): CalendarInterval {
  if (fitsInt(months) && fitsInt(days) && fitsLong(micros)) return [months, days, micros];
  throw arithmeticOverflow('arithmetic on a calendar interval');
}

/** For two intervals of one kind, or one and a NULL. `sign` is -1 to subtract. */
export function addIntervals(
  left: DataType,
  right: DataType,
  sign: 1 | -1,
): ScalarBinding | undefined {
  const returns = commonType([left, right]);
  if (!returns || !isInterval(returns)) return undefined;
  const add: ExactOperator = (a, b) => addExact(a, multiplyExact(b, sign));
  const run = isAnsiInterval(returns)
    ? (a: Exact, b: Exact) => checkInterval(add(a, b), returns)
    : (a: CalendarInterval, b: CalendarInterval) =>
        calendarInterval(add(a[0], b[0]), add(a[1], b[1]), add(a[2], b[2]));
  return { inputs: [returns, returns], returns, run };
}

/** Swaps the operands of a binding. */
export function swapped(binding: ScalarBinding): ScalarBinding {
  const run: ScalarBinding['run'] = (a, b) => binding.run(b, a);
  return { ...binding, inputs: binding.inputs.toReversed(), run };
}

function roundToExact(value: number): Exact {
  if (!Number.isFinite(value)) intervalOverflow();
  return exactFromDouble(Math.sign(value) * Math.round(Math.abs(value)));
}

function scaleInterval(interval: DataType, number: DataType, symbol: '*' | '/'): ScalarBinding {
  const isCalendar = interval.kind === 'interval';
  const operands = [{ type: interval }, { type: number }];
  const inputs = expectTypes(symbol, operands, ['any', isCalendar ? DOUBLE : 'numeric']);
  const approximate = (a: Exact, b: number): number =>
    symbol === '*' ? Number(a) * b : Number(a) / (b === 0 ? dividedByZero() : b);
  if (isCalendar) return { inputs, returns: INTERVAL, run: scaleCalendar(approximate) };
  const returns = interval.kind === 'yearMonth' ? yearMonthType() : dayTimeType();
  const one = powerOfTen(decimalFor(inputs[1]).scale);
  const scale: ExactOperator = (a, b) => {
    if (isFloating(inputs[1])) return roundToExact(approximate(a, b as number));
    if (symbol === '*') return divideRounded(multiplyExact(a, b), one);
    return b === 0 ? dividedByZero() : divideRounded(multiplyExact(a, one), b);
  };
  return { inputs, returns, run: (a: Exact, b: Exact) => checkInterval(scale(a, b), returns) };
}

/** A fraction of a month is dropped, and one of a day becomes time. */
function scaleCalendar(
  scale: (part: Exact, by: number) => number,
): (interval: CalendarInterval, by: number) => CalendarInterval {
  return (interval, by) => {
    const [months, days, micros] = interval.map((part) => scale(part, by));
    const time = micros + (days - Math.trunc(days)) * DAY;
    return calendarInterval(Math.trunc(months) + 0, Math.trunc(days) + 0, roundToExact(time));
  };
}

export const multiplyInterval: TemporalRule = (left, right) => {
  if (isInterval(left)) return scaleInterval(left, right, '*');
  return isInterval(right) ? swapped(scaleInterval(right, left, '*')) : undefined;
};

export const divideInterval: TemporalRule = (left, right) =>
  isInterval(left) ? scaleInterval(left, right, '/') : undefined;

export const divideIntervalsWhole: TemporalRule = (left, right) => {
  const type = commonType([left, right]);
  if (!type || !isAnsiInterval(type)) return undefined;
  return { inputs: [type, type], returns: BIGINT, run: divideLongs };
};
