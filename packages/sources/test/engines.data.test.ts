/** What we write opens in Apache Spark and DuckDB with equal values, and what they write opens here. */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, describe, expect, test } from 'vitest';
import { ALL_ROWS, exactRows, FLAT_ROWS, manyRows, readBack } from './support/samples';
import { folder, spark } from './support/session';

const KEYED = `SELECT *, element_at(array('a/b =%é', 'x', NULL), id) AS key FROM (${ALL_ROWS})`;
const INTERVALS = "SELECT 1 AS id, INTERVAL '1-2' YEAR TO MONTH AS a, array(INTERVAL 3 DAYS) AS b";
const RFC_4180 = { header: true, multiLine: true, escape: '"' };

const CASES = [
  { name: 'partitioned', format: 'parquet', query: KEYED, partitionBy: ['key'], options: {} },
  { name: 'long', format: 'parquet', query: manyRows(140_000), options: {} },
  { name: 'intervals', format: 'parquet', query: INTERVALS, options: {} },
  ...['zstd', 'gzip', 'lz4_raw'].map((compression) => {
    return {
      name: compression,
      format: 'parquet',
      query: manyRows(3000),
      options: { compression },
    };
  }),
  {
    name: 'json',
    format: 'json',
    query: KEYED,
    partitionBy: ['key'],
    options: { compression: 'gzip' },
  },
  { name: 'csv', format: 'csv', query: FLAT_ROWS, options: RFC_4180 },
].map((each) => ({ partitionBy: [], ...each }));

const pathOf = (writer, name) => join(folder, `${writer}-${name}`);
const caseNamed = (name) => CASES.find((each) => each.name === name)!;

beforeAll(async () => {
  for (const { name, format, query, partitionBy, options } of CASES) {
    await spark.sql(query).write.save(pathOf('ours', name), { format, partitionBy, ...options });
  }
});

describe('Apache Spark', () => {
  const PROGRAM = `
import json
agreed = {}
for case in json.loads(CASES):
    name, form, options = case['name'], case['format'], case['options']
    own = spark.sql(case['query'])
    reader = spark.read if form == 'parquet' else spark.read.schema(own.schema)
    ours = reader.load(f'{FOLDER}/ours-{name}', form, **options)
    def digest(frame):
        exact = {'timestampFormat': 'yyyy-MM-dd HH:mm:ss.SSSSSS', 'timestampNTZFormat': 'yyyy-MM-dd HH:mm:ss.SSSSSS'}
        rows = frame.filter('id >= 1').select(F.crc32(F.to_json(F.struct('*'), exact)).alias('row'))
        return [frame.schema.simpleString(), *rows.selectExpr('count(*)', 'sum(row)').first()]
    agreed[name] = [digest(ours), digest(own)]
    if name in ('partitioned', 'json', 'csv'):
        (own.write.options(ignoreLeadingWhiteSpace=False, ignoreTrailingWhiteSpace=False) if form == 'csv' else own.write
        ).save(f'{FOLDER}/spark-{name}', form, partitionBy=case['partitionBy'], **options,
            timestampFormat="yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX", timestampNTZFormat="yyyy-MM-dd'T'HH:mm:ss.SSSSSS")
print(json.dumps(agreed))`;
  let digests;

  beforeAll(async () => {
    const asking = promisify(execFile)('../shared/spark/ask.sh');
    const constants = `CASES = ${JSON.stringify(JSON.stringify(CASES))}\nFOLDER = ${JSON.stringify(folder)}`;
    asking.child.stdin!.end(constants + PROGRAM);
    digests = JSON.parse((await asking).stdout.trim().split('\n').at(-1)!);
  }, 900_000);

  test.each(CASES)('finds its own values in our $name', ({ name }) => {
    const [ours, own] = digests[name];
    expect(ours).toEqual(own);
  });

  test.each(['partitioned', 'json', 'csv'])('writes %s that we read', async (name) => {
    const { format, query, options } = caseNamed(name);
    const frame = spark.sql(query);
    expect(await exactRows(await readBack(frame, format, pathOf('spark', name), options))).toEqual(
      await exactRows(frame),
    );
  });
});

describe('DuckDB', () => {
  // It reads our files and writes them as Parquet, so a fault on either way shows in the values.
  test.each([
    ['partitioned', "read_parquet('PATH/*/*.parquet', hive_partitioning = true)"],
    [
      'csv',
      "read_csv('PATH/*.csv', header = true, types = {big: 'BIGINT', float: 'FLOAT', price: 'DECIMAL(9,2)', wide: 'DECIMAL(18,2)', widest: 'DECIMAL(38,9)', tiny: 'TINYINT', small: 'SMALLINT', int: 'INT', id: 'INT'})",
    ],
  ])('reads our %s, and writes what we read', async (name, source) => {
    const { query, partitionBy } = caseNamed(name);
    const duck = await (await DuckDBInstance.create()).connect();
    const path = pathOf('duck', name);
    const layout = partitionBy.length > 0 ? `, PARTITION_BY (${partitionBy})` : '';
    await duck.run(
      `COPY (FROM ${source.replace('PATH', pathOf('ours', name))}) TO '${path}' (FORMAT parquet${layout})`,
    );
    expect(await exactRows(spark.read.parquet(path))).toEqual(await exactRows(spark.sql(query)));
  });

  test('reads our JSON, and writes JSON and CSV that we read', async () => {
    const duck = await (await DuckDBInstance.create()).connect();
    const columns = ['id', 'flag', 'big', 'double', 'text', 'day'];
    for (const [format, more] of [
      ['json', ['list', 'record', 'lists']],
      ['csv', []],
    ] as const) {
      const [path, names] = [pathOf('duck', `again.${format}`), [...columns, ...more]];
      await duck.run(
        `COPY (SELECT ${names} FROM read_json('${pathOf('ours', 'json')}/*/*.json.gz')) TO '${path}'`,
      );
      const frame = spark.sql(ALL_ROWS).select(...names);
      const found = await readBack(frame, format, path, format === 'csv' ? { header: true } : {});
      expect(await exactRows(found)).toEqual(await exactRows(frame));
    }
  });
});
