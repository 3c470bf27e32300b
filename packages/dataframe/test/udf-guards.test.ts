import { functions as F } from 'firesteel';
import { describe, expect, test } from 'vitest';
import { startSession, tuplesOf } from './support/session';

const spark = startSession();

// `x` is odd in just the rows where `ok` is not true, and `even` throws for those.
const rows = Array.from({ length: 12 }, (_, x) => [
  x,
  x % 2 === 0 || (x % 4 === 1 ? false : null),
  x % 3,
]);
spark.createDataFrame(rows, 'x INT, ok BOOLEAN, g INT').createOrReplaceTempView('t');
spark
  .createDataFrame(
    [
      [0, 0],
      [2, 2],
      [4, 4],
    ],
    'y INT, z INT',
  )
  .createOrReplaceTempView('evens');

spark.sql('SELECT CAST(id % 6 AS INT) x FROM range(200000)').createOrReplaceTempView('large');

function even(x) {
  if (x % 2 === 1) throw new Error('an excluded row');
  return x;
}
spark.udf.register('now', even, 'int');
spark.udf.register('later', async (x) => even(x), 'int');
spark.udtf.register('rows_of', (x) => [even(x)], 'v INT');
spark.udf.register(
  'total',
  F.udaf({ zero: () => 0, reduce: (sum, x) => sum + even(x), merge: (a, b) => a + b }, 'bigint'),
);

const manyTests = Array.from({ length: 120 }, (_, i) => `x * ${i + 1} >= 0`).join(' AND ');

/** Each must give what it gives with `f(x)` as plain `x`. */
const QUERIES = [
  'SELECT f(x) FROM t WHERE ok',
  'SELECT x FROM t WHERE ok AND f(x) > 2',
  'SELECT x FROM (SELECT * FROM t WHERE ok) WHERE f(x) > 2 AND g > 0',
  `SELECT x FROM t WHERE ok AND f(x) > 2 AND ${manyTests}`,
  'SELECT x FROM t WHERE x % 2 = 1 OR f(x) > 2',
  'SELECT x FROM t WHERE (x % 2 = 0 AND f(x) > 2 AND g = 0) OR (x % 4 = 0 AND f(x) > 2)',
  'SELECT CASE WHEN ok THEN f(x) END, if(ok, f(x), -1), coalesce(nullif(x % 2, 0), f(x)) FROM t',
  'SELECT CASE WHEN x % 2 = 1 THEN 0 WHEN f(x) > 4 THEN f(x + 2) ELSE f(f(x)) END FROM t',
  'SELECT v FROM (SELECT CASE WHEN ok THEN f(x) END v FROM t) WHERE v > 2',
  'SELECT g, sum(f(x)) FILTER (WHERE ok), count(*) FROM t GROUP BY g',
  'SELECT count(DISTINCT f(x)) FILTER (WHERE ok), count(DISTINCT g), sum(f(x)) FILTER (WHERE ok) FROM t',
  'SELECT f(x) % 4, count(*) FROM t WHERE ok GROUP BY ROLLUP (f(x) % 4)',
  'SELECT x FROM t GROUP BY x HAVING bool_or(ok) AND f(x) > 2',
  'SELECT sum(f(x)) OVER (PARTITION BY f(x) % 4 ORDER BY f(x)) FROM t WHERE ok',
  'SELECT x FROM (SELECT x, row_number() OVER (PARTITION BY x ORDER BY g) + x % 2 n FROM t) WHERE n = 1 AND f(x) > 2',
  'SELECT x FROM t WHERE ok ORDER BY f(x) DESC LIMIT 2',
  'SELECT x FROM (SELECT x FROM t ORDER BY x % 2, x LIMIT 6) WHERE f(x) > 2',
  'SELECT x FROM t JOIN evens ON x = y WHERE f(x) > 0',
  'SELECT x FROM t JOIN evens ON x = y WHERE f(x) = z',
  'SELECT x FROM (SELECT * FROM t WHERE ok) JOIN evens ON f(x) = f(y)',
  'SELECT x, y FROM t, evens WHERE (ok OR y < 0) AND f(x) = y',
  'SELECT x FROM t, evens a, evens b WHERE x = a.y AND f(x) = b.y',
  'SELECT x FROM t JOIN evens a ON x = a.y JOIN evens b ON f(x) = b.y',
  'SELECT x, y FROM t LEFT JOIN evens ON x = y WHERE y IS NOT NULL AND f(x) > 0',
  'SELECT y, x FROM evens LEFT JOIN t ON ok AND f(x) = y',
  'SELECT x FROM t WHERE x IN (SELECT y FROM evens) AND f(x) > 0',
  'SELECT x FROM t WHERE ok AND f(x) IN (SELECT y FROM evens)',
  'SELECT x FROM t WHERE ok AND f(x) NOT IN (SELECT y FROM evens)',
  'SELECT x FROM t WHERE EXISTS (SELECT 1 FROM evens WHERE y = x) AND f(x) > 0',
  'SELECT CASE WHEN ok THEN f(x) IN (SELECT y FROM evens) END FROM t',
  'SELECT CASE WHEN ok THEN (SELECT max(z) FROM evens WHERE y = f(x)) END FROM t',
  'SELECT x FROM t WHERE x % 2 = 1 OR EXISTS (SELECT 1 FROM evens WHERE y = f(x))',
  'SELECT y FROM evens WHERE EXISTS (SELECT 1 FROM t WHERE ok AND f(x) = y)',
  'SELECT x FROM (SELECT x FROM t INTERSECT SELECT y FROM evens) WHERE f(x) > 0',
  'SELECT x FROM (SELECT x FROM t EXCEPT SELECT x FROM t WHERE x % 2 = 1) WHERE f(x) > 0',
  'SELECT x FROM t LATERAL VIEW explode(if(ok, array(1), NULL)) e AS v WHERE f(x) > 0',
  'SELECT z, sum(f(x)) FROM large JOIN evens ON x = y GROUP BY z',
  'SELECT f(x), count(*) FROM large JOIN evens ON x = y GROUP BY 1',
  'SELECT sum(f(x)) FILTER (WHERE ok) OVER (ORDER BY x) FROM t',
  'SELECT x FROM t FULL JOIN evens ON x = y WHERE z >= 0 AND f(x) > 0',
  'SELECT explode(array(f(x))) FROM t WHERE ok',
  'WITH s AS (SELECT x, bool_or(ok) ok FROM t GROUP BY x) SELECT x FROM s WHERE ok AND f(x) > 2 UNION ALL SELECT x FROM s WHERE x < 2',
];

async function sorted(query: string) {
  return (await tuplesOf(spark.sql(query))).map(String).sort();
}

describe('a guarded function sees no excluded row', () => {
  test.each(QUERIES.map((query) => [query.slice(0, 100), query]))('%s', async (_, query) => {
    const calling = (name: string) => sorted(query.replaceAll(/\bf\(/g, `${name}(`));
    const expected = await calling('');
    expect(expected).not.toEqual([]);
    expect(await calling('now')).toEqual(expected);
    expect(await calling('later')).toEqual(expected);
  });

  test('nor does an aggregate or a table function', async () => {
    expect(await sorted('SELECT total(x) FILTER (WHERE ok) FROM t')).toEqual(['30']);
    expect(await sorted('SELECT total(x) FROM t JOIN evens ON x = y')).toEqual(['6']);
    expect(
      await sorted('SELECT sum(v) FROM (SELECT * FROM t WHERE ok), LATERAL rows_of(x)'),
    ).toEqual(['30']);
  });
});
