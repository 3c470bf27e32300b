/** What random queries do not reach: errors that must happen or must not, and nested types. */
import { SparkSession } from 'firesteel';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

let spark: SparkSession;

beforeAll(async () => {
  spark = SparkSession.builder.master('local[1]').getOrCreate();
  spark.conf.set('spark.sql.planChangeValidation', 'true');
  await spark.sql(`CREATE TEMPORARY VIEW facts AS
    FROM VALUES (1, '10', 2), (1, '20', 5), (2, 'red', 0), (NULL, 'blue', 0) AS facts(kind, text, n)
    SELECT *`);
  await spark.sql(`CREATE TEMPORARY VIEW kinds AS
    FROM VALUES (1, true), (2, false), (3, true) AS kinds(id, numeric) SELECT *`);
});

afterAll(() => spark.stop());

async function answer(sql: string): Promise<string> {
  const rows = await spark.sql(sql).collect();
  return rows
    .map((row) => JSON.stringify(Object.values(row)).slice(1, -1))
    .sort()
    .join(' ');
}

describe.each([true, false])('with the optimizer enabled: %s', (enabled) => {
  beforeAll(() => spark.conf.set('spark.sql.optimizer.enabled', String(enabled)));

  test.each([
    [
      'a join guards a cast',
      'SELECT n FROM facts JOIN kinds ON kind = id WHERE numeric AND CAST(text AS INT) > 10',
      '5',
    ],
    [
      'a filter that gives null guards a cast',
      'SELECT n FROM (SELECT * FROM facts WHERE kind = 1) WHERE CAST(text AS INT) > 10',
      '5',
    ],
    [
      'a subquery guards a division',
      'SELECT n FROM facts WHERE kind IN (SELECT id FROM kinds WHERE numeric) AND 10 / n > 2',
      '2',
    ],
    [
      "a correlation guards an aggregate's argument",
      'SELECT id, (SELECT sum(CAST(text AS INT)) FROM facts WHERE kind = id) FROM kinds WHERE numeric',
      '1,30 3,null',
    ],
    [
      'HAVING guards the value of a subquery',
      'SELECT id, (SELECT 4 DIV count(*) FROM facts WHERE kind = id HAVING count(*) > 0) FROM kinds',
      '1,2 2,4 3,null',
    ],
    [
      "FILTER guards a DISTINCT call's argument",
      'SELECT sum(DISTINCT 10 DIV n) FILTER (WHERE n > 0), count(DISTINCT kind), count(*) FROM facts',
      '7,2,4',
    ],
    [
      'DISTINCT calls over no rows give one row',
      'SELECT count(DISTINCT n), count(DISTINCT 1), count(*), max(n) FROM facts WHERE n < 0',
      '0,0,0,null',
    ],
    [
      'a second row matters only for an outer row that is kept',
      'SELECT (SELECT text FROM facts WHERE kind = id) FROM kinds WHERE id > 1',
      '"red" null',
    ],
    [
      'IN of several columns is unknown only if no column differs',
      'SELECT id, (id, 0) IN (SELECT kind, n FROM facts), (id, 7) IN (SELECT kind, n FROM facts) FROM kinds',
      '1,null,false 2,true,false 3,null,false',
    ],
    [
      'a sort in a subquery orders its aggregate',
      'SELECT id, (SELECT collect_list(n) FROM (SELECT n FROM facts WHERE kind <= id ORDER BY n DESC)) FROM kinds',
      '1,[5,2] 2,[5,2,0] 3,[5,2,0]',
    ],
    [
      'a subquery may generate rows from an outer array',
      `SELECT (SELECT sum(e) FROM explode(list) AS x(e)) FROM VALUES (array(1, 2)), (array()), (NULL) AS t(list)`,
      '3 null null',
    ],
    [
      'an outer lateral join keeps rows whose matches are filtered away',
      'SELECT id, v FROM kinds LEFT JOIN LATERAL (SELECT id UNION ALL SELECT id + 1) AS x(v) ON v > 2',
      '1,null 2,3 3,3 3,4',
    ],
    [
      "a subquery may stand in a recursion's step",
      `WITH RECURSIVE r(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM r WHERE (SELECT count(*) FROM kinds WHERE id > i) > 0)
       SELECT * FROM r`,
      '0 1 2 3',
    ],
  ])('%s', async (_, sql, expected) => {
    expect(await answer(sql)).toBe(expected);
  });

  test.each([
    ['SCALAR_SUBQUERY_TOO_MANY_ROWS', 'SELECT (SELECT text FROM facts WHERE kind = id) FROM kinds'],
    ['DIVIDE_BY_ZERO', 'SELECT (SELECT 1 / count(*) FROM facts WHERE kind = id) FROM kinds'],
    ['DIVIDE_BY_ZERO', 'SELECT CASE WHEN id = 3 THEN 1 / 0 END FROM kinds'],
  ])('%s is raised by %s', async (condition, sql) => {
    await expect(answer(sql)).rejects.toMatchObject({ condition });
  });
});

// Small tables are never aggregated early, so random queries do not get there.
test.each([
  `SELECT numeric, avg(n), sum(n * 1.5), count(*) FILTER (WHERE n > 9), max(text), stddev(n) > 1
   FROM many JOIN kinds ON kind = id GROUP BY 1`,
  `SELECT facts.n, count(many.n), min(many.text)
   FROM facts LEFT JOIN many ON facts.kind + 2 = many.kind GROUP BY 1`,
  'SELECT kind, kind > 1, sum(n) FROM many GROUP BY CUBE (1, 2)',
])('aggregating early gives the same rows: %s', async (query) => {
  const sql = `WITH many AS (
    SELECT nullif(part.id, 0) AS kind, nullif(n.id, 7) AS n, CAST(n.id AS STRING) AS text
    FROM range(4) AS part, range(20000) AS n) ${query}`;
  spark.conf.set('spark.sql.optimizer.enabled', 'false');
  const expected = await answer(sql);
  spark.conf.set('spark.sql.optimizer.enabled', 'true');
  expect(await answer(`EXPLAIN ${sql}`)).toContain('merge');
  expect(await answer(sql)).toBe(expected);
});
