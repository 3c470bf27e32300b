import * as C from '@firesteel/columnar';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortBatch } from '../src/operators/radix-sort';
import { rangesOf } from '../src/operators/ranges';

const few = (...values) => fc.constantFrom(...values);
const prefixed = (prefix) =>
  fc.string({ unit: few('a', 'é', '\0', '😀'), maxLength: 4 }).map((s) => prefix + s);
const COLUMNS = [
  [C.BOOLEAN, fc.boolean()],
  [C.INT, fc.oneof(fc.integer(), few(-1, 0, 1))],
  [C.DOUBLE, fc.oneof(fc.double(), few(NaN, -0, 0, Infinity, -1, -1 - 2 ** -52))],
  [C.BIGINT, fc.oneof(fc.maxSafeInteger(), few(2 ** 40, 2 ** 40 + 1))],
  [C.BIGINT, few(-3, 2n ** 62n, 2n ** 62n + 1n, -(2n ** 62n), -(2n ** 62n) - 1n)],
  [C.STRING, prefixed('')],
  [C.STRING, prefixed('a long start that all of them share')],
  [C.arrayType(C.INT), fc.array(few(0, 1), { maxLength: 2 })],
];

test('sorts and ranges agree with a stable sort by comparison', () => {
  const key = fc.record({
    column: few(...COLUMNS),
    descending: fc.boolean(),
    nullsFirst: fc.boolean(),
  });
  const cases = fc.array(key, { minLength: 1, maxLength: 3 }).chain((keys) => {
    const row = fc.tuple(...keys.map(({ column }) => fc.option(column[1], { nil: null })));
    return fc.tuple(fc.constant(keys), fc.array(row, { maxLength: 700, size: 'max' }));
  });
  fc.assert(
    fc.property(cases, ([keys, values]) => {
      const order = keys.map(({ column, ...rest }, index) => ({ ...rest, index, type: column[0] }));
      const rows = values.map((row, number) => [...row, number]);
      const compareBy = (a, b, { index, type, descending, nullsFirst }) => {
        const isReversed = a[index] === null || b[index] === null ? !nullsFirst : descending;
        return C.comparatorFor(type)(a[index], b[index]) * (isReversed ? -1 : 1);
      };
      const expected = rows.toSorted((a, b) =>
        order.reduce((found, by) => found || compareBy(a, b, by), 0),
      );
      const batch = C.batchOf([...order.map(({ type }) => type), C.INT], rows);
      expect(C.valuesOf(sortBatch(batch, order).columns.at(-1))).toEqual(
        expected.map((row) => row.at(-1)),
      );

      const bounds = expected.filter((_, place) => place % 90 === 80);
      const types = order.map(({ type }) => type);
      const isBefore = (a, b) => order.reduce((found, by) => found || compareBy(a, b, by), 0) < 0;
      expect([...rangesOf(batch, order, C.batchOf(types, bounds))]).toEqual(
        rows.map((row) => bounds.filter((bound) => isBefore(bound, row)).length),
      );
    }),
    { numRuns: 150 },
  );
});
