import { SparkSession } from 'firesteel';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

// `k` has one key with a third of the rows, and nulls. `s` is text with many values.
const table = (rows, seed) => `
  SELECT id, CASE WHEN id % 3 = 0 THEN 7 WHEN id % 101 != 0 THEN pmod(hash(id, ${seed}), 20000) END AS k,
    concat('text ', pmod(hash(id, ${seed + 1}), 15000)) AS s, id % 13 - 6 AS v
  FROM range(0, ${rows}, 1, 3)`;

const WITH = `WITH a AS (${table(40_000, 1)}), b AS (${table(15_000, 5)}),
  few AS (SELECT * FROM (${table(9_000, 9)}) WHERE k IS DISTINCT FROM 7 OR id < 12)`;

const joins = ['INNER', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI'].flatMap((type) => [
  `SELECT * FROM a ${type} JOIN b ON a.s = b.s`,
  `SELECT /*+ SHUFFLE_HASH(a) */ * FROM few ${type} JOIN a ON few.k = a.k AND few.v < a.v`,
  `SELECT * FROM (SELECT * FROM few WHERE id < 8) f ${type} JOIN a ON f.k - 40 > a.id OR f.s = a.s`,
]);

const frames = [
  'row_number() OVER w, rank() OVER w, dense_rank() OVER w, cume_dist() OVER w, ntile(7) OVER w',
  'lag(s, 5000) OVER w, lead(k) IGNORE NULLS OVER w, nth_value(s, 3) OVER w, sum(v) OVER w',
];

const IN_ANY_ORDER = [
  'SELECT DISTINCT s, v FROM a',
  'SELECT k, count(*), sum(v), avg(id), min(s), first(id), last(s) FROM a GROUP BY k',
  'SELECT s, collect_list(id), collect_set(v), median(id) FROM a GROUP BY s',
  'SELECT array(k, v), count(DISTINCT s), count(DISTINCT id) FROM a GROUP BY 1',
  'SELECT id, sum(r) FROM (SELECT id, rand(3) AS r FROM a) GROUP BY id',
  'SELECT s FROM a EXCEPT ALL SELECT s FROM b',
  'SELECT /*+ BROADCAST(b) */ a.s, count(*), sum(b.v) FROM a JOIN b USING (id) GROUP BY 1',
  'SELECT id FROM a WHERE k NOT IN (SELECT k FROM b)',
  'SELECT id FROM a WHERE k NOT IN (SELECT k FROM b WHERE k IS NOT NULL)',
  'SELECT id, v = 1 OR EXISTS (SELECT 1 FROM a WHERE a.k = few.k AND a.v > few.v) FROM few',
  'SELECT id, (SELECT s FROM a WHERE a.k = few.k AND a.id = few.id + 3) FROM few',
  ...joins,
  ...['', 'PARTITION BY k'].flatMap((partition) => [
    ...frames.map((calls) => `SELECT id, ${calls} FROM a WINDOW w AS (${partition} ORDER BY v, s)`),
    `SELECT id, max(s) OVER (${partition} ORDER BY id ROWS BETWEEN 3000 PRECEDING AND 2 FOLLOWING),
       sum(v) OVER (${partition} ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING),
       count(*) OVER (${partition} ORDER BY id RANGE BETWEEN 900 PRECEDING AND 70 FOLLOWING),
       avg(v) OVER (${partition}) FROM a`,
  ]),
];

const IN_ORDER = [
  'SELECT * FROM a ORDER BY k DESC NULLS FIRST',
  'SELECT * FROM a ORDER BY s, v DESC',
  'SELECT id, repeat(s, 9) FROM a ORDER BY array(v, k)',
];

let spark;
const expected = new Map();

function start(limit) {
  return SparkSession.builder.master('local[2]').config('spark.memory.limit', limit).getOrCreate();
}

/** The ids in order if that is fixed, and else a count and a sum of hashes. */
async function digest(sql) {
  if (IN_ORDER.includes(sql)) {
    return (await spark.sql(`${WITH} ${sql}`).collect()).map((row) => row.id).join();
  }
  const hashes = `SELECT hash(string(struct(*))) AS h FROM (${sql})`;
  return spark.sql(`${WITH} SELECT count(*), sum(h) FROM (${hashes})`).collect();
}

beforeAll(async () => {
  spark = start('1g');
  for (const sql of [...IN_ANY_ORDER, ...IN_ORDER]) expected.set(sql, await digest(sql));
  await spark.stop();
  spark = start('1m');
});

afterAll(() => spark.stop());

describe('with a tiny budget', () => {
  test.each([...IN_ANY_ORDER, ...IN_ORDER])('%s', async (sql) => {
    expect(await digest(sql)).toEqual(expected.get(sql));
  });

  test('one partition that is far too large is split on disk', async () => {
    spark.conf.set('spark.sql.shuffle.partitions', 1);
    for (const sql of [IN_ANY_ORDER[1], joins[9], IN_ORDER[2]]) {
      expect(await digest(sql)).toEqual(expected.get(sql));
    }
    spark.conf.unset('spark.sql.shuffle.partitions');
  });

  test('a scalar subquery whose rows lie in different chunks is an error', async () => {
    const sql = 'SELECT (SELECT s FROM a WHERE a.k = few.k AND a.id % 39000 = few.id) FROM few';
    await expect(digest(sql)).rejects.toMatchObject({ condition: 'SCALAR_SUBQUERY_TOO_MANY_ROWS' });
  });

  test('one giant group fails, and names the way out', async () => {
    await expect(digest('SELECT v > 9, collect_list(s) FROM a GROUP BY 1')).rejects.toThrow(
      /GROUP_TOO_LARGE.*approx_percentile/,
    );
  });
});
