/** The operators and functions that change or read a sign. */
import {
  DOUBLE,
  INT,
  INTERVAL,
  isFloating,
  type DataType,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import { scalar, type TypedKernel } from '../binding/declare';
import { integralRangeTest } from '../casts/numeric';
import { isAnsiInterval } from '../coercion/common-type';
import type { ScalarDefinition } from '../definition';
import { calendarInterval, checkInterval } from '../intervals/arithmetic';
import type { CalendarInterval } from '../intervals/text';
import { arithmeticOverflow } from '../numbers/errors';
import { absExact, negateExact } from '../numbers/exact';

const SIGNED = ['numeric', 'dayTime', 'yearMonth'] as const;

/** The least value of a two's complement type has no opposite. */
function changeSign(type: DataType, name: string, change: (value: Exact) => Exact): TypedKernel {
  if (type.kind === 'decimal') return { returns: type, run: change, infallible: true };
  if (isAnsiInterval(type) && name === '-') {
    return { returns: type, run: (value: Exact) => checkInterval(change(value), type) };
  }
  const fits = integralRangeTest(type.kind === 'yearMonth' ? INT : type);
  const run = (value: Exact): Exact => {
    const result = change(value);
    if (!fits(result)) throw arithmeticOverflow(`${name}(${value})`);
    return result;
  };
  return { returns: type, run };
}

function negateCalendar([months, days, micros]: CalendarInterval): CalendarInterval {
  return calendarInterval(0 - months, 0 - days, negateExact(micros));
}

export const signFunctions: readonly ScalarDefinition[] = [
  scalar({
    name: 'negative',
    aliases: ['unary-'],
    parameters: [{ name: 'value', type: [...SIGNED, INTERVAL] }],
    description: 'The opposite of a number or an interval. The same as `-value`.',
    examples: [{ sql: 'negative(2.50)', result: '-2.50' }],
    display: ([value], name) => (name === 'negative' ? `negative(${value})` : `(- ${value})`),
    bind({ inputs: [returns] }) {
      if (returns.kind === 'interval') return { returns, run: negateCalendar };
      if (isFloating(returns)) return { returns, run: (x: number) => -x, infallible: true };
      return changeSign(returns, '-', negateExact);
    },
  }),
  scalar({
    name: 'positive',
    parameters: [{ name: 'value', type: [...SIGNED, INTERVAL] }],
    description: 'A number or an interval as it is. The same as `+value`.',
    examples: [{ sql: 'positive(-3)', result: '-3' }],
    display: ([value]) => `(+ ${value})`,
    bind: ({ inputs: [returns] }) => ({ returns, run: (value: Value) => value, infallible: true }),
  }),
  scalar({
    name: 'abs',
    parameters: [{ name: 'value', type: SIGNED }],
    description: 'A number or an interval without its sign.',
    examples: [{ sql: 'abs(-2.50)', result: '2.50' }],
    bind: ({ inputs: [returns] }) =>
      isFloating(returns)
        ? { returns, run: Math.abs, infallible: true }
        : changeSign(returns, 'abs', absExact),
  }),
  scalar({
    name: 'signum',
    aliases: ['sign'],
    parameters: [{ name: 'value', type: [DOUBLE, 'dayTime', 'yearMonth'] }],
    description: '-1, 0 or 1, as a number or an interval is negative, zero or positive.',
    examples: [{ sql: 'signum(-0.003)', result: '-1.0' }],
    display: ([value], name) => `${name === 'sign' ? name : 'SIGNUM'}(${value})`,
    returns: DOUBLE,
    run: (value: Exact) => Math.sign(Number(value)),
    infallible: true,
  }),
];
