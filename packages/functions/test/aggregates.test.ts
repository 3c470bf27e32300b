import {
  BIGINT,
  vectorOf,
  comparatorFor,
  decimalType,
  DOUBLE,
  STRING,
  toExact,
  Utf8,
  valueAt,
  type DataType,
  type Value,
} from '@firesteel/columnar';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findFunction, type AggregateDefinition, type Argument } from '../src';
import { environment } from './support/kernels';

/** Aggregates each run of rows apart, and merges the states after a trip through vectors. */
function aggregated(name: string, args: Argument[], runs: Value[][][]) {
  const binding = (findFunction(name) as AggregateDefinition).bind(args, environment, {});
  const GROUP = 2;
  const start = () => {
    const accumulator = binding.create();
    accumulator.resize(GROUP + 1);
    return accumulator;
  };
  const asPassed = (value: Value) =>
    binding.takesUtf8 && typeof value === 'string' ? Utf8.from(value) : value;
  const total = start();
  for (const rows of runs) {
    const partial = start();
    for (const row of rows) partial.update(GROUP, ...(row.map(asPassed) as never[]));
    const parts = binding.state.map((type, part) =>
      valueAt(vectorOf(type, [partial.save(GROUP, part)]), 0),
    );
    total.merge(GROUP, ...(parts as never[]));
  }
  return total.result(GROUP);
}

function ofValues(name: string, type: DataType, runs: Value[][]) {
  return aggregated(
    name,
    [{ type }],
    runs.map((run) => run.map((value) => [value])),
  );
}

function runsOf<T>(value: fc.Arbitrary<T>) {
  return fc.array(fc.array(value, { maxLength: 8 }), { maxLength: 4 });
}

const LIMIT = 10n ** 38n;
const wideIntegers = fc
  .oneof(fc.bigInt(1n - LIMIT, LIMIT - 1n), fc.bigInt(-(2n ** 54n), 2n ** 54n), fc.bigInt(-9n, 9n))
  .map(toExact);

test('a sum is exact, and only the final total must fit', () => {
  fc.assert(
    fc.property(runsOf(wideIntegers), (runs) => {
      const total = runs.flat().reduce((sum: bigint, value) => sum + BigInt(value), 0n);
      const fits = runs.flat().length > 0 && total < LIMIT && total > -LIMIT;
      expect(ofValues('try_sum', decimalType(38, 0), runs)).toBe(fits ? toExact(total) : null);
    }),
  );
});

test('an average of decimals rounds half away from zero', () => {
  const zeros = Array(31).fill(0);
  expect(ofValues('avg', decimalType(5, 0), [[1], zeros])).toBe(313);
  expect(ofValues('avg', decimalType(5, 0), [zeros, [-1]])).toBe(-313);
});

test.for([
  ['decimals', decimalType(38, 0), wideIntegers],
  ['doubles', DOUBLE, fc.double().map((value) => value + 0)],
  ['strings', STRING, fc.string({ unit: 'binary', maxLength: 40 })],
] as const)('min and max of %s are the ends of the sorted values', ([, type, values]) => {
  fc.assert(
    fc.property(runsOf<Value>(values), (runs) => {
      const sorted = runs.flat().sort(comparatorFor(type));
      expect(ofValues('min', type, runs)).toBe(sorted.at(0) ?? null);
      expect(ofValues('max', type, runs)).toBe(sorted.at(-1) ?? null);
    }),
  );
});

test.for(['count', 'first', 'last', 'bit_xor', 'collect_list', 'collect_set', 'mode', 'median'])(
  '%s does not depend on where the rows are split',
  (name) => {
    fc.assert(
      fc.property(runsOf(fc.integer({ min: -5, max: 5 })), (runs) => {
        expect(ofValues(name, BIGINT, runs)).toEqual(ofValues(name, BIGINT, [runs.flat()]));
      }),
      { numRuns: 30 },
    );
  },
);

test.for(['var_samp', 'skewness', 'kurtosis', 'covar_pop', 'regr_intercept', 'regr_syy'])(
  'merged moments give the %s of one pass',
  (name) => {
    const args = findFunction(name)!.parameters.map(() => ({ type: DOUBLE }));
    const rows = Array.from({ length: 30 }, (_, i) => [(i * i) % 17, i / 3]);
    const merged = aggregated(name, args, [
      [],
      rows.slice(0, 4),
      rows.slice(4, 25),
      rows.slice(25),
    ]);
    expect(merged).toBeCloseTo(aggregated(name, args, [rows]) as number, 10);
  },
);

test('an approximate percentile stays within its accuracy across merges', () => {
  const [size, accuracy] = [60_000, 100];
  const runs = [0, 1, 2].map((run) =>
    Array.from({ length: size / 3 }, (_, i) => [((3 * i + run) * 7919) % size]),
  );
  const args = [
    { type: BIGINT },
    { type: DOUBLE, constant: { value: 0.3 } },
    { type: BIGINT, constant: { value: accuracy } },
  ];
  const found = aggregated('percentile_approx', args, runs) as number;
  expect(Math.abs(found - 0.3 * size)).toBeLessThanOrEqual(size / accuracy);
});
