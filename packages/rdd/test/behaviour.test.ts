import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { Partitioner, SparkConf, SparkContext, StorageLevel } from 'firesteel';
import { afterAll, describe, expect, test } from 'vitest';
import { onCluster, testMaster } from '../../api/test/support/master';
import { failureOf, temporaryFolder, unordered } from './support';

const { path } = temporaryFolder();
const sc = new SparkContext(
  new SparkConf().setMaster(testMaster()).set('spark.local.dir', path('scratch')),
);
afterAll(() => sc.stop());

const add = (a, b) => a + b;
const shuffles = async (rdd) => (await rdd.toDebugString()).split('+-').length - 1;

/** The RDD, and how many of its records have been computed so far. */
function counted(rdd) {
  const computed = sc.accumulator(0);
  return [rdd.map((record) => (computed.add(1), record)), computed];
}

describe('keys', () => {
  class Point {
    constructor(x, y) {
      Object.assign(this, { x, y });
    }
  }
  // prettier-ignore
  const twins = [
    [[1, 'a'], [1, 'a']], [{ a: 1, b: [2] }, { b: [2], a: 1 }], [new Set([1, [2]]), new Set([[2], 1])],
    [new Map([[1, 2], [3, 4]]), new Map([[3, 4], [1, 2]])], [new Date(5), new Date(5)], [5n, 5n],
    [Uint8Array.of(1, 2), Buffer.from([1, 2])], [new Point(1, 2), new Point(1, 2)], [NaN, NaN], [0, -0],
    [[NaN, 0], [NaN, -0]], [null, null], [1, 1], ['1', '1'], [5, 5], [true, true], ['__proto__', '__proto__'],
    [[1, 2], [1, 2]], [[12], [12]], [['1', '2'], ['1', '2']], [{ x: 1, y: 2 }, { y: 2, x: 1 }],
  ];

  test('are equal by value, and different otherwise', async () => {
    const keys = sc.parallelize([...twins.map(([a]) => a), ...twins.map(([, b]) => b)], 5);
    const sums = keys.map((key) => [key, 1]).reduceByKey(add, 7);
    expect(await sums.values().collect()).toEqual(twins.map(() => 2));
    for (const counts of [await keys.countByValue(), await sums.collectAsMap()]) {
      expect(twins.map(([, key]) => counts.get(key))).toEqual(twins.map(() => 2));
    }
  });

  test('stay so in a map that is changed, or sent to tasks', async () => {
    const map = await sc.parallelize([[[1, 'a'], 'one']]).collectAsMap();
    map.set([2, 'b'], 'old').set([2, 'b'], 'two').set([3, 'c'], 'three').delete([3, 'c']);
    expect([map.size, map.has([3, 'c'])]).toEqual([2, false]);
    const shared = sc.broadcast(map);
    const found = sc.range(1).map(() => [map.get([1, 'a']), shared.value.get([2, 'b'])]);
    expect(await found.collect()).toEqual([['one', 'two']]);
  });

  test('that have no value are refused', async () => {
    for (const keyOf of [() => Math.abs, () => [Symbol('s')], () => new WeakMap()]) {
      expect((await failureOf(sc.range(2).map(keyOf).distinct().count())).condition).toBe(
        'INVALID_KEY',
      );
    }
  });

  test('sort as numbers, element by element, and by code point', async () => {
    const orders = [
      [null, -Infinity, 2, 9n, 10, 100, NaN],
      [[1], [1, 'z'], [2, 'a'], [10, 'a']],
      ['', 'Z', 'a', '\uff5e', '😀'],
      [new Date(-1), new Date(7)],
    ];
    for (const order of orders) {
      const sorted = sc.parallelize(order.toReversed(), 2).sortBy((key) => key);
      expect(await sorted.collect()).toEqual(order);
    }
    const mixed = sc.parallelize([1, 'a']).sortBy((key) => key);
    expect((await failureOf(mixed.collect())).condition).toBe('INVALID_ORDERING_TYPE');
  });

  test('are sorted into ranges of about the same size', async () => {
    const sorted = sc.range(0, 20_000, 1, 3).sortBy((n) => (n * 7919) % 20_000, true, 4);
    const sizes = await sorted.mapPartitions((part) => [[...part].length]).collect();
    expect(sizes.map((size) => size > 3500 && size < 6500)).toEqual([true, true, true, true]);
  });
});

describe('laziness', () => {
  test('take and first compute only what they need', async () => {
    const [rdd, computed] = counted(sc.range(0, 1e12, 1, 10));
    expect([await rdd.first(), await rdd.take(3), computed.value]).toEqual([0, [0, 1, 2], 4]);
    expect(
      await sc
        .range(1e10)
        .mapPartitions((part) => part)
        .first(),
    ).toBe(0);
    const endless = sc.range(1).flatMap(function* () {
      for (;;) yield 'again';
    });
    expect(await endless.take(2)).toEqual(['again', 'again']);
  });

  // A cluster computes a partition for each core at once, and they fail together.
  test.skipIf(onCluster)(
    'leaving a loop stops the job, and a fault further on is not met',
    async () => {
      const [rdd, computed] = counted(sc.range(0, 100, 1, 50));
      for await (const n of rdd.map((n) => (n < 2 ? n : n.no.such))) if (n === 1) break;
      expect(computed.value).toBe(2);
    },
  );

  test('outer values are taken when the first action is called, and kept', async () => {
    let least = 0;
    const large = () => sc.range(10).filter((n) => n >= least);
    const kept = large();
    const counts = [];
    for (least = 1; least < 4; least++) counts.push(large().count(), kept.count());
    expect(await Promise.all(counts)).toEqual([9, 9, 8, 9, 7, 9]);
  });

  test('parallelize copies at the call', async () => {
    const records = [{ n: 1 }];
    const rdd = sc.parallelize(records);
    records[0].n = 2;
    expect(await rdd.collect()).toEqual([{ n: 1 }]);
  });

  test('a lineage may be thousands of steps long', async () => {
    let rdd = sc.range(2);
    for (let step = 0; step < 2000; step++) rdd = rdd.map(Math.abs);
    expect(await rdd.collect()).toEqual([0, 1]);
  });
});

describe('shuffles', () => {
  test('are written once, for later and for concurrent jobs', async () => {
    const [rdd, computed] = counted(sc.range(12));
    const sums = rdd.keyBy((n) => n % 3).reduceByKey(add);
    await Promise.all([sums.count(), sums.collect()]);
    expect([await sums.values().sum(), computed.value]).toEqual([66, 12]);
  });

  test('are skipped for RDDs that are partitioned alike', async () => {
    const byParity = new Partitioner(2, (key) => key % 2);
    for (const partitioner of [3, byParity]) {
      const [left, right] = [4, 6].map((n) => sc.range(n).keyBy(Number).partitionBy(partitioner));
      const joined = left.join(right.mapValues(String).filter(Boolean)).reduceByKey(add);
      expect([await shuffles(joined), await joined.count()]).toEqual([2, 4]);
      expect(await shuffles(left.join(right.map((pair) => pair)))).toBe(4);
    }
  });

  test('give each key and partition a zero of its own', async () => {
    const pairs = sc.range(0, 4, 1, 2).keyBy((n) => n % 2);
    const collected = pairs.aggregateByKey(
      { seen: [] },
      (all, n) => (all.seen.push(n), all),
      (a, b) => ({ seen: [...a.seen, ...b.seen] }),
    );
    expect(await collected.values().collect()).toEqual([{ seen: [0, 2] }, { seen: [1, 3] }]);
  });
});

describe('storage', () => {
  test.each(['MEMORY_ONLY', 'DISK_ONLY'])(
    '%s computes once, and cannot be changed',
    async (name) => {
      const [rdd, computed] = counted(sc.range(4).map((n) => ({ n })));
      rdd.persist(StorageLevel[name]);
      const changed = () => rdd.map((record) => ++record.n).sum();
      expect(await Promise.all([changed(), changed()])).toEqual([10, 10]);
      expect([await changed(), computed.value]).toEqual([10, 4]);
      await rdd.unpersist().count();
      expect(computed.value).toBe(8);
    },
  );

  // It looks at the local backend's scratch files.
  test.skipIf(onCluster)('unpersist removes files, but not from under a running job', async () => {
    const rdd = sc.range(0, 8, 1, 8).persist(StorageLevel.DISK_ONLY);
    await rdd.count();
    const running = rdd.mapAsync((n) => sleep(5, n)).sum();
    await sleep(5);
    rdd.unpersist();
    expect(await running).toBe(28);
    const files = () => readdirSync(path('scratch'), { recursive: true });
    await expect.poll(() => files().filter((name) => name.includes('blocks'))).toEqual([]);
  });

  test('a checkpoint computes once and forgets its ancestors', async () => {
    const [rdd, computed] = counted(sc.range(6).repartition(2));
    expect(() => rdd.checkpoint()).toThrow('setCheckpointDir');
    sc.setCheckpointDir(path('checkpoints'));
    rdd.checkpoint();
    expect([await rdd.map(String).count(), await rdd.sum(), computed.value]).toEqual([6, 15, 6]);
    expect(await shuffles(rdd)).toBe(0);
  });

  test('a change to a broadcast value reaches no later job, and a destroyed one is refused', async () => {
    const shared = sc.broadcast([1]);
    const rdd = sc.range(0, 1, 1, 1).map(() => shared.value.push(0));
    expect([await rdd.first(), await rdd.first(), shared.value]).toEqual([2, 2, [1]]);
    shared.destroy();
    expect((await failureOf(rdd.first())).condition).toBe('BROADCAST_VARIABLE_DESTROYED');
  });
});

test('sampleByKey takes an object for keys that are numbers', async () => {
  const pairs = sc.range(4).keyBy((n) => n % 2);
  expect(await pairs.sampleByKey(false, { 0: 0, 1: 1 }).values().collect()).toEqual([1, 3]);
});

test('thousands of keys of mixed kinds stay apart', async () => {
  const keys = sc.range(0, 6000, 1, 2).flatMap((n) => [n % 3000, (n % 3000) + 0.5, `${n % 3000}`]);
  expect(await keys.distinct().count()).toBe(9000);
  expect(await keys.countApproxDistinct(0.01)).toBeGreaterThan(8700);
  expect(await keys.countApproxDistinct(0.01)).toBeLessThan(9300);
});

// It needs a worker that has met the class in an earlier task, and a cluster's run one task each.
test.skipIf(onCluster)(
  'an accumulator counts when only the class of a cached record refers to it',
  async () => {
    const visits = sc.accumulator(0);
    class Page {
      visit() {
        visits.add(1);
      }
    }
    const pages = sc.range(4).map(() => new Page());
    await pages.cache().count();
    await pages.foreach((page) => page.visit());
    expect(visits.value).toBe(4);
  },
);

describe('work that waits', () => {
  test('mapAsync keeps order, and fills but never passes its bound', async () => {
    const calls = new Set();
    const results = await sc
      .range(0, 20, 1, 1)
      .mapAsync(
        async (n) => {
          const running = calls.add(n).size;
          await sleep(n % 4);
          calls.delete(n);
          return [n, running];
        },
        { concurrency: 3 },
      )
      .collect();
    expect(results.map(([n]) => n)).toEqual([...Array(20).keys()]);
    expect(Math.max(...results.map(([, running]) => running))).toBe(3);
  });

  test('partitions take async functions and generators, which may clean up', async () => {
    const marker = path('closed');
    const rdd = sc.range(0, 4, 1, 2);
    const doubled = rdd.mapPartitions(async function* (part) {
      try {
        for await (const n of part) yield await sleep(1, n * 2);
      } finally {
        writeFileSync(marker, '');
      }
    });
    expect([await doubled.first(), existsSync(marker)]).toEqual([0, true]);
    expect(await doubled.mapPartitions(async (part) => [...part]).collect()).toEqual([0, 2, 4, 6]);

    const total = sc.accumulator(0);
    await rdd.foreach(async (n) => total.add(await sleep(1, n)));
    await rdd.foreachPartition(async function* (part) {
      for (const n of part) yield total.add(await sleep(1, n * 10));
    });
    expect(total.value).toBe(66);
  });

  test('map and filter refuse promises, and name mapAsync', async () => {
    expect(() => sc.range(1).map(async (n) => n)).toThrow('mapAsync');
    await expect(
      sc
        .range(1)
        .filter(() => Promise.reject(1))
        .count(),
    ).rejects.toThrow('mapAsync');
  });

  test('each worker is set up once', async () => {
    sc.addWorkerSetup(
      async () => (globalThis.setUps = (globalThis.setUps ?? 0) + (await sleep(1, 1))),
    );
    const seen = sc.range(0, 6, 1, 6).map(() => [threadId, globalThis.setUps]);
    await seen.count();
    expect(await seen.values().distinct().collect()).toEqual([1]);
  });
});

describe('errors', () => {
  test("a throw has its message, the user's line, the partition and the record", async () => {
    const line = /behaviour\.test\.ts:(\d+)/.exec(new Error().stack)[1];
    const fail = ({ id }) => id < 3 || JSON.parse('{').never;
    const rdd = sc.range(0, 4, 1, 2).map((id) => ({ id }));
    for (const action of [
      rdd.filter(fail).count(),
      rdd.mapAsync(async (record) => fail(record)).count(),
      rdd.mapPartitions((part) => Array.from(part, fail)).count(),
      rdd.foreach(fail),
    ].map(failureOf)) {
      const error = await action;
      expect(error.message).toMatch(
        /SyntaxError: .*JSON.*\nIn partition 1, at the record \{ id: 3 \}/,
      );
      expect(error.stack).toContain(`behaviour.test.ts:${Number(line) + 1}:`);
      expect(error.cause).toBeInstanceOf(SyntaxError);
    }
  });

  test('the cause keeps its class, or at least its message and code if it cannot travel', async () => {
    class BadRow extends Error {
      code = 'BAD';
    }
    const throwing = (fields) =>
      sc.range(1).foreach(() => {
        throw Object.assign(new BadRow('no'), fields());
      });
    expect((await failureOf(throwing(() => ({})))).cause).toBeInstanceOf(BadRow);
    const { cause } = await failureOf(throwing(() => ({ held: new WeakMap() })));
    expect(cause).toMatchObject({ message: 'no', code: 'BAD' });
  });

  test.each([
    ['NOT_A_PAIR', () => sc.range(2).groupByKey().count()],
    ['NOT_ITERABLE', () => sc.range(2).flatMap(Math.abs).count()],
    ['NOT_NUMERIC', () => sc.parallelize(['1']).sum()],
    ['EMPTY_COLLECTION', () => sc.range(0).max()],
    ['RDD_ZIP_MISMATCH', () => sc.range(2).zip(sc.range(3)).count()],
    ['INVALID_PARTITION', () => sc.range(2).groupBy(Number, 2, String).count()],
    ['INVALID_PARAMETER_VALUE', () => sc.range(2).repartition(0)],
    ['INVALID_PARAMETER_VALUE', () => sc.range(2).sortBy(Number, { descending: true })],
    ['INVALID_PARAMETER_VALUE.PARTITION', () => sc.runJob(sc.range(2), Array.from, [2])],
    ['CANNOT_CHANGE_STORAGE_LEVEL', () => sc.range(2).cache().persist(StorageLevel.DISK_ONLY)],
    ['CONTEXT_ONLY_VALID_ON_DRIVER', () => sc.range(2).foreach(() => sc.range(1))],
    ['PIPE_FUNCTION_EXITED', () => sc.range(2).pipe('grep x', null, true).count()],
    ['PIPE_FUNCTION_EXITED', () => sc.range(2).pipe(path('missing')).count()],
    ['INVALID_MASTER_URL', () => new SparkContext('local[0]')],
  ])('%s is raised', async (condition, act) => {
    expect((await failureOf((async () => act())())).condition).toBe(condition);
  });

  test('a failure ends a task that would never end, and the context goes on', async () => {
    const rdd = sc.range(0, 2, 1, 2).flatMap(function* (n) {
      while (n === 0);
      yield n.no.such;
    });
    expect((await failureOf(rdd.count())).condition).toBe('TASK_FAILED');
    expect(await sc.range(5).count()).toBe(5);
  });
});

describe('retries', () => {
  const retrying = new SparkContext('local[1, 2]');
  afterAll(() => retrying.stop());

  test.each([
    ['throws', () => JSON.parse('')],
    ['loses its worker', () => process.exit(3)],
  ])('a task that %s counts once and draws the same sample', async (_, fail) => {
    const marker = path('fail once');
    writeFileSync(marker, '');
    const seen = retrying.accumulator(0);
    const sample = retrying.range(200).sample(false, 0.5);
    const flaky = sample.filter((n) => {
      seen.add(1);
      if (n < 100 || !existsSync(marker)) return true;
      rmSync(marker);
      return fail();
    });
    const result = unordered(await flaky.repartition(2).collect());
    expect([existsSync(marker), seen.value]).toEqual([false, result.length]);
    expect(result).toEqual(unordered(await sample.collect()));
  });

  test('stop fails the jobs that are running, and those after it', async () => {
    const rdd = retrying.range(1).mapAsync(() => sleep(60_000));
    const running = failureOf(rdd.count());
    await sleep(20);
    await retrying.stop();
    for (const error of [await running, await failureOf(rdd.count())]) {
      expect(error.condition).toBe('SPARK_CONTEXT_STOPPED');
    }
    expect(SparkContext.getOrCreate()).toBe(sc);
  });
});
