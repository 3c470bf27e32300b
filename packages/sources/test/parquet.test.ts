import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { SparkError } from 'firesteel';
import { describe, expect, test } from 'vitest';
import { file, folder, guessed, spark, tuplesOf, typesOf } from './support/session';

const duck = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

async function writtenByDuckDb(name, query, options = '') {
  const path = file('', name);
  await duck.run(`COPY (${query}) TO '${path}' (FORMAT parquet ${options})`);
  return path;
}

async function asText(frame) {
  const names = await frame.columns();
  return tuplesOf(frame.selectExpr(names.map((name) => `CAST(\`${name}\` AS STRING)`)));
}

describe("reading another engine's Parquet", () => {
  const columns = [
    ['true', 'boolean', 'true'],
    ['(-5)::TINYINT', 'tinyint', '-5'],
    ['4000000000::UINTEGER', 'bigint', '4000000000'],
    ['18446744073709551615::UBIGINT', 'decimal(20,0)', '18446744073709551615'],
    ['-9007199254740993', 'bigint', '-9007199254740993'],
    ['0.25::FLOAT', 'float', '0.25'],
    ['-1.50::DECIMAL(5,2)', 'decimal(5,2)', '-1.50'],
    ['-1.50::DECIMAL(15,2)', 'decimal(15,2)', '-1.50'],
    ['-12345678901234567890.123::DECIMAL(38,3)', 'decimal(38,3)', '-12345678901234567890.123'],
    ["'søt'", 'string', 'søt'],
    ["DATE '1912-04-15'", 'date', '1912-04-15'],
    ["TIMESTAMP_MS '1969-12-31 23:59:59.5'", 'timestamp_ntz', '1969-12-31 23:59:59.5'],
    ["TIMESTAMP_NS '2001-02-03 04:05:06.123456789'", 'timestamp_ntz', '2001-02-03 04:05:06.123456'],
    ['[[1], NULL, []]', 'array<array<int>>', '[[1], null, []]'],
    ["MAP {'k': {'x': 1.5}}", 'map<string,struct<x:decimal(2,1)>>', '{k -> {1.5}}'],
  ];

  test.each(['snappy', 'zstd', 'gzip'])(
    'reads each type, and its null, under %s',
    async (codec) => {
      const list = columns.map(([value], i) => `CASE WHEN range = 0 THEN ${value} END c${i}`);
      const frame = guessed(
        await writtenByDuckDb(
          `${codec}.parquet`,
          `SELECT ${list} FROM range(2)`,
          `, COMPRESSION ${codec}`,
        ),
      );
      expect((await frame.dtypes()).map(([, type]) => type)).toEqual(
        columns.map(([, type]) => type),
      );
      expect(await asText(frame)).toEqual([
        columns.map(([, , text]) => text),
        columns.map(() => null),
      ]);
    },
  );

  test('reads dictionaries and many row groups in order', async () => {
    const query =
      "SELECT range id, CASE WHEN range % 7 > 0 THEN 'k' || range % 3 END word FROM range(200000)";
    const frame = guessed(await writtenByDuckDb('many.parquet', query, ', ROW_GROUP_SIZE 70000'));
    const rows = await frame.collect();
    expect(rows.length).toBe(200_000);
    expect(rows.every(({ id, word }, i) => id === i && word === (i % 7 ? `k${i % 3}` : null))).toBe(
      true,
    );
    expect(await frame.toRDD().getNumPartitions()).toBe(2);
  });

  test('skips row groups by their statistics, without losing a row', async () => {
    const query =
      "SELECT range id, (range / 100)::DECIMAL(12,2) price, lpad(range::VARCHAR, 5, '0') code, CASE WHEN range = 5 THEN 'NaN'::DOUBLE ELSE range END x FROM range(8192)";
    const path = await writtenByDuckDb('sorted.parquet', query, ', ROW_GROUP_SIZE 2048');
    const count = (condition) => guessed(path).filter(condition).count();
    expect(await count('x > 9000')).toBe(1);
    // With the first row group in ruins, only a query that skips it can succeed.
    file(readFileSync(path).fill(0xff, 4, 2000), 'sorted.parquet');
    await expect(count('id >= 2047')).rejects.toThrow('FAILED_READ_FILE');
    expect(await count('id > 2047')).toBe(6144);
    expect(await count('id >= 2048 AND price <= 20.48')).toBe(1);
    expect(await count("code = '04096' AND id % 2 = 0")).toBe(1);
    expect(await count('id IN (3000, 7000, 9000)')).toBe(2);
    expect(await count('id IS NULL')).toBe(0);
  });

  test('a damaged file fails only the queries that need it', async () => {
    await writtenByDuckDb('ruined/k=2/a.parquet', 'SELECT 1 n');
    file('not Parquet', 'ruined/k=1/a.parquet');
    const frame = spark.read.parquet(join(folder, 'ruined'));
    expect(await tuplesOf(frame.filter('k <> 1'))).toEqual([[1, 2]]);
    await expect(frame.count()).rejects.toThrow('k=1/a.parquet is not a Parquet file');
  });

  test('lines files up by name, and merges their schemas when asked', async () => {
    await writtenByDuckDb('evolved/1.parquet', "SELECT 1 n, 'a' s");
    await writtenByDuckDb('evolved/2.parquet', 'SELECT true fresh, 5000000000 N');
    const path = join(folder, 'evolved');
    await expect(spark.read.parquet(path).collect()).rejects.toThrow(
      /`N` of .*2.parquet is BIGINT, which cannot be read as INT/,
    );
    expect(await tuplesOf(spark.read.parquet(path, { mergeSchema: true }))).toEqual([
      [1, 'a', null],
      [5e9, null, true],
    ]);
  });

  test('refuses a type by its name, and reads the other columns under a schema', async () => {
    const path = await writtenByDuckDb('time.parquet', "SELECT 1 n, TIME '10:00' t");
    await expect(guessed(path).count()).rejects.toThrow("holds Parquet's TIME");
    expect(await tuplesOf(spark.read.schema('n INT').parquet(path))).toEqual([[1]]);
  });

  test('a damaged file gives rows or a SparkError', async () => {
    const bytes = readFileSync(
      await writtenByDuckDb('whole.parquet', "SELECT range n, ['x' || range % 2] s FROM range(50)"),
    );
    await expect(guessed(file(bytes.subarray(0, -9), 'cut.parquet')).count()).rejects.toThrow(
      'its end is missing',
    );
    await fc.assert(
      fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, byte) => {
        const frame = guessed(
          file(Buffer.from(bytes).fill(byte, at, at + 1), `${at}-${byte}.parquet`),
        );
        const outcome = await frame.collect({ exact: true }).catch((error) => error);
        expect(Array.isArray(outcome) || outcome instanceof SparkError).toBe(true);
      }),
      { numRuns: 40 },
    );
  });
});

describe('writing', () => {
  const flat = `SELECT * FROM VALUES
    (1Y, 9007199254740993L, -0.1D, 12345678901234567890.12, ' a,"b"\\n', DATE '1900-03-01', TIMESTAMP '2024-05-06 07:08:09.123456', INTERVAL '3' DAY, true),
    (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
    (-1Y, 0L, double('NaN'), 0, '', DATE '9999-12-31', TIMESTAMP '1969-12-31 23:59:59.999999', INTERVAL '-1' DAY, false)`;
  const nested = `SELECT array(named_struct('a', 1, 'b', array('x', NULL))) xs, map('k', 1.5) m, X'00FF' bytes, NULL nothing`;

  test.each([
    ['parquet', 'flat', flat],
    ['parquet', 'nested', nested],
    ['json', 'flat', flat],
    ['json', 'nested', nested],
    ['csv', 'flat', flat],
  ])('%s gives back the %s rows that were written', async (format, name, query) => {
    await spark.sql(`CREATE TABLE ${format}_${name} USING ${format} AS ${query}`);
    const table = spark.table(`${format}_${name}`);
    expect(await typesOf(table)).toBe(await typesOf(spark.sql(query)));
    expect(await asText(table)).toEqual(await asText(spark.sql(query)));
  });

  test('another engine reads partitioned Parquet, whatever the keys hold', async () => {
    await spark.sql(
      `CREATE TABLE parted USING parquet PARTITIONED BY (k) AS SELECT id, 0.5 * id half, elt(1 + id % 2, 'a/b=c', '../x') k FROM range(4)`,
    );
    const files = join(folder, 'warehouse/parted/*/*.parquet');
    const result = await duck.runAndReadAll(
      `SELECT k, sum(half)::DOUBLE FROM '${files}' GROUP BY k ORDER BY k`,
    );
    const expected = [
      ['../x', 2],
      ['a/b=c', 1],
    ];
    expect(result.getRows()).toEqual(expected);
    expect(
      await tuplesOf(spark.sql('SELECT k, sum(half) FROM parted GROUP BY k ORDER BY k')),
    ).toEqual(expected);
  });

  test('no rows still leave their columns', async () => {
    await spark.sql('CREATE TABLE hollow USING parquet AS SELECT id FROM range(0)');
    expect(await typesOf(spark.read.parquet(join(folder, 'warehouse/hollow')))).toBe(
      'struct<id:bigint>',
    );
  });

  test('a type that the format cannot hold is refused', async () => {
    const creating = spark.sql('CREATE TABLE listed USING csv AS SELECT array(1) xs');
    await expect(creating).rejects.toThrow('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE');
  });
});
