/** The binary arithmetic operators, and their `try_` forms. */
import { BIGINT, DOUBLE, isFloating, type DataType, type Exact } from '@firesteel/columnar';
import type { TypedKernel } from '../binding/declare';
import { addTemporal, subtractTemporal } from '../datetime/arithmetic';
import type { Example, ScalarDefinition } from '../definition';
import { divideInterval, divideIntervalsWhole, multiplyInterval } from '../intervals/arithmetic';
import { divideByZero, remainderByZero } from '../numbers/errors';
import { LEFT_AND_RIGHT } from '../predicates/logic';
import {
  addDecimals,
  divideDecimals,
  divideDecimalsWhole,
  multiplyDecimals,
  remainderOfDecimals,
} from './decimal';
import {
  divideLongs,
  integralOperator,
  positiveRemainderOfIntegers,
  remainderOfIntegers,
  type ExactOperator,
  type RingSymbol,
} from './integral';
import { operatorName } from './names';
import { bindOperation, bindTryOperation, type Operation } from './operation';

type DoubleOperator = (a: number, b: number) => number;

const DOUBLE_OPERATORS: Record<RingSymbol, DoubleOperator> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
};

function floating(type: DataType, operator: DoubleOperator): TypedKernel {
  const rounded: DoubleOperator = (a, b) => Math.fround(operator(a, b));
  return { returns: type, run: type.kind === 'float' ? rounded : operator };
}

function ring(symbol: RingSymbol): Pick<Operation, 'symbol' | 'plain'> {
  return {
    symbol,
    plain: (type) =>
      isFloating(type)
        ? { ...floating(type, DOUBLE_OPERATORS[symbol]), infallible: true }
        : { returns: type, run: integralOperator(symbol, type) },
  };
}

function divideDoubles(a: number, b: number): number {
  if (b === 0) throw divideByZero();
  return a / b;
}

function remainderOfDoubles(a: number, b: number): number {
  if (b === 0) throw remainderByZero();
  return a % b;
}

function positiveRemainderOfDoubles(a: number, b: number): number {
  const remainder = remainderOfDoubles(a, b);
  return remainder < 0 ? (remainder + b) % b : remainder;
}

function remainder(symbol: string, exact: ExactOperator, approximate: DoubleOperator): Operation {
  return {
    symbol,
    plain: (type) =>
      isFloating(type) ? floating(type, approximate) : { returns: type, run: exact },
    decimal: (left, right) => remainderOfDecimals(left, right, exact),
    divides: true,
  };
}

const ADD: Operation = {
  ...ring('+'),
  decimal: (left, right) => addDecimals(left, right, 1),
  temporal: addTemporal,
};
const SUBTRACT: Operation = {
  ...ring('-'),
  decimal: (left, right) => addDecimals(left, right, -1),
  temporal: subtractTemporal,
};
const MULTIPLY: Operation = { ...ring('*'), decimal: multiplyDecimals, temporal: multiplyInterval };
const DIVIDE: Operation = {
  symbol: '/',
  plain: ({ kind }) => ({
    returns: DOUBLE,
    run:
      kind === 'bigint'
        ? (a: Exact, b: Exact) => divideDoubles(Number(a), Number(b))
        : divideDoubles,
  }),
  decimal: divideDecimals,
  temporal: divideInterval,
  divides: true,
};
const DIVIDE_WHOLE: Operation = {
  symbol: 'div',
  plain: (type) => (isFloating(type) ? undefined : { returns: BIGINT, run: divideLongs }),
  decimal: divideDecimalsWhole,
  temporal: divideIntervalsWhole,
  usual: BIGINT,
  divides: true,
};
const REMAINDER = remainder('%', remainderOfIntegers, remainderOfDoubles);
const POSITIVE_REMAINDER = remainder(
  'pmod',
  positiveRemainderOfIntegers,
  positiveRemainderOfDoubles,
);

function operator(
  operation: Operation,
  description: string,
  ...examples: Example[]
): ScalarDefinition {
  return {
    kind: 'scalar',
    name: operation.symbol,
    parameters: LEFT_AND_RIGHT,
    description,
    examples,
    display: operatorName(operation.symbol),
    bind: (args, environment) => bindOperation(operation, args, environment),
  };
}

function tryForm(name: string, operation: Operation, args: string): ScalarDefinition {
  return {
    kind: 'scalar',
    name,
    parameters: LEFT_AND_RIGHT,
    description: `\`left ${operation.symbol} right\`, or null where that would fail.`,
    examples: [{ sql: `${name}(${args}) IS NULL`, result: 'true' }],
    bind: (operands, environment) => bindTryOperation(operation, operands, environment),
  };
}

export const binaryOperators: readonly ScalarDefinition[] = [
  operator(
    ADD,
    'Adds numbers or intervals, or moves a date or timestamp on. Overflow is an error.',
    { sql: '0.1 + 0.2', result: '0.3' },
    { sql: "DATE '2024-01-31' + INTERVAL 1 MONTH", result: '2024-02-29' },
  ),
  operator(
    SUBTRACT,
    'Subtracts numbers or intervals, moves a date or timestamp back, or gives the time between two.',
    { sql: '10 - 0.25', result: '9.75' },
    { sql: "DATE '2024-03-01' - DATE '2024-02-01'", result: "INTERVAL '29' DAY" },
  ),
  operator(MULTIPLY, 'Multiplies numbers, or an interval by a number.', {
    sql: '1.25 * 4',
    result: '5.00',
  }),
  operator(DIVIDE, 'Divides a number or an interval. Integers give a DOUBLE. Zero is an error.', {
    sql: '9 / 4',
    result: '2.25',
  }),
  operator(DIVIDE_WHOLE, 'Divides, and drops the fraction. The result is a BIGINT.', {
    sql: '-9 div 4',
    result: '-2',
  }),
  {
    ...operator(REMAINDER, 'The remainder of a division, with the sign of `left`.', {
      sql: '-9 % 4',
      result: '-1',
    }),
    aliases: ['mod'],
  },
  operator(POSITIVE_REMAINDER, 'The remainder of a division, made positive if `right` is.', {
    sql: 'pmod(-9, 4)',
    result: '3',
  }),
  tryForm('try_add', ADD, '127Y, 1Y'),
  tryForm('try_subtract', SUBTRACT, '-2000000000, 2000000000'),
  tryForm('try_multiply', MULTIPLY, '100000, 100000'),
  tryForm('try_divide', DIVIDE, '9, 0'),
  tryForm('try_mod', REMAINDER, '9, 0'),
];
