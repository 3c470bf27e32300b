import { expect, test } from 'vitest';
import { mayHold, sizeOf, summarizeSizes } from '../src/partition-sizes';

test('few partitions are reported exactly', () => {
  const sizes = summarizeSizes(
    new Map([
      [3, 10],
      [5, 70],
    ]),
  );
  expect([3, 4, 5].map((partition) => sizeOf(sizes, partition))).toEqual([10, 0, 70]);
  expect([3, 4].map((partition) => mayHold(sizes, partition))).toEqual([true, false]);
});

test('of many, the report is short, shows skew, and calls none empty', () => {
  const exact = new Map(Array.from({ length: 10_000 }, (_, partition) => [partition, 100]));
  const sizes = summarizeSizes(exact.set(7777, 1e9).set(9999, 1));
  expect(sizes.listed.size).toBe(200);
  expect([0, 5000, 7777].map((partition) => sizeOf(sizes, partition))).toEqual([100, 100, 1e9]);
  expect([...exact.keys()].every((partition) => mayHold(sizes, partition))).toBe(true);
});
