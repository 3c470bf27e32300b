import { getEventListeners } from 'node:events';
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { SparkContext } from 'firesteel';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { failureOf, temporaryFolder } from './support';

const { root, path, write } = temporaryFolder();
const sc = new SparkContext('local[2]');
afterAll(() => sc.stop());

const CANCELLED = 'SPARK_JOB_CANCELLED';
const conditionOf = async (action) => (await failureOf(action)).condition;
const until = (holds) => vi.waitUntil(holds, { timeout: 60_000, interval: 5 });
let gateCount = 0;

/** An RDD of 0 to 3 in one partition, which is computed only once its gate has been opened. */
function gated() {
  const gate = write(`gate ${gateCount++}`, '');
  const rdd = sc.range(0, 4, 1, 1).mapAsync(async (n) => {
    while (existsSync(gate)) await sleep(2);
    return n;
  });
  return { rdd, open: () => rmSync(gate) };
}

function nextTaskStart() {
  return new Promise((resolve) => {
    const stop = sc.addListener(({ type }) => type === 'taskStart' && resolve(stop()));
  });
}

describe('a signal', () => {
  test.each(['local[1]', 'local-cluster[1]'])('ends an endless task on %s', async (master) => {
    await using context = new SparkContext(master);
    const [controller, marker] = [new AbortController(), path(`looping on ${master}`)];
    function loop() {
      writeFileSync(marker, '');
      for (;;);
    }
    const failure = failureOf(context.range(1).foreach(loop, { signal: controller.signal }));
    await until(() => existsSync(marker));
    controller.abort('enough');
    expect(await failure).toMatchObject({ condition: CANCELLED, cause: 'enough' });
    expect(await context.range(5).count()).toBe(5);
  });

  const add = (a, b) => a + b;
  const needed = {
    ...{ take: [1], takeOrdered: [1], top: [1], takeSample: [false, 1], histogram: [2] },
    ...{ reduce: [add], treeReduce: [add], reduceByKeyLocally: [add], fold: [0, add] },
    ...{ aggregate: [0, add, add], treeAggregate: [0, add, add], lookup: [1] },
    ...{ foreach: [add], foreachPartition: [add] },
    ...{ saveAsTextFile: [path('text')], saveAsObjectFile: [path('objects')] },
  };
  const plain = `collect count countByValue countApproxDistinct first isEmpty max min sum stats mean
    variance stdev sampleVariance sampleStdev collectAsMap countByKey getNumPartitions toDebugString`;

  test.each([...Object.keys(needed), ...plain.split(/\s+/)])('is taken by %s', async (method) => {
    const args = [...(needed[method] ?? []), { signal: AbortSignal.abort() }];
    expect(await conditionOf(sc.range(3)[method](...args))).toBe(CANCELLED);
  });

  test('ends a stream at the next record', async () => {
    const [controller, seen] = [new AbortController(), []];
    async function read() {
      for await (const n of sc.range(0, 9, 1, 1).toLocalIterator({ signal: controller.signal })) {
        if (seen.push(n) === 2) controller.abort();
      }
    }
    expect([await conditionOf(read()), seen]).toEqual([CANCELLED, [0, 1]]);
  });

  test('leaves no file of a write', async () => {
    const controller = new AbortController();
    const saving = gated().rdd.saveAsTextFile(path('unfinished'), { signal: controller.signal });
    await nextTaskStart();
    controller.abort();
    expect(await conditionOf(saving)).toBe(CANCELLED);
    expect(readdirSync(root).filter((name) => name.includes('unfinished'))).toEqual([]);
  });

  test.each([
    ['shuffle', (rdd) => rdd.repartition(2)],
    ['sampling for a sort', (rdd) => rdd.sortBy((n) => n, true, 2)],
    ['cache', (rdd) => rdd.cache()],
  ])('spares another action that waits for the same %s', async (_, share) => {
    const { rdd, open } = gated();
    const [shared, first, second] = [share(rdd), new AbortController(), new AbortController()];
    const starter = conditionOf(shared.count({ signal: first.signal }));
    await nextTaskStart();
    const [impatient, patient] = [shared.count({ signal: second.signal }), shared.sum()];
    await setImmediate();
    second.abort();
    expect(await conditionOf(impatient)).toBe(CANCELLED);
    first.abort();
    open();
    expect([await starter, await patient]).toEqual([CANCELLED, 6]);
  });

  test('is let go of when the action ends, and must be a signal', async () => {
    const { signal } = new AbortController();
    expect(await sc.runJob(sc.range(2), (records) => records, { signal })).toEqual([0, 1]);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    const mistaken = sc.range(2).count({ signal: new AbortController() });
    expect((await failureOf(mistaken)).message).toContain('needs an AbortSignal');
  });
});

test('a job group belongs to the async context that set it', async () => {
  const { rdd, open } = gated();
  async function request(group) {
    await setImmediate();
    if (group) sc.setJobGroup(group, 'a request');
    await setImmediate();
    return rdd.zipWithIndex().count();
  }
  const [doomed, ...spared] = ['doomed', 'spared', undefined].map(request);
  await nextTaskStart();
  await setImmediate();
  sc.cancelJobGroup('doomed');
  open();
  expect((await failureOf(doomed)).message).toContain('its group, doomed');
  expect(await Promise.all(spared)).toEqual([4, 4]);
  expect(await request('doomed')).toBe(4);
});

test('cancelAllJobs reaches actions that have started no task yet', async () => {
  const failures = [sc.range(3).count(), sc.range(3).sortBy(String).collect()].map(conditionOf);
  sc.cancelAllJobs();
  expect(await Promise.all(failures)).toEqual([CANCELLED, CANCELLED]);
  expect(await sc.range(3).count()).toBe(3);
});

test('await using stops a context', async () => {
  let numbers;
  {
    await using context = new SparkContext('local');
    numbers = context.range(3);
  }
  expect(await conditionOf(numbers.count())).toBe('SPARK_CONTEXT_STOPPED');
});
