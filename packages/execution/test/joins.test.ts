import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inAnyOrder, useSession } from './support';

const { spark, rows, view } = useSession();

// Keys that are close together get a dense table, and far ones a hashed one.
const key = fc.constantFrom(null, -1, 0, 1, 2, 3, 2_000_000_000);
const table = fc.array(fc.tuple(key, fc.option(fc.nat(3), { nil: null })), { maxLength: 12 });

const equal = (a, b) => a !== null && a === b;
const less = (a, b) => a !== null && b !== null && a < b;
const CONDITIONS = {
  'a = c': ([a], [c]) => equal(a, c),
  'a <=> c': ([a], [c]) => a === c,
  'a = c AND b = d': ([a, b], [c, d]) => equal(a, c) && equal(b, d),
  'a = c AND b < d': ([a, b], [c, d]) => equal(a, c) && less(b, d),
  'string(a) = string(c)': ([a], [c]) => equal(a, c),
  'array(a) = array(c)': ([a], [c]) => a === c,
  'a * 1e0 = c * 1e0': ([a], [c]) => equal(a, c),
  'a * 100000000000000000BD = c * 100000000000000000BD': ([a], [c]) => equal(a, c),
  'a < c': ([a], [c]) => less(a, c),
};

function modelJoin(type, left, right, matches) {
  const pairs = left.flatMap((l) => right.filter((r) => matches(l, r)).map((r) => [...l, ...r]));
  const lonelyLeft = left.filter((l) => !right.some((r) => matches(l, r)));
  const lonelyRight = right.filter((r) => !left.some((l) => matches(l, r)));
  const paddedLeft = lonelyLeft.map((l) => [...l, null, null]);
  const paddedRight = lonelyRight.map((r) => [null, null, ...r]);
  return {
    INNER: pairs,
    LEFT: [...pairs, ...paddedLeft],
    RIGHT: [...pairs, ...paddedRight],
    FULL: [...pairs, ...paddedLeft, ...paddedRight],
    SEMI: left.filter((l) => !lonelyLeft.includes(l)),
    ANTI: lonelyLeft,
  }[type];
}

describe.each([
  ['a shared table', '256m'],
  ['a shuffle', '-1'],
])('with %s', (_, threshold) => {
  test.each(['INNER', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI'])('%s JOIN', async (type) => {
    spark.conf.set('spark.sql.autoBroadcastJoinThreshold', threshold);
    const condition = fc.constantFrom(...Object.keys(CONDITIONS));
    await fc.assert(
      fc.asyncProperty(table, table, condition, async (left, right, on) => {
        view('l', ['a', 'b'], left, 2);
        view('r', ['c', 'd'], right, 3);
        expect(inAnyOrder(await rows(`SELECT * FROM l ${type} JOIN r ON ${on}`))).toEqual(
          inAnyOrder(modelJoin(type, left, right, CONDITIONS[on])),
        );
      }),
      { numRuns: 15 },
    );
  });
});

test('NOT IN keeps a row only if no null leaves a doubt', async () => {
  await fc.assert(
    fc.asyncProperty(table, table, async (left, right) => {
      view('l', ['a', 'b'], left, 2);
      view('r', ['c', 'd'], right, 2);
      const kept = left.filter(([a]) => right.every(([c]) => a !== null && c !== null && a !== c));
      const result = await rows('SELECT * FROM l WHERE a NOT IN (SELECT c FROM r)');
      expect(inAnyOrder(result)).toEqual(inAnyOrder(kept));
    }),
    { numRuns: 25 },
  );
});

test('a join that multiplies rows gives them all, over several batches', async () => {
  const sql = `SELECT count(*), sum(x * y) FROM (
    SELECT a.id AS x, b.id AS y FROM range(700) a, range(300) b LIMIT 1000000)`;
  expect(await rows(sql)).toEqual([[210_000n, 244_650n * 44_850n]]);
});

test('keys that wrap around the filter of a join still match only their equals', async () => {
  const sql = `SELECT big.id * 67108864 AS k FROM range(-500, 500) big
    JOIN (SELECT id * 3 * 67108864 AS k FROM range(-1, 2)) small ON big.id * 67108864 = small.k
    ORDER BY k`;
  expect(await rows(sql)).toEqual([[-201326592n], [0n], [201326592n]]);
});

test('a scalar subquery with two rows is an error, correlated or not', async () => {
  const condition = 'SCALAR_SUBQUERY_TOO_MANY_ROWS';
  await expect(rows('SELECT (SELECT id FROM range(2))')).rejects.toMatchObject({ condition });
  await expect(
    rows('SELECT (SELECT b.id FROM range(4) b WHERE b.id % 2 = a.id) FROM range(1) a'),
  ).rejects.toMatchObject({ condition });
});
