import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { useSession } from './support';

const { spark, rows, view } = useSession();

describe('aggregation', () => {
  test('merges the groups of partial aggregations that started afresh', async () => {
    const sql = `SELECT count(*), min(n), max(n), sum(total) FROM (
      SELECT id % 150000 AS k, count(*) AS n, sum(id) AS total FROM range(0, 600000, 1, 2) GROUP BY k)`;
    expect(await rows(sql)).toEqual([[150_000n, 4n, 4n, 179_999_700_000n]]);
  });

  test('puts NaNs, both zeros and nulls in one group each', async () => {
    const sql = `SELECT x, count(*) FROM (
      SELECT double(elt(int(id % 4) + 1, 'NaN', '0.0', '-0.0', NULL)) AS x FROM range(0, 8, 1, 3))
      GROUP BY x ORDER BY x`;
    expect(await rows(sql)).toEqual([
      [null, 2n],
      [0, 4n],
      [NaN, 2n],
    ]);
  });

  test('shows a zero inside a key without its sign', async () => {
    const sql =
      'SELECT DISTINCT string(k) FROM (SELECT DISTINCT array(x) k FROM VALUES (-0.0D), (0.0D) t(x))';
    expect(await rows(sql)).toEqual([['[0.0]']]);
  });

  test('tells apart integers that share their nearest double', async () => {
    const sql = `SELECT 9007199254740992 + id % 2 AS k, count(*) FROM range(0, 5, 1, 2)
      GROUP BY k ORDER BY k DESC`;
    expect(await rows(sql)).toEqual([
      [9007199254740993n, 2n],
      [9007199254740992n, 3n],
    ]);
  });

  test('gives one row for no input, and none if there are keys', async () => {
    const input = 'range(0, 9, 1, 3) WHERE id > 9';
    expect(await rows(`SELECT count(*), sum(id) FROM ${input}`)).toEqual([[0n, null]]);
    expect(await rows(`SELECT count(*) FROM ${input} GROUP BY id`)).toEqual([]);
  });
});

describe('sorting', () => {
  const scrambled = '(SELECT int(id * 7919 % 100003) AS x FROM range(0, 100003, 1, 3))';

  test('orders a large input across range partitions', async () => {
    const sorted = spark.sql(`SELECT x FROM ${scrambled} ORDER BY x DESC`).toRDD();
    expect(await sorted.getNumPartitions()).toBeGreaterThan(1);
    const values = (await sorted.collect()).map(({ x }) => x);
    expect(values).toEqual(Array.from({ length: 100003 }, (_, i) => 100002 - i));
  });

  test('top-k agrees with a full sort', async () => {
    const sql = `SELECT x FROM ${scrambled} ORDER BY x % 10, x DESC LIMIT 3 OFFSET 2`;
    expect(await rows(sql)).toEqual([[99980], [99970], [99960]]);
  });

  test('a limit takes the first rows, whichever partitions they are in', async () => {
    const sql = 'SELECT int(id) FROM range(0, 20, 1, 10) LIMIT 4 OFFSET 3';
    expect(await rows(sql)).toEqual([[3], [4], [5], [6]]);
  });
});

test('window frames agree with a plain loop', async () => {
  const values = fc.array(fc.option(fc.nat(40), { nil: null }), { maxLength: 400, size: 'max' });
  const offset = fc.integer({ min: -300, max: 300 });
  const bound = (n) => `${Math.abs(n)} ${n < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
  const sum = (some) => some.reduce((all, x) => (x === null ? all : (all ?? 0) + x), null);
  await fc.assert(
    fc.asyncProperty(values, offset, offset, async (xs, a, b) => {
      const [from, to] = [Math.min(a, b), Math.max(a, b)];
      const frame = `BETWEEN ${bound(from)} AND ${bound(to)}`;
      view(
        't',
        ['i', 'x'],
        xs.map((x, i) => [i, x]),
        2,
      );
      const result = await rows(`SELECT int(sum(x) OVER (ORDER BY i ROWS ${frame})),
        int(sum(x) OVER (ORDER BY x * 10 RANGE ${frame})) FROM t ORDER BY i`);
      const near = (x) => (y) => x !== null && 10 * (y - x) >= from && 10 * (y - x) <= to;
      expect(result).toEqual(
        xs.map((x, i) => [
          sum(xs.filter((_, j) => j - i >= from && j - i <= to)),
          sum(xs.filter(near(x))),
        ]),
      );
    }),
    { numRuns: 15 },
  );
});

describe('generated code', () => {
  test('does not evaluate what a guard excludes', async () => {
    const sql = `SELECT CASE WHEN id <> 0 THEN 6 div id END, id = 0 OR 6 div id > 3,
      coalesce(id, 1 div 0), nullif(id, 0) + 6 div id FROM range(2)`;
    expect(await rows(sql)).toEqual([
      [null, true, 0n, null],
      [6n, true, 1n, 7n],
    ]);
  });

  test('reports where in the query a row failed', async () => {
    const error = await rows('SELECT id + 1,\n  6 div id FROM range(2)').catch((e) => e);
    expect(error.condition).toBe('DIVIDE_BY_ZERO');
    expect(error.message).toContain('At line 2');
  });

  test('takes any text as a name or a literal', async () => {
    const text = `'); throw 1; /* " \${x} \\ \u2028`;
    const sql = `SELECT concat(:text, id) AS \`${text}\` FROM range(1) WHERE string(id) <> :text`;
    expect(await spark.sql(sql, { text }).collect()).toEqual([{ [text]: `${text}0` }]);
  });

  test('gives the same results when it is cut into several functions', async () => {
    const many = (text) => Array.from({ length: 150 }, (_, i) => text(i));
    const x = 'nullif(id, 2)';
    const [any, branches] = [
      many((i) => `${x} * ${i + 2} = 151`),
      many((i) => `WHEN ${x} * 149 = ${i} THEN 'b${i}'`),
    ];
    expect(
      await rows(
        `SELECT ${any.join(' OR ')}, CASE ${branches.join(' ')} ELSE 'none' END FROM range(4)`,
      ),
    ).toEqual([
      [false, 'b0'],
      [true, 'b149'],
      [null, 'none'],
      [false, 'none'],
    ]);
    expect(await rows(`SELECT ${many((i) => `string(${x} + ${i})`)} FROM range(1, 3)`)).toEqual([
      many((i) => String(i + 1)),
      many(() => null),
    ]);
    expect(
      await rows(`SELECT ${many((i) => `int(sum(${x} + ${i}))`)} FROM range(0, 4, 1, 2)`),
    ).toEqual([many((i) => 4 + 3 * i)]);
  });

  test('follows three-valued logic in IN', async () => {
    const sql = `SELECT id IN (1, NULL), id NOT IN (1, nullif(id + 1, 3)) FROM range(3)`;
    expect(await rows(sql)).toEqual([
      [null, true],
      [true, false],
      [null, null],
    ]);
  });
});

test('a query is RDD operations', async () => {
  const frame = spark.sql('SELECT id % 3, count(*) FROM range(0, 9, 1, 2) WHERE id > 1 GROUP BY 1');
  const lineage = await frame.toRDD().toDebugString();
  expect(lineage).toMatch(/final aggregate[^]*shuffle by hash[^]*filter > .*partial aggregate/);
});
