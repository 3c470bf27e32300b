/** The optimizer and generated code trust what a binding promises. These tests hold kernels to it. */
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  dayTimeType,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  INTERVAL,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  toExact,
  typeName,
  VOID,
  yearMonthType,
  type DataType,
} from '@firesteel/columnar';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bindCast, canCast, FUNCTION_GROUPS, invoke, type Kernel } from '../src';
import { cast, environment, type Typed } from './support/kernels';

const ints = (bits: number) => [0, 1, -1, 12, 2 ** (bits - 1) - 1, -(2 ** (bits - 1))];
const LONGS = [...ints(32), 2 ** 53 - 1, -(2n ** 53n), 2n ** 63n - 1n, -(2n ** 63n)];
const DOUBLES = [0, -0, 0.5, -0.25, 7, 2 ** 63, -(2 ** 100), Infinity, -Infinity, NaN];
const TEXTS = ['', '-0', '1.5', 'year', 'hour', 'Fri', 'UTC', '2024-02-29', 'y z', '99', '#.0E0'];

const SAMPLES: [DataType, unknown[]][] = [
  [VOID, [null]],
  [BOOLEAN, [true, false]],
  [TINYINT, ints(8)],
  [SMALLINT, ints(16)],
  [INT, ints(32)],
  [BIGINT, LONGS],
  [FLOAT, DOUBLES],
  [DOUBLE, [...DOUBLES, Number.MAX_VALUE, Number.MIN_VALUE]],
  [decimalType(3, 2), [0, -1, 50, 999, -999]],
  [decimalType(38, 0), [...LONGS, 10n ** 38n - 1n]],
  [decimalType(38, 38), [...LONGS, 1n - 10n ** 38n]],
  [STRING, TEXTS],
  [BINARY, [new Uint8Array([0, 255])]],
  [DATE, ints(32)],
  [TIMESTAMP, LONGS],
  [TIMESTAMP_NTZ, LONGS],
  [yearMonthType(), ints(32)],
  [dayTimeType(), LONGS],
  [dayTimeType('day', 'day'), [0, -86_400e6]],
  [
    INTERVAL,
    [
      [0, 0, 0],
      [-1, 2 ** 31 - 1, 0],
      [1, -1, -(2n ** 63n)],
    ],
  ],
];
const VALUES = SAMPLES.flatMap(([type, values]) =>
  values.map((value) => ({ type, value }) as Typed),
);

const BITS = { tinyint: 8, smallint: 16, int: 32, date: 32, yearMonth: 32 };

function isInteger(value, limit: bigint) {
  const isWhole = typeof value === 'bigint' || Number.isSafeInteger(value);
  return isWhole && Object.is(toExact(BigInt(value)), value) && value >= -limit && value < limit;
}

/** Whether the value is in range for the type, and has its one form: no -0, no small `bigint`. */
function isOfType(value, type: DataType) {
  switch (type.kind) {
    case 'boolean':
    case 'string':
      return typeof value === type.kind;
    case 'binary':
      return value instanceof Uint8Array;
    case 'double':
      return typeof value === 'number';
    case 'float':
      return Object.is(Math.fround(value), value);
    case 'decimal':
      return isInteger(value, 10n ** BigInt(type.precision));
    case 'interval':
      return [INT, INT, BIGINT].every((part, index) => isOfType(value[index], part));
    default:
      return isInteger(value, 2n ** BigInt((BITS[type.kind] ?? 64) - 1));
  }
}

/** Undefined in place of a `SparkError`. */
function attempt<T>(compute: () => T) {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SparkError) return undefined;
    throw error;
  }
}

function findBreach(kernel: Kernel, args: Typed[], returns: DataType) {
  const [types, values] = [args.map(({ type }) => type), args.map(({ value }) => value)];
  const result = attempt(() => invoke(kernel, types, values));
  if (result === undefined) return kernel.infallible && 'threw';
  if (result !== null) return !isOfType(result, returns) && `gave ${result}`;
  const mayBeNull = kernel.returnsNull || kernel.takesNulls || values.includes(null);
  return (!mayBeNull || kernel.neverNull) && 'gave null';
}

const describeValue = ({ type, value }: Typed) => `${value} as ${typeName(type)}`;

test('every cast keeps its promises', () => {
  const breaches = VALUES.flatMap((from) =>
    SAMPLES.filter(([to]) => canCast(from.type, to)).flatMap(([to]) =>
      (['ansi', 'try'] as const).flatMap((mode) => {
        const breach = findBreach(bindCast(from.type, to, mode, environment), [from], to);
        return breach ? [`${describeValue(from)} to ${typeName(to)} ${breach}`] : [];
      }),
    ),
  );
  expect(breaches).toEqual([]);
});

const GROUPS = ['Arithmetic', 'Conversions', 'Math and bits', 'Dates, times and intervals'];
const CALLS = 150;

test.each(GROUPS)('every scalar function under "%s" keeps its promises', (group) => {
  const breaches: string[] = [];
  for (const definition of FUNCTION_GROUPS[group]) {
    if (definition.kind !== 'scalar') continue;
    const { name, parameters } = definition;
    const bind = (args: Typed[]) =>
      definition.bind(
        args.map(({ type, value }) => ({ type, constant: { value } })),
        environment,
      );
    const lists = fc.array(fc.constantFrom(...VALUES), {
      minLength: parameters.filter((each) => !each.optional || each.default).length,
      maxLength: parameters.length,
    });
    for (const given of fc.sample(lists, CALLS * Math.min(parameters.length, 3) ** 2 + 1)) {
      const first = attempt(() => bind(given));
      const args = first && attempt(() => given.map((each, i) => cast(each, first.inputs[i])));
      const binding = args && attempt(() => bind(args));
      if (!binding) continue;
      expect(binding.inputs).toEqual(first.inputs);
      const breach = findBreach(binding, args, binding.returns);
      if (breach) breaches.push(`${name}(${args.map(describeValue).join(', ')}) ${breach}`);
    }
  }
  expect(breaches).toEqual([]);
});

test.for(['/', 'div', '%', 'pmod'])('%s by a constant other than 0 or -1 cannot fail', (name) => {
  const operator = FUNCTION_GROUPS.Arithmetic.find((each) => each.name === name);
  const bind = (value?: number) => {
    const constant = value === undefined ? undefined : { value };
    return operator.bind([{ type: BIGINT }, { type: BIGINT, constant }], environment);
  };
  expect([7, 0, -1, undefined].filter((value) => bind(value).infallible)).toEqual([7]);
});
