import { randomBytes, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { col, SparkFiles, SparkSession } from 'firesteel';
import lodash from 'lodash';
import { afterAll, expect, test, vi } from 'vitest';
import {
  askSpark,
  MASTER,
  PATIENTLY,
  traceFolders,
  traces,
  UI,
  withContext,
} from './support/cluster';

const spark = SparkSession.builder.master(MASTER).getOrCreate();
const sc = spark.sparkContext;
const newFolder = traceFolders();
afterAll(() => spark.stop());

const cachedViews = async () =>
  (await askSpark('storage/rdd')).filter(({ storageLevel }) => storageLevel.includes('Memory'));

test('a shuffle sends each partition to its own task, in the order of the map tasks', async () => {
  const pairs = sc.range(0, 30, 1, 3).map((n) => [n % 5, n]);
  const partitions = await pairs
    .partitionBy(5, (key) => key)
    .values()
    .glom()
    .collect();
  expect(partitions).toEqual(lodash.range(5).map((key) => lodash.range(key, 30, 5)));
  const [last] = await askSpark('stages?status=complete');
  expect(last).toMatchObject({ numTasks: 5, shuffleReadBytes: expect.toSatisfy((n) => n > 0) });
});

test('a shuffle is written once, however many jobs read it', async () => {
  const folder = newFolder();
  const sums = sc
    .range(0, 4, 1, 2)
    .map((n) => (writeFileSync(join(folder, randomUUID()), ''), [n % 2, n]))
    .reduceByKey((a, b) => a + b, 2);
  expect(await sums.count()).toBe(2);
  expect((await sums.join(sums).collect()).sort()).toEqual([
    [0, [2, 2]],
    [1, [4, 4]],
  ]);
  expect(traces(folder)).toHaveLength(4);
});

test('jobs that start at once keep apart', async () => {
  const shuffled = sc.range(0, 4, 1, 1).repartition(1);
  await shuffled.count();
  const sums = lodash.range(6).map((factor) => shuffled.map((n) => n * factor).sum());
  expect(await Promise.all(sums)).toEqual([0, 6, 12, 18, 24, 30]);
});

test('executors keep a cache, read it without a shuffle, and drop it at `unpersist`', async () => {
  const before = (await cachedViews()).length;
  const cached = sc
    .range(0, 4, 1, 2)
    .map(() => Math.random())
    .cache();
  const first = await cached.collect();
  expect(await cached.collect()).toEqual(first);
  const [last] = await askSpark('stages?status=complete');
  expect(last).toMatchObject({ shuffleReadBytes: 0, inputBytes: expect.toSatisfy((n) => n > 0) });
  await expect.poll(cachedViews, PATIENTLY).toHaveLength(before + 1);

  const derived = cached.map((value) => -value).cache();
  await derived.count();
  cached.unpersist();
  await expect.poll(cachedViews, PATIENTLY).toHaveLength(before + 1);
  expect(await derived.collect()).toEqual(first.map((value) => -value));
  derived.unpersist();
  await expect.poll(cachedViews, PATIENTLY).toHaveLength(before);
});

test('`stop` drops the caches that are left', async () => {
  const before = (await cachedViews()).length;
  await withContext({}, (other) => other.range(0, 2, 1, 1).cache().count());
  await expect.poll(cachedViews, PATIENTLY).toHaveLength(before);
});

test('records, closures and broadcasts of megabytes arrive whole', async () => {
  const [record, captured, shared] = [3e6, 5e5, 2e6].map(
    (size) => new Uint8Array(randomBytes(size)),
  );
  const broadcast = sc.broadcast(shared);
  const [result] = await sc
    .parallelize([record], 1)
    .repartition(2)
    .map((bytes) => [bytes, captured, broadcast.value])
    .collect();
  expect(Buffer.concat(result).equals(Buffer.concat([record, captured, shared]))).toBe(true);
});

test('a task finds added files, packages, and modules whose names it computes', async () => {
  const folder = newFolder();
  mkdirSync(join(folder, 'tables'));
  writeFileSync(join(folder, 'tables', `it's $(odd).txt`), 'forty two');
  writeFileSync(join(folder, 'outer.mjs'), `export { default } from './inner.cjs';`);
  writeFileSync(join(folder, 'inner.cjs'), 'module.exports = __filename;');
  sc.addFile(join(folder, 'tables'), true);
  const [{ text, loadedFrom }] = await sc
    .range(0, 1, 1, 1)
    .mapAsync(async () => ({
      text: lodash.camelCase(readFileSync(SparkFiles.get(`tables/it's $(odd).txt`), 'utf8')),
      loadedFrom: (await import(join(folder, 'outer.mjs'))).default,
    }))
    .collect();
  expect(text).toBe('fortyTwo');
  expect(loadedFrom).toMatch(/firesteel-mirror.*inner\.cjs$/);
});

test('a throw reads as it does locally', async () => {
  const fail = (context) =>
    context
      .range(0, 4, 1, 2)
      .map((n) => {
        if (n === 3) throw new RangeError('too far');
      })
      .count()
      .catch((error) => error);
  const [here, there] = [await withContext({ 'spark.master': 'local' }, fail), await fail(sc)];
  expect(there.message).toBe(here.message);
  expect(there.cause).toBeInstanceOf(RangeError);
  expect(there.stack.split('\n').slice(0, 4)).toEqual(here.stack.split('\n').slice(0, 4));
});

test('what a task prints is shown, and does not disturb its rows', async () => {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const counted = await sc
    .range(0, 1, 1, 1)
    .map(() => console.log('-2,0,0,0,.AAAA'))
    .count();
  expect(write).toHaveBeenCalledWith('-2,0,0,0,.AAAA\n');
  write.mockRestore();
  expect(counted).toBe(1);
});

test('SQL joins, Parquet and Arrow work, and progress is reported', async () => {
  const path = join(newFolder(), 'squares');
  const ended: string[] = [];
  sc.addListener((event) => event.type === 'taskEnd' && ended.push(event.status));
  await spark.sql('SELECT id, id * id AS square FROM range(100)').write.parquet(path);
  const joined = spark.read.parquet(path).join(spark.range(8, 12), 'id').filter(col('id').gt(9));
  const table = await joined.orderBy('id').toArrow();
  expect([...table.getChild('square')!]).toEqual([100n, 121n]);
  expect(new Set(ended)).toEqual(new Set(['succeeded']));
});

test("nothing of a user's shows in Spark's UI, as it is or encoded", async () => {
  const secret = 'hunter2-'.repeat(8);
  await sc
    .range(0, 2, 1, 1)
    .setName(secret)
    .map(() => secret.length)
    .cache()
    .repartition(2)
    .count();
  const asked = ['sql?length=10000', 'jobs', 'stages', 'storage/rdd'].map(askSpark);
  const page = await (await fetch(`${UI}/connect/?sqlstat.pageSize=10000`)).text();
  const shown = JSON.stringify(await Promise.all(asked)) + page;
  expect(shown).toContain('TRANSFORM');
  expect(shown).not.toContain('hunter2');
  const withoutSealedFailures = shown.replace(/TASK_FAILED_\d+_\.[\w+/=]+/g, '');
  expect(withoutSealedFailures.match(/.{0,60}[A-Za-z0-9+]{120}/)?.[0]).toBeUndefined();
});
