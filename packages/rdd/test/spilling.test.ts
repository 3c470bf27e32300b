import { readdirSync } from 'node:fs';
import { SparkConf, SparkContext, SparkSession, StorageLevel, type RDD } from 'firesteel';
import { afterAll, describe, expect, test } from 'vitest';
import { failureOf, temporaryFolder, unordered } from './support';

const folder = temporaryFolder();
const settings = () =>
  new SparkConf().set('spark.memory.limit', '1m').set('spark.local.dir', folder.root);
const tight = new SparkContext({ master: 'local[2]', conf: settings() });
const roomy = new SparkContext({ master: 'local[1]' });
afterAll(() => Promise.all([tight.stop(), roomy.stop()]));

const scratchFiles = () => readdirSync(folder.root, { recursive: true }).map(String);

/** Keys of every kind, of which one has a third of the records. */
function pairs(sc: SparkContext, length = 24_000): RDD<[unknown, number]> {
  return sc.range(0, length, 1, 2).map((n) => {
    const id = (n * 7919) % 5003;
    const keys = [id, `key ${id} of some length`, [id, 'x'], { id }, BigInt(id).toString(), NaN];
    return [n % 3 === 0 ? 'hot' : keys[id % keys.length], n];
  });
}

/** Runs a job under both budgets. The last step looks for the job's own spill files. */
async function bothWays<T>(job: (sc: SparkContext) => RDD<T>) {
  const root = folder.root;
  const spilled = tight.accumulator(0);
  const watched = job(tight).mapPartitions(function* (records) {
    let hasLooked = false;
    for (const record of records) {
      if (!hasLooked) {
        const names = readdirSync(root, { recursive: true });
        if (names.some((name) => String(name).includes('spill-'))) spilled.add(1);
      }
      hasLooked = true;
      yield record;
    }
  });
  const results = await Promise.all([watched.collect(), job(roomy).collect()]);
  expect(spilled.value).toBeGreaterThan(0);
  expect(results[1].length).toBeGreaterThan(0);
  return results;
}

const texts = (records: unknown[]) => records.map((record) => JSON.stringify(record));

describe('under a tiny budget, the result is that of a large one', () => {
  const few = (sc: SparkContext) => pairs(sc, 9000).filter(([key, n]) => key !== 'hot' || n < 6);
  const notNaN = ([key]: [unknown, unknown]) => !Number.isNaN(key);
  const byKey: Record<string, (sc: SparkContext) => RDD<unknown>> = {
    'a sum of doubles, to the last bit': (sc) =>
      pairs(sc)
        .mapValues((n) => 1 / (n + 1))
        .reduceByKey((a, b) => a + b),
    'a fold whose zero is not neutral': (sc) => pairs(sc).foldByKey(1000, (a, b) => a + b),
    'combiners that grow, in order': (sc) =>
      pairs(sc).aggregateByKey<unknown, number, number[]>(
        [],
        (list, n) => (list.push(n), list),
        (a, b) => a.concat(b),
      ),
    distinct: (sc) => pairs(sc).keys().distinct(),
    groupByKey: (sc) => pairs(sc).groupByKey(),
    cogroup: (sc) => pairs(sc).cogroup(few(sc), 2),
    'a join with a skewed left side': (sc) => pairs(sc).fullOuterJoin(few(sc).filter(notNaN), 2),
    'a join with a skewed right side': (sc) => few(sc).filter(notNaN).rightOuterJoin(pairs(sc), 2),
    subtractByKey: (sc) =>
      pairs(sc).subtractByKey(pairs(sc, 2000).filter(([key]) => key !== 'hot')),
    intersection: (sc) => pairs(sc).keys().intersection(few(sc).keys()),
  };
  test.each(Object.keys(byKey))('%s', async (name) => {
    const [spilled, inMemory] = await bothWays(byKey[name]);
    expect(texts(spilled).sort().join()).toBe(texts(inMemory).sort().join());
  });

  const ordered: Record<string, (sc: SparkContext) => RDD<unknown>> = {
    'a stable sort, merged in several passes': (sc) =>
      sc.range(0, 40_000, 1, 2).sortBy((n) => (n * 7919) % 1009, true, 1),
    'a falling sort by a key function': (sc) =>
      pairs(sc).sortByKey(false, 2, (key) => JSON.stringify(key)),
    cartesian: (sc) => sc.parallelize([1, 2], 1).cartesian(pairs(sc, 8000)),
    'a partition that a function reads without waiting': (sc) =>
      sc.range(0, 3000, 1, 1).mapAsync(async (n) => `${n}`.padEnd(500, '.')),
  };
  test.each(Object.keys(ordered))('%s', async (name) => {
    const [spilled, inMemory] = await bothWays(ordered[name]);
    expect(texts(spilled).join()).toBe(texts(inMemory).join());
  });

  test('and no spill file outlives its task, even one that fails', async () => {
    const failing = pairs(tight)
      .groupByKey()
      .map(() => JSON.parse('{'));
    await failureOf(failing.count());
    expect(scratchFiles().filter((name) => name.includes('spill-'))).toEqual([]);
  });
});

test('a cache past its share goes to disk, and is computed once', async () => {
  const computed = tight.accumulator(0);
  const cached = tight
    .range(0, 4000, 1, 2)
    .map((n) => (computed.add(1), `${n}`.padEnd(1000)))
    .persist(StorageLevel.MEMORY_ONLY);
  const before = new Set(scratchFiles());
  const added = () => scratchFiles().filter((name) => !before.has(name));
  expect(await cached.map(Number).sum()).toBe(7_998_000);
  expect(await cached.count()).toBe(4000);
  expect([computed.value, added().length]).toEqual([4000, 2]);
  cached.unpersist();
  await expect.poll(added).toEqual([]);
});

test('a broadcast and an array larger than the budget arrive whole', async () => {
  const text = tight.broadcast('x'.repeat(17 * 2 ** 20));
  const lengths = tight.parallelize([1, 2], 2).map((n) => n + text.value.length);
  expect(unordered(await lengths.collect())).toEqual([17 * 2 ** 20 + 1, 17 * 2 ** 20 + 2]);
  text.destroy();
});

test('partition counts follow the size of the input, unless they are given', async () => {
  const keyed = (length: number) => tight.range(0, length, 1, 2).map((n) => [n, n]);
  expect(await keyed(1000).groupByKey().getNumPartitions()).toBe(2);
  expect(await keyed(1e7).groupByKey().getNumPartitions()).toBeGreaterThan(20);
  expect(await tight.range(1e8).getNumPartitions()).toBe(12);
  expect(await keyed(1e7).groupByKey(3).getNumPartitions()).toBe(3);
});

describe('what cannot spill fails early, and names the way out', () => {
  const endless = () => tight.range(0, 1e12, 1, 1).map((n) => `${n}`.padEnd(10_000));

  test('one giant group', async () => {
    const pairs = tight.range(0, 5000, 1, 1).map((n) => ['all', `${n}`.padEnd(10_000)]);
    const error = await failureOf(pairs.groupByKey().count());
    expect(error.condition).toBe('UNABLE_TO_ACQUIRE_MEMORY');
    expect(error.message).toMatch(/key 'all'.*reduceByKey/);
  });

  test('one giant combined value', async () => {
    const lists = endless().map((text) => ['all', [text]] as [string, string[]]);
    const error = await failureOf(lists.reduceByKey((a, b) => (a.push(...b), a), 1).count());
    expect(error.message).toMatch(/combined value of the key 'all'/);
  });

  test('glom', async () => {
    expect((await failureOf(endless().glom().count())).message).toMatch(/glom.*mapPartitions/);
  });

  test('a huge collect, which streams instead', async () => {
    const conf = settings().set('spark.driver.maxResultSize', '1m');
    await using sc = new SparkContext({ master: 'local[1]', conf });
    const texts = (length: number, partitions: number) =>
      sc.range(0, length, 1, partitions).map((n) => `${n}`.padEnd(1000));
    for (const large of [texts(1e12, 1), texts(3000, 30)]) {
      const error = await failureOf(large.collect());
      expect(error.condition).toBe('RESULT_TOO_LARGE');
      expect(error.message).toMatch(/toLocalIterator.*write/);
    }
    const rows = new SparkSession(sc).sql(
      "SELECT id, repeat('x', 50) FROM range(0, 1000000000000, 1, 1)",
    );
    expect((await failureOf(rows.collect())).condition).toBe('RESULT_TOO_LARGE');
    let next = 0;
    for await (const text of texts(3000, 1).toLocalIterator()) if (Number(text) === next) next++;
    expect(next).toBe(3000);
  });
});

test('a slow reader holds the job back', async () => {
  const started = tight.accumulator(0);
  const records = tight.range(0, 50, 1, 50).map((n) => (started.add(1), n));
  for await (const first of records) {
    await tight.range(0, 8, 1, 8).count();
    expect(first).toBe(0);
    break;
  }
  expect(started.value).toBeLessThanOrEqual(3);
});
