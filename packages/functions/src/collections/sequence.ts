import { SparkError } from '@firesteel/base';
import {
  arrayType,
  dayTimeType,
  isIntegral,
  TIMESTAMP_NTZ,
  type DataType,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import { sqlTypeName, typeMismatch } from '../binding/errors';
import { typesOf } from '../binding/parameters';
import { commonType, isDatetime } from '../coercion/common-type';
import { addToTimestamp, intervalParts } from '../datetime/arithmetic';
import { DAY, daysOf, localTime } from '../datetime/micros';
import { zoneFor, type TimeZone } from '../datetime/time-zone';
import type { Argument, Environment, FunctionDefinition, ScalarBinding } from '../definition';
import { isInterval } from '../intervals/arithmetic';
import type { CalendarInterval } from '../intervals/text';
import { addExact, multiplyExact } from '../numbers/exact';
import { checkSize } from './elements';

/** The items from `start` to `stop`. `size` is about the distance between two, and has their sign. */
function progression(
  start: Exact,
  stop: Exact,
  size: number,
  at: (index: number) => Exact,
): Exact[] {
  if (start === stop) return [start];
  if (size === 0 || size > 0 !== stop > start) {
    const reason = 'The step of `sequence` must lead from its start towards its stop.';
    throw new SparkError('INVALID_PARAMETER_VALUE.STEP', reason);
  }
  checkSize('sequence', Math.floor((Number(stop) - Number(start)) / size) + 1);
  const items: Exact[] = [];
  for (let item = start; size > 0 ? item <= stop : item >= stop; item = at(items.length)) {
    items.push(item);
  }
  return items;
}

function integers(start: Exact, stop: Exact, step: Exact = stop < start ? -1 : 1): Exact[] {
  return progression(start, stop, Number(step), (i) => addExact(start, multiplyExact(step, i)));
}

const DAYS_IN_MONTH = 30;

/** Each is a multiple of the step from the start, so that a short month does not shift later ones. */
function instants(
  start: Exact,
  stop: Exact,
  step: CalendarInterval | undefined,
  zone: TimeZone,
): Exact[] {
  const [months, days, micros] = step ?? [0, stop < start ? -1 : 1, 0];
  const size = (months * DAYS_IN_MONTH + days) * DAY + Number(micros);
  return progression(start, stop, size, (i) =>
    addToTimestamp(start, [months * i, days * i, multiplyExact(micros, i)], zone),
  );
}

function dates(
  start: number,
  stop: number,
  step: CalendarInterval | undefined,
  zone: TimeZone,
): number[] {
  if (step?.[0] === 0 && step[1] === 0) {
    throw new SparkError(
      'INVALID_PARAMETER_VALUE.STEP',
      'A `sequence` of dates steps by at least a day.',
    );
  }
  return instants(localTime(start), localTime(stop), step, zone).map(daysOf);
}

function bindTemporal(
  type: DataType,
  step: DataType | undefined,
  environment: Environment,
): ScalarBinding {
  const zone = zoneFor(type.kind === 'date' ? TIMESTAMP_NTZ : type, environment);
  const parts = step && intervalParts(step);
  const walk = type.kind === 'date' ? dates : instants;
  return {
    inputs: step ? [type, type, step] : [type, type],
    returns: arrayType(type),
    run: (start: number, stop: number, by: Value) => walk(start, stop, parts?.(by), zone),
  };
}

function bindSequence(args: readonly Argument[], environment: Environment): ScalarBinding {
  const types = typesOf(args);
  const whole = commonType(types);
  if (whole && isIntegral(whole)) {
    return { inputs: types.map(() => whole), returns: arrayType(whole), run: integers };
  }
  const ends = commonType(types.slice(0, 2));
  const step = types[2]?.kind === 'void' ? dayTimeType() : types[2];
  if (ends && isDatetime(ends) && (!step || isInterval(step))) {
    return bindTemporal(ends, step, environment);
  }
  throw typeMismatch(
    'SEQUENCE_WRONG_INPUT_TYPES',
    '`sequence` takes integers, or two dates or timestamps and an interval, not ' +
      `${types.map(sqlTypeName).join(', ')}.`,
  );
}

export const sequence: FunctionDefinition = {
  kind: 'scalar',
  name: 'sequence',
  parameters: [{ name: 'start' }, { name: 'stop' }, { name: 'step', optional: true }],
  description:
    'The integers, dates or timestamps from `start` to `stop`, inclusive. The step is 1, or a ' +
    'day, towards `stop` unless it is given.',
  examples: [
    { sql: 'sequence(10, 0, -4)', result: '[10, 6, 2]' },
    {
      sql: "sequence(DATE '2024-01-31', DATE '2024-03-31', INTERVAL 1 MONTH)",
      result: '[2024-01-31, 2024-02-29, 2024-03-31]',
    },
  ],
  bind: bindSequence,
};
