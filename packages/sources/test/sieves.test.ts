/** Scans that drop rows as they decode, against the same queries on rows that were never stored. */
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, describe, expect, test } from 'vitest';
import { folder, spark } from './support/session';

/** In both dialects. `late` outgrows its dictionary, and `odd` has gaps that no bounds show. */
const ROWS = `SELECT id, CAST(id * 7919 % 50 * 2 + 1 AS INT) AS odd,
  CAST(nullif(id * 31 % 11, 3) AS BIGINT) AS gappy,
  CAST(id * 13 % 400 AS DECIMAL(9, 2)) AS price,
  CAST(id % 9 AS DOUBLE) AS weight,
  9007199254740990 + id % 5 AS huge,
  CASE WHEN id % 17 = 0 THEN NULL ELSE 'city ' || CAST(id * 7 % 23 AS VARCHAR(9)) END AS city,
  CASE WHEN id % 100000 < 50000 THEN 0 ELSE id END AS late,
  CAST(NULL AS INT) AS nothing
  FROM range(200000) AS t(id)`;

const CONDITIONS = [
  'odd = 7',
  'odd = 8',
  'odd < 20 AND gappy = 5',
  "odd < 30 AND city = 'city 4' AND price < 100",
  'gappy IS NULL',
  'gappy = 0',
  'gappy IS NULL OR gappy = 10',
  'weight = 0',
  'huge = 9007199254740993',
  "city LIKE '%y 2_'",
  "city = ''",
  'city IS NULL',
  'late = 150001',
  'nothing = 0',
  'odd = gappy AND odd < 9',
  'id % 1000 = 3 AND odd = 15',
  'odd IN (SELECT CAST(id * 7 AS INT) FROM range(4))',
  'gappy IN (SELECT id FROM range(2)) AND odd IN (SELECT CAST(id AS INT) FROM range(9))',
];

async function summary(source, condition) {
  const query = `SELECT count(*), sum(id), sum(xxhash64(*) % 1000) FROM ${source} WHERE ${condition}`;
  return (await spark.sql(query).collect({ exact: true })).map(Object.values);
}

const WRITERS = {
  Firesteel: (path) => spark.sql(ROWS).write.parquet(path),
  async DuckDB(path) {
    const duck = await (await DuckDBInstance.create(':memory:')).connect();
    await duck.run(`COPY (${ROWS}) TO '${path}' (ROW_GROUP_SIZE 40000)`);
  },
};

describe.each(Object.entries(WRITERS))("%s's file", (writer, write) => {
  const path = join(folder, `${writer}.parquet`);
  beforeAll(async () => {
    await write(path);
    spark.sql(ROWS).cache().createOrReplaceTempView('made');
    spark.read.parquet(path).createOrReplaceTempView('stored');
  });

  test.each(CONDITIONS)('%s', async (condition) => {
    expect(await summary('stored', condition)).toEqual(await summary('made', condition));
  });

  test('a column that is read as a wider type', async () => {
    const wider = spark.read.schema('id BIGINT, odd DOUBLE').parquet(path);
    expect(await wider.filter('odd = 7').select('id').distinct().count()).toBe(4000);
  });
});
