import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { col, functions as F, SparkSession } from 'firesteel';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const warehouse = mkdtempSync(join(tmpdir(), 'firesteel-insert-'));
const spark = SparkSession.builder
  .master('local[1]')
  .config('spark.sql.warehouse.dir', warehouse)
  .getOrCreate();

afterAll(async () => {
  await spark.stop();
  rmSync(warehouse, { recursive: true });
});

const staff = spark.sql(
  "VALUES (1, 'Ada', NULL), (2, 'Ben', 1), (3, 'Cy', 2) AS staff(id, name, boss)",
);

async function rowsOf(frame: { collect(): Promise<object[]> }) {
  return (await frame.collect()).map((row) => Object.values(row));
}

function series(count: number, part: (i: number) => string, separator: string) {
  return Array.from({ length: count }, (_, i) => part(i)).join(separator);
}

describe('columns of a DataFrame', () => {
  test('tell the sides of a self-join apart', async () => {
    const bosses = staff.filter('id < 3');
    const workers = staff.filter('boss IS NOT NULL');
    const pairs = workers
      .join(bosses, workers.col('boss').eq(bosses.col('id')))
      .select(workers.col('name'), bosses.col('name'))
      .orderBy(bosses.col('id').desc());
    expect(await rowsOf(pairs)).toEqual([
      ['Cy', 'Ben'],
      ['Ben', 'Ada'],
    ]);
  });

  test('mean the nearer side when one side is built on the other', async () => {
    const last = staff.filter('id = 3');
    const joined = staff.join(last, staff.col('id').eq(last.col('boss')));
    expect(await rowsOf(joined.select(staff.col('name')))).toEqual([['Ben']]);
    expect(await rowsOf(joined.select(last.col('*')))).toEqual([[3, 'Cy', 2]]);
  });

  test('are ambiguous when a DataFrame is joined to itself, but for an equality', async () => {
    const joined = staff.join(staff, staff.col('id').eq(staff.col('id')));
    expect(await joined.count()).toBe(3);
    await expect(joined.select(staff.col('id')).count()).rejects.toMatchObject({
      condition: 'AMBIGUOUS_COLUMN_REFERENCE',
    });
  });

  test('do not last through their replacement', async () => {
    const replaced = staff.withColumn('id', F.lit(0)).select(staff.col('id'));
    await expect(replaced.count()).rejects.toMatchObject({
      condition: 'CANNOT_RESOLVE_DATAFRAME_COLUMN',
    });
  });

  test('may be filtered and sorted by after they are dropped, even from a cache', async () => {
    const names = staff.select('name', 'id').select(F.upper('name').alias('loud')).cache();
    const late = names.filter('id > 1').orderBy(F.expr('boss').desc());
    expect(await rowsOf(late)).toEqual([['CY'], ['BEN']]);
  });

  test('may be aggregated further by a filter over groups', async () => {
    const groups = staff.groupBy(F.expr('id > 1').alias('junior')).count();
    expect(await rowsOf(groups.filter('max(id) = 3'))).toEqual([[true, 2]]);
  });
});

test('a view may be replaced by a query over itself', async () => {
  await spark.sql('CREATE TEMPORARY VIEW steps AS SELECT 1 AS n');
  const earlier = spark.table('steps');
  spark.sql('SELECT n + 1 AS n FROM steps').createOrReplaceTempView('steps');
  expect(await rowsOf(earlier.join(spark.table('steps')))).toEqual([[1, 2]]);
});

test('BETWEEN draws a random operand once', async () => {
  const count = await spark.range(10_000).filter('rand() BETWEEN 0.4 AND 0.6').count();
  expect(Math.abs(count - 2000)).toBeLessThan(400);
});

test('an error points at the name, and suggests the nearest', async () => {
  const error = await spark
    .sql('SELECT id,\n  1 + nmae FROM VALUES (1, 2) AS t(id, name)')
    .count()
    .catch((thrown) => thrown);
  expect(error.message).toContain('Did you mean `name`');
  expect(error.message).toContain('At line 2, column 7');
});

describe('large queries', () => {
  const table = 'FROM range(2000)';
  test.each([
    [
      '10,000 values in IN',
      `SELECT id ${table} WHERE id IN (${series(10_000, (i) => `${i * 4}`, ',')})`,
      500,
    ],
    ['1,000 ORs', `SELECT id ${table} WHERE ${series(1000, (i) => `id = ${i * 4}`, ' OR ')}`, 500],
    ['500 unions', series(500, (i) => `SELECT ${i}`, ' UNION ALL '), 500],
    ['2,000 columns', `SELECT ${series(2000, (i) => `id + ${i}`, ',')} FROM range(2)`, 2],
    ['2,000 aggregates', `SELECT ${series(2000, (i) => `max(id + ${i})`, ',')} FROM range(2)`, 1],
    ['a sum of 500 terms', `SELECT ${series(500, () => 'id', '+')} FROM range(2) GROUP BY id`, 2],
    [
      '200 CTEs in a chain',
      `WITH c0 AS (SELECT 0 n), ${series(200, (i) => `c${i + 1} AS (SELECT n + 1 n FROM c${i})`, ',')} SELECT * FROM c200`,
      1,
    ],
  ])('%s', async (_, sql, rows) => {
    expect(await spark.sql(sql).collect()).toHaveLength(rows);
  });

  test('1,000 calls of withColumn over one column', async () => {
    let frame = spark.sql('SELECT id FROM range(1, 2)');
    for (let i = 0; i < 1000; i++) frame = frame.withColumn(`c${i % 900}`, col('id').plus(i));
    expect(await rowsOf(frame.select('c0', 'c899'))).toEqual([[901, 900]]);
  });

  test('500 calls of withColumn, each over the last', async () => {
    let frame = spark.sql('SELECT id AS c0 FROM range(1)');
    for (let i = 0; i < 500; i++) frame = frame.withColumn(`c${i + 1}`, col(`c${i}`).plus(1));
    expect(await rowsOf(frame.select('c500'))).toEqual([[500]]);
  });

  test('a macro that repeats its argument may be nested', async () => {
    const nested = `${'nullif('.repeat(60)}id${', 1)'.repeat(60)}`;
    expect(await rowsOf(spark.sql(`SELECT ${nested} AS n FROM range(2)`))).toEqual([[0], [null]]);
  });

  test('a chain of steps that no stack could hold is refused', async () => {
    let frame = spark.range(1);
    for (let i = 0; i < 5000; i++) frame = frame.filter(col('id').geq(0));
    await expect(frame.count()).rejects.toMatchObject({ condition: 'QUERY_TOO_COMPLEX' });
  });

  test('CTEs that double at each step are refused', async () => {
    const steps = series(40, (i) => `c${i + 1} AS (TABLE c${i} UNION ALL TABLE c${i})`, ',');
    await expect(
      spark.sql(`WITH c0 AS (SELECT 0), ${steps} TABLE c40`).collect(),
    ).rejects.toMatchObject({ condition: 'QUERY_TOO_COMPLEX' });
  });
});

describe('INSERT', () => {
  beforeAll(async () => {
    await spark.sql(
      "CREATE TABLE parts (id TINYINT NOT NULL, code VARCHAR(2) DEFAULT 'no', price DOUBLE) USING parquet",
    );
  });

  test('casts each value, and fills in defaults', async () => {
    await spark.sql("INSERT INTO parts VALUES (1, 7, 2), (2, 'ab  ', 1.5), (3, DEFAULT, NULL)");
    await spark.sql('INSERT INTO parts (price, id) SELECT 9, 4');
    await spark.sql("INSERT INTO parts BY NAME SELECT 'z' AS code, 5 AS id");
    expect(await rowsOf(spark.table('parts').orderBy('id'))).toEqual([
      [1, '7', 2],
      [2, 'ab', 1.5],
      [3, 'no', null],
      [4, 'no', 9],
      [5, 'z', null],
    ]);
  });

  test.each([
    ["(NULL, 'a', 1)", 'NOT_NULL_ASSERT_VIOLATION'],
    ["(1, 'abc', 1)", 'EXCEED_LIMIT_LENGTH'],
    ["(300, 'a', 1)", 'CAST_OVERFLOW_IN_TABLE_INSERT'],
    ["('1', 'a', 1)", 'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST'],
    ["(1, 'a')", 'INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS'],
  ])('refuses %s', async (row, condition) => {
    const insert = async () => await spark.sql(`INSERT INTO parts VALUES ${row}`);
    await expect(insert()).rejects.toMatchObject({ condition });
  });
});
