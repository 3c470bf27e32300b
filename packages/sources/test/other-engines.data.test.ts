/** What Spark and DuckDB write, partitioned and nested, reads here as what they were given. */
import { execFileSync } from 'node:child_process';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, describe, expect, test } from 'vitest';
import { folder, spark } from './support/session';

/** In SQL that all three engines read alike. */
const FLAT = `SELECT id, CAST(big AS BIGINT) AS big, CAST(x AS DOUBLE) AS x, CAST(amount AS DECIMAL(30, 2)) AS amount,
    s, flag, CAST(day AS DATE) AS day, CAST(moment AS TIMESTAMP) AS moment, k
  FROM (VALUES
    (1, '9007199254740993', '0.30000000000000004', '12345678901234567890.25', 'say "hi", twice', true, '2024-02-29', '2024-02-29 23:59:59.125', 'a/b=c %'),
    (2, '-1', 'NaN', '-0.01', 'two' || chr(10) || 'lines é😀', false, '1969-12-31', '1969-12-31 00:00:00', 'Tromsø'),
    (3, NULL, '-Infinity', NULL, '', NULL, NULL, NULL, NULL),
    (4, '0', NULL, '0', NULL, true, '9999-12-31', '2262-01-01 00:00:00', 'Tromsø')
  ) AS given(id, big, x, amount, s, flag, day, moment, k)`;
const NESTED = `SELECT *, array(id, NULL) AS list, named_struct('s', s, 'days', array(day)) AS struct,
  map('key', array(big)) AS map FROM (${FLAT})`;
const NESTED_IN_DUCKDB = `SELECT *, [id, NULL] AS list, {'s': s, 'days': [day]} AS struct,
  MAP {'key': [big]} AS map FROM (${FLAT})`;

const SPARK_OUTPUTS = [
  ...['snappy', 'gzip', 'zstd', 'lz4', 'lz4_raw', 'none'].map((codec) => ['parquet', codec]),
  ...['none', 'gzip', 'bzip2'].flatMap((codec) => [
    ['csv', codec],
    ['json', codec],
  ]),
];
const DUCKDB_OUTPUTS = [
  ...['snappy', 'gzip', 'zstd', 'brotli', 'lz4'].map((codec) => ['parquet', codec]),
  ...['none', 'gzip', 'zstd'].flatMap((codec) => [
    ['csv', codec],
    ['json', codec],
  ]),
];

async function expectSame(path: string, format: string, { hasPartitions = true } = {}) {
  const given = spark.sql(format === 'csv' ? FLAT : NESTED);
  const options = {
    ...(format === 'csv' && { header: true }),
    ...(format !== 'parquet' && { schema: await given.schema() }),
  };
  const read = spark.read.format(format).load(path, options);
  const sorted = (frame) => frame.orderBy('id').collect({ exact: true });
  expect(await sorted(read)).toEqual(await sorted(given));
  if (!hasPartitions) return;
  const found = spark.sql(`SELECT id, s FROM '${path}' WHERE k = 'a/b=c %'`);
  expect(await found.collect()).toEqual([{ id: 1, s: 'say "hi", twice' }]);
}

describe('Spark', () => {
  beforeAll(() => {
    const input = `
spark.conf.set('spark.sql.session.timeZone', 'UTC')
flat, nested = (spark.sql(query).coalesce(1) for query in ${JSON.stringify([FLAT, NESTED])})
for format, codec in ${JSON.stringify(SPARK_OUTPUTS)}:
    writer = flat.write.option('header', True) if format == 'csv' else nested.write
    writer.partitionBy('k').save(f'${folder}/spark-{format}-{codec}', format=format, compression=codec)
spark.conf.set('spark.sql.parquet.writeLegacyFormat', True)
nested.write.parquet('${folder}/spark-legacy')
spark.sql("SELECT INTERVAL '1-2' YEAR TO MONTH AS months, array(INTERVAL '3' HOUR) AS hours").write.parquet('${folder}/spark-intervals')
`;
    const env = { ...process.env, LC_ALL: 'C.UTF-8' };
    execFileSync('../shared/spark/ask.sh', { input, env, stdio: 'pipe' });
  }, 1_200_000);

  test.each(SPARK_OUTPUTS)('%s with %s', (format, codec) =>
    expectSame(`${folder}/spark-${format}-${codec}`, format),
  );

  test('the legacy layout', () => expectSame(`${folder}/spark-legacy`, 'parquet'));

  test('intervals, which only its own metadata tells from integers', async () => {
    const frame = spark.read.parquet(`${folder}/spark-intervals`);
    expect(
      await frame.selectExpr('string(months) AS a', 'string(hours[0]) AS b').collect(),
    ).toEqual([{ a: "INTERVAL '1-2' YEAR TO MONTH", b: "INTERVAL '03' HOUR" }]);
  });
});

test.each(DUCKDB_OUTPUTS)('DuckDB: %s with %s', async (format, codec) => {
  const duck = await (await DuckDBInstance.create()).connect();
  // It cannot partition JSON.
  const hasPartitions = format !== 'json';
  const ending = { none: '', gzip: '.gz', zstd: '.zst' }[codec];
  const path = `${folder}/duckdb-${format}-${codec}${hasPartitions ? '' : `.json${ending}`}`;
  const options = `FORMAT ${format}, COMPRESSION ${codec}${hasPartitions ? ', PARTITION_BY k' : ''}`;
  await duck.run(`COPY (${format === 'csv' ? FLAT : NESTED_IN_DUCKDB}) TO '${path}' (${options})`);
  duck.closeSync();
  await expectSame(path, format, { hasPartitions });
});
