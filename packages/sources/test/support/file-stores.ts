/** What every file store must do, and a session that reaches the tests' servers on loopback. */
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { SparkSession } from 'firesteel';
import { afterAll, expect, test } from 'vitest';
import { ALL_ROWS, exactRows, FLAT_ROWS, readBack } from './samples';

/** Keeps the AWS SDK's own chain on loopback, and away from the machine's credentials. */
export function isolateAws(endpoint: string) {
  for (const name of Object.keys(process.env))
    if (name.startsWith('AWS_')) delete process.env[name];
  Object.assign(process.env, {
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ENDPOINT_URL: endpoint,
    AWS_CONFIG_FILE: join(tmpdir(), randomUUID()),
    AWS_SHARED_CREDENTIALS_FILE: join(tmpdir(), randomUUID()),
  });
}

/** Its tasks run in other processes, which know only what they are sent. */
export function storeSession(settings = {}) {
  const warehouse = mkdtempSync(join(tmpdir(), 'firesteel-stores-'));
  const all = { 'spark.sql.warehouse.dir': warehouse, ...settings };
  const spark = SparkSession.builder.master('local-cluster[2]').config(all).getOrCreate();
  afterAll(async () => {
    await spark.stop();
    rmSync(warehouse, { recursive: true });
  });
  return spark;
}

export const IMPATIENT = { 'spark.files.maxAttempts': 2 };

/** The whole of the error that `work` fails with under these settings, as Node would print it. */
export async function failureWith(spark, settings, work) {
  const before = Object.keys(settings).map((key) => [key, spark.conf.get(key, null)]);
  for (const [key, value] of Object.entries(settings)) spark.conf.set(key, value);
  const error = await work().then(
    () => undefined,
    (failure) => failure,
  );
  for (const [key, value] of before) {
    if (value === null) spark.conf.unset(key);
    else spark.conf.set(key, value);
  }
  expect(error).toMatchObject({ name: 'SparkError' });
  return inspect(error, { depth: 10 });
}

export function testFileStore(spark, newPath: () => string) {
  const idsIn = async (path) =>
    (await spark.read.parquet(path).orderBy('id').collect()).map(({ id }) => id);
  const keyed = (from, to) =>
    spark.range(from, to, 1, 1).selectExpr('id', 'id % 2 AS k').write.partitionBy('k');

  test.each([
    ['parquet', ALL_ROWS, {}],
    ['arrow', ALL_ROWS, {}],
    ['json', ALL_ROWS, { compression: 'gzip' }],
    ['csv', FLAT_ROWS, { header: true }],
  ])('round-trips every type in %s', async (format, query, options) => {
    const [frame, path] = [spark.sql(query), newPath()];
    await frame.write.save(path, { format, ...options });
    const found = await readBack(frame, format, path, options);
    expect(await exactRows(found)).toEqual(await exactRows(frame));
  });

  test('serves RDDs, globs, single files and SQL', async () => {
    const [sc, path] = [spark.sparkContext, newPath()];
    await sc.parallelize(['a', 'b'], 3).saveAsTextFile(`${path}/text`);
    expect(await sc.textFile(`${path}/te?t/part-*`).collect()).toEqual(['a', 'b']);
    expect(await sc.wholeTextFiles(`${path}/text/`).values().collect()).toEqual(['', 'a\n', 'b\n']);
    await expect(sc.parallelize([1]).saveAsTextFile(`${path}/text`)).rejects.toThrow(
      'PATH_ALREADY_EXISTS',
    );
    await sc.parallelize([{ a: 1 }], 1).saveAsObjectFile(`${path}/objects`);
    expect(await sc.objectFile(`${path}/objects`).collect()).toEqual([{ a: 1 }]);

    await spark.range(3).write.csv(`${path}/one.csv`, { singleFile: true, header: true });
    expect(await spark.sql(`SELECT sum(id) AS n FROM '${path}/one.csv'`).collect()).toEqual([
      { n: 3 },
    ]);
    await spark.range(2).write.parquet(`${path}/one.csv`, 'overwrite');
    expect(await idsIn(`${path}/one.csv`)).toEqual([0, 1]);

    await spark.sql(`CREATE TABLE remote (id INT) USING json LOCATION '${path}/table'`);
    expect(await spark.table('remote').count()).toBe(0);
    await spark.sql('INSERT INTO remote VALUES (7)');
    expect(await spark.table('remote').collect()).toEqual([{ id: 7 }]);
    await expect(spark.read.csv(`${path}/none`).count()).rejects.toThrow('PATH_NOT_FOUND');
  });

  test('keeps odd names in partitions', async () => {
    const path = newPath();
    const keys = ['a b', 'a+b', 'a/b', '100%', 'é&;', 'a:b?#'];
    const frame = spark.createDataFrame(keys.map((key, id) => ({ id, key })));
    await frame.write.partitionBy('key').parquet(path);
    expect(await exactRows(spark.read.parquet(path))).toEqual(await exactRows(frame));
  });

  test('obeys the save modes, also for writes at the same time', async () => {
    const path = newPath();
    await Promise.all([keyed(0, 2).parquet(path, 'append'), keyed(2, 4).parquet(path, 'append')]);
    await keyed(8, 9).parquet(path, 'ignore');
    await keyed(5, 6).parquet(path, { mode: 'overwrite', partitionOverwriteMode: 'dynamic' });
    expect(await idsIn(path)).toEqual([0, 2, 5]);
    await spark.read.parquet(path).selectExpr('id + 1 AS id').write.parquet(path, 'overwrite');
    expect(await idsIn(path)).toEqual([1, 3, 6]);
    await Promise.all([10, 20].map((from) => keyed(from, from + 2).parquet(path, 'overwrite')));
    expect([
      [10, 11],
      [20, 21],
    ]).toContainEqual(await idsIn(path));
  });

  test('fails a read whose file is replaced midway', async () => {
    const path = `${newPath()}/one.parquet`;
    const save = (from) =>
      spark.range(from, from + 9).write.parquet(path, { singleFile: true, mode: 'overwrite' });
    await save(0);
    const rows = spark.read.parquet(path).toRDD();
    await rows.getNumPartitions();
    await save(1);
    await expect(rows.collect()).rejects.toThrow('FAILED_READ_FILE.FILE_CHANGED');
  });
}
