import { Settings, SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import { expect, test } from 'vitest';
import * as engine from '../src';
import { StoreHost } from '../src/storage/host';
import { runTask } from '../src/task/run-task';

/** A backend that runs tasks on this thread, since workers know only the engine's own portables. */
const inlineBackend = Object.assign(engine.localBackends('unused')('local', new Settings()), {
  submit: ({ code, tasks }) =>
    tasks.map(async (task) => {
      const attempt = inlineBackend.store.beginAttempt(task);
      const host = new StoreHost(attempt.request, () => false);
      const outcome = await runTask(code, task.program, host);
      attempt.end(host.response(), outcome.status === 'succeeded');
      return { ...outcome, blocks: host.emitted };
    }),
});
engine.provideHooks({ createBackend: () => inlineBackend });
const sc = new engine.SparkContext();

const events = [];
const doubles = portable('test.doubles', () => ({
  recordsPerBlock: 2,
  encode: (numbers) => new Uint8Array(Float64Array.from(numbers).buffer),
  // Throws unless the bytes start on an 8-byte boundary.
  decode: (bytes) => [...new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8)],
}));
const each = portable(
  'test.each',
  () =>
    async function* (split, context) {
      context.onCompletion(() => events.push(`closed ${context.partition}`));
      yield* split;
    },
);
const byParity = portable(
  'test.byParity',
  () =>
    async function* (numbers) {
      for await (const n of numbers) yield [n % 2, n];
    },
);
const scaled = portable(
  'test.scaled',
  (factor) =>
    async function* (left, right) {
      for (const side of [left, right]) for await (const n of side) yield n * factor.value[0];
    },
);
const failing = portable('test.failing', (position) => () => {
  throw new SparkError('DIVIDE_BY_ZERO', 'No.', { position });
});

const options = { label: 'test', codec: doubles() };
const numbers = () => engine.fromSplits(sc, [[5, 4, 3], [], [2, 1, 7]], each(), options);
const shuffle = () =>
  engine.shuffleTo(engine.streamPartitions(numbers(), byParity(), { label: 'route' }), 2, options);

test('a shuffle delivers in order, and is written again only once it is freed', async () => {
  const shuffled = shuffle();
  events.length = 0;
  expect(await engine.collectPartitions(shuffled)).toEqual([
    [4, 2],
    [5, 3, 1, 7],
  ]);
  expect(await engine.collectPartitions(shuffled, [0])).toEqual([[4, 2]]);
  expect(events.toSorted()).toEqual(['closed 0', 'closed 1', 'closed 2']);
  engine.freeShuffle(shuffled);
  expect([await shuffled.coalesce(1).cache().collect(), events.length]).toEqual([
    [4, 2, 5, 3, 1, 7],
    6,
  ]);
});

test('results stream a block at a time, and stop early', async () => {
  events.length = 0;
  const blocks = [];
  for await (const block of engine.streamResults(numbers(), 0)) if (blocks.push(block) === 2) break;
  expect([blocks, events]).toEqual([[[5, 4], [3]], ['closed 0']]);
});

test('a deferred RDD may run jobs, and shows what it became', async () => {
  const rdd = engine.defer(sc, async () => {
    const factor = engine.broadcastBytes(sc, Uint8Array.of(await numbers().count()));
    return engine.zipPartitions(shuffle(), sc.range(0, 2, 1, 2), scaled(factor), {
      label: 'scale',
    });
  });
  const chunks = engine.packed(
    rdd,
    3,
    () => {
      const records = [];
      return { write: (record) => records.push(record), finish: () => records };
    },
    { label: 'pack' },
  );
  expect(await chunks.collect()).toEqual([
    [24, 12, 0],
    [30, 18, 6],
    [42, 6],
  ]);
  expect(await engine.unchunked(chunks).count()).toBe(8);
  expect(await rdd.toDebugString()).toMatch(/scale[^]*\+-\(3\) route/);
});

test('a SparkError arrives as it was thrown', async () => {
  const position = { text: 'SELECT 1 / 0', start: 7, end: 12 };
  const rdd = engine.streamPartitions(numbers(), failing(position), options);
  await expect(rdd.count()).rejects.toMatchObject({
    condition: 'DIVIDE_BY_ZERO',
    reason: 'No.',
    position,
  });
});
