import { spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Settings } from '@firesteel/base';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareKeys } from '../src/keys/order';
import { sortOrder } from '../src/keys/sort-order';
import { affordableWorkers, divideBudget } from '../src/memory/budget';
import { sizeOf } from '../src/memory/size-of';
import { TaskMemory } from '../src/memory/task-memory';
import { StoreHost } from '../src/storage/host';
import { Scratch } from '../src/storage/scratch';
import { BlockStore } from '../src/storage/store';
import { temporaryFolder } from './support';

const folder = temporaryFolder();
const limited = (limit: string) => new Settings().with('spark.memory.limit', limit);

describe('the budget', () => {
  test('is not exceeded by its shares', () => {
    for (const [limit, workers] of [
      ['256m', 2],
      ['2g', 8],
      ['64g', 4],
    ] as const) {
      const budget = divideBudget(limited(limit), workers);
      const { operators, pool, nursery } = budget.worker;
      expect(budget.storage + workers * (operators + pool + nursery)).toBeLessThan(budget.limit);
    }
    expect(affordableWorkers(limited('256m'), 64)).toBe(4);
  });

  test.each(['0', '-1g', '512', 'lots'])('refuses %s', (text) => {
    expect(() => limited(text)).toThrow(/spark.memory.limit/);
  });

  test('is shared by the operators of a task, and none is starved', () => {
    const memory = new TaskMemory(1000);
    const [first, second] = [memory.claim(), memory.claim()];
    expect([first.hold(600), second.allowance, second.hold(401)]).toEqual([true, 400, false]);
    second.hold(0);
    expect([first.hold(1000), second.allowance]).toEqual([true, 250]);
  });

  test('sees the bulk of a value wherever it is, and survives a cycle', () => {
    const text = 'x'.repeat(1e5);
    const holders = [[text], { text }, new Map([[1, text]]), new Set([text]), new Uint8Array(1e5)];
    for (const holder of holders) expect(Math.round(sizeOf(holder) / 1e5)).toBe(1);
    const cycle: unknown[] = [];
    cycle.push(cycle, cycle);
    expect(sizeOf(cycle)).toBeLessThan(1e6);
  });
});

test('the radix sort agrees with comparisons, in both directions', () => {
  const unit = fc.constantFrom('\0', 'a', 'b', 'ÿ', 'a long common start');
  const kinds: fc.Arbitrary<unknown>[] = [
    fc.oneof(fc.double(), fc.integer({ min: -3, max: 3 }), fc.constantFrom(NaN, -0, Infinity)),
    fc.string({ unit, maxLength: 4 }),
    fc.oneof(fc.string({ unit: 'binary', maxLength: 2 }), fc.constant(null)),
  ];
  const lists = fc.oneof(...kinds.map((kind) => fc.array(kind, { maxLength: 600, size: 'max' })));
  fc.assert(
    fc.property(lists, fc.boolean(), (keys, ascending) => {
      const sign = ascending ? 1 : -1;
      const expected = [...keys.keys()].sort((a, b) => sign * compareKeys(keys[a], keys[b]));
      expect([...sortOrder(keys, ascending)].join()).toBe(expected.join());
    }),
  );
});

describe('the block store', () => {
  const block = new Uint8Array(100_000).map((_, index) => index);

  function storeWith(blockCount: number) {
    const settings = limited('1m').with('spark.local.dir', folder.path('store'));
    const store = new BlockStore(settings, { workers: 1, sharesMemory: true });
    const blocks = store.createBlocks('memory');
    function write(bytes = block) {
      const attempt = store.beginAttempt({ reads: [], writes: [{ blocks, writer: 0 }] })!;
      const host = new StoreHost(attempt.request, () => false);
      for (let count = 0; count < blockCount; count++) host.write(0, 0, bytes);
      host.finish(0);
      attempt.end(host.response(), true);
      return attempt.request.writes[0].path;
    }
    function read() {
      const reads = [{ blocks, partition: 0, writers: { start: 0, end: 1 } }];
      const attempt = store.beginAttempt({ reads, writes: [] });
      if (!attempt) return undefined;
      const host = new StoreHost(attempt.request, () => false);
      try {
        return [...host.readNow(0)];
      } finally {
        attempt.end(host.response(), true);
      }
    }
    return { store, blocks, write, read };
  }

  test('keeps its share in memory and the rest in a private file, until it stops', async () => {
    const { store, blocks, write, read } = storeWith(5);
    const path = write();
    expect(read()!.map((bytes) => Buffer.compare(bytes, block))).toEqual([0, 0, 0, 0, 0]);
    expect([statSync(path).size, blocks.bytesOf!(0)]).toEqual([300_000, 500_000]);
    expect([path, dirname(path)].map((name) => statSync(name).mode & 0o077)).toEqual([0, 0]);
    await store.stop();
    expect(existsSync(dirname(path))).toBe(false);
  });

  const damages: Record<string, (path: string) => void> = {
    deleted: (path) => rmSync(dirname(path), { recursive: true }),
    'cut short': (path) => writeFileSync(path, readFileSync(path).subarray(0, -1)),
    'changed in one bit': (path) =>
      writeFileSync(
        path,
        readFileSync(path).map((byte, index) => (index === 7 ? byte ^ 1 : byte)),
      ),
  };
  test.each(Object.keys(damages))('reports a file that was %s as lost', async (name) => {
    const { store, blocks, write, read } = storeWith(5);
    damages[name](write());
    expect(read).toThrow(/FETCH_FAILED/);
    expect([blocks.has(0), read()]).toEqual([false, undefined]);
    const path = write();
    expect([read()!.length, blocks.revision]).toEqual([5, 0]);
    damages[name](path);
    expect(read).toThrow(/FETCH_FAILED/);
    write(block.toReversed());
    expect(blocks.revision).toBe(1);
    await store.stop();
  });
});

test("a start removes a crashed program's scratch files, and nothing else", async () => {
  const parent = folder.path('crashes');
  const running = new Scratch(parent);
  running.folder('blocks');
  const crash = `
    import { SparkConf, SparkContext, StorageLevel } from 'firesteel';
    const sc = new SparkContext(new SparkConf().set('spark.local.dir', process.argv[1]));
    globalThis.kept = sc.range(10).persist(StorageLevel.DISK_ONLY);
    await globalThis.kept.count();
    process.kill(process.pid, 'SIGKILL');`;
  spawnSync(process.execPath, ['--input-type=module', '--eval', crash, parent]);
  mkdirSync(join(parent, 'firesteel-notes-0123456789abcdef'));
  expect(readdirSync(parent)).toHaveLength(3);

  const next = new Scratch(parent);
  await next.swept;
  const kept = [basename(running.root), 'firesteel-notes-0123456789abcdef'];
  expect(readdirSync(parent).sort()).toEqual(kept.sort());
  running.remove();
  next.remove();
});

test.each(['local[1]', 'local-cluster[1]'])(
  'on %s, files go once their RDD is unreachable',
  (master) => {
    const program = `
    import { readdirSync } from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    import { SparkConf, SparkContext, StorageLevel } from 'firesteel';
    const [, master, folder] = process.argv;
    const conf = new SparkConf().set('spark.local.dir', folder).set('spark.memory.limit', '1m');
    const sc = new SparkContext({ master, conf });
    const files = () => readdirSync(folder, { recursive: true }).filter((name) => /blocks/.test(name));
    async function run() {
      const rdd = sc.range(1000).map((n) => String(n).padEnd(1000)).repartition(1);
      await rdd.persist(StorageLevel.DISK_ONLY).count();
      console.log(files().length, sc.getPersistentRDDs().size);
    }
    await run();
    for (let tries = 0; tries < 500 && files().length > 0; tries++) await setTimeout(10, gc());
    console.log(files().length, sc.getPersistentRDDs().size);`;
    const parent = folder.path(`unreachable ${master}`);
    const flags = ['--expose-gc', '--input-type=module', '--eval', program];
    const { stdout } = spawnSync(process.execPath, [...flags, master, parent], {
      encoding: 'utf8',
    });
    expect(stdout).toBe('2 1\n0 0\n');
    expect(readdirSync(parent)).toEqual([]);
  },
);
