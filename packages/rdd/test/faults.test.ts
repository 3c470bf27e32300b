import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SparkConf, SparkContext, SparkError, SparkFiles, StorageLevel } from 'firesteel';
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { failureOf, temporaryFolder } from './support';

const { path, write } = temporaryFolder();
const scratch = path('scratch');
const conf = new SparkConf().set('spark.local.dir', scratch).set('spark.log.level', 'ERROR');

// Processes keep every block in a file. Each has a heap of 64 MB.
const sc = new SparkContext({ master: 'local-cluster[2, 1, 64]', conf });
afterAll(() => sc.stop());

let events = [];
sc.addListener((event) => events.push(event));
beforeEach(() => void (events = []));

const attempts = (status) =>
  events.filter((event) => event.type === 'taskEnd' && event.status === status).length;
const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const ascending = (numbers) => numbers.sort((a, b) => a - b);

function scratchFiles() {
  const entries = readdirSync(scratch, { recursive: true, withFileTypes: true });
  return entries.filter((entry) => entry.isFile()).map((file) => join(file.parentPath, file.name));
}

/** The scratch files that an action leaves. */
async function filesOf(action) {
  const before = new Set(existsSync(scratch) ? scratchFiles() : []);
  await action();
  return scratchFiles().filter((file) => !before.has(file));
}

function invertBytes(file) {
  const inverted = readFileSync(file).map((byte) => ~byte);
  writeFileSync(file, inverted);
}

describe('a worker process', () => {
  test.each([
    ['crashes', () => process.kill(process.pid, 'SIGKILL')],
    [
      'runs out of heap',
      () => {
        // V8's last words would only clutter the tests' output.
        closeSync(2);
        for (const map = new Map(); ;) map.set(map.size, new Array(10_000).fill(0.5));
      },
    ],
  ])('that %s is replaced, and its task counts once', async (_, die) => {
    const [marker, seen] = [write('die once', ''), sc.accumulator(0)];
    const numbers = sc.range(0, 10, 1, 2).map((n) => {
      seen.add(1);
      if (n !== 7 || !existsSync(marker)) return n;
      rmSync(marker);
      return die();
    });
    expect(await numbers.collect()).toEqual(upTo(10));
    expect([seen.value, attempts('failed')]).toEqual([10, 1]);
  });

  test('ends with a driver that is killed, even in an endless loop', async () => {
    const script = `
      import { SparkContext } from 'firesteel';
      await new SparkContext('local-cluster[1]').range(1).foreach(() => {
        console.log('looping');
        for (;;);
      });`;
    const env = { ...process.env, TMPDIR: path('') };
    const driver = spawn(process.execPath, ['--input-type=module', '-e', script], { env });
    await once(driver.stdout, 'data');
    driver.kill('SIGKILL');
    // The worker shares the driver's output, which closes only when both are gone.
    expect(await once(driver, 'close')).toEqual([null, 'SIGKILL']);
  });
});

describe('attempts', () => {
  test('end when the worker dies each time', async () => {
    const limited = new SparkContext('local[1, 2]');
    const error = await failureOf(limited.range(1).foreach(() => process.exit(3)));
    await limited.stop();
    expect(error.condition).toBe('WORKER_LOST');
    expect(error.message).toMatch(/exited with code 3\. The task was tried 2 times/);
  });

  test.each([
    ['CAST_INVALID_INPUT', 1],
    ['FAILED_JDBC.CONNECTION', 4],
  ])('after %s number %i', async (condition, count) => {
    const failing = sc.range(0, 1, 1, 1).foreach(() => {
      throw new SparkError(condition, 'No.');
    });
    expect((await failureOf(failing)).condition).toBe(condition);
    expect(attempts('failed')).toBe(count);
  });
});

describe('lost scratch files', () => {
  test('are rebuilt by only the tasks that wrote them, and add to no accumulator', async () => {
    const seen = sc.accumulator(0);
    const spread = sc
      .range(0, 100, 1, 4)
      .map((n) => (seen.add(1), n))
      .repartition(1);
    const expected = [];
    const files = await filesOf(async () => expected.push(...(await spread.collect())));
    rmSync(files[0]);
    invertBytes(files[1]);
    events = [];
    expect(await spread.collect()).toEqual(expected);
    expect([seen.value, attempts('succeeded')]).toEqual([100, 3]);
  });

  test('may be many, and be found one at a time', async () => {
    const gathered = sc.range(0, 150, 1, 15).repartition(1);
    (await filesOf(() => gathered.count())).forEach(invertBytes);
    expect(ascending(await gathered.collect())).toEqual(upTo(150));
  });

  test('of a cache count for the steps after it, but not again for those before', async () => {
    const [before, after] = [sc.accumulator(0), sc.accumulator(0)];
    const cached = sc
      .parallelize(upTo(20), 2)
      .map((n) => (before.add(1), n))
      .persist(StorageLevel.DISK_ONLY);
    await cached.count();
    rmSync(scratch, { recursive: true });
    expect(await cached.map((n) => (after.add(1), n)).collect()).toEqual(upTo(20));
    expect([before.value, after.value]).toEqual([20, 20]);
  });

  test('of broadcasts and added files are written again', async () => {
    const factor = sc.broadcast(2);
    sc.addFile(write('offset.txt', '5'));
    const numbers = sc
      .range(0, 3, 1, 1)
      .map((n) => n * factor.value + Number(readFileSync(SparkFiles.get('offset.txt'), 'utf8')));
    await numbers.count();
    rmSync(scratch, { recursive: true });
    expect(await numbers.collect()).toEqual([5, 7, 9]);
  });

  test('of a local checkpoint are an error that names the way out', async () => {
    const saved = sc.range(10);
    saved.localCheckpoint();
    (await filesOf(() => saved.count())).forEach(invertBytes);
    const { condition, message } = await failureOf(saved.count());
    expect(condition).toBe('CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND');
    expect(message).toContain('`checkpoint()` survives');
  });

  test('fail the job if they are lost again and again', async () => {
    const stop = sc.addListener(({ type }) => {
      if (type === 'stageStart') rmSync(scratch, { recursive: true, force: true });
    });
    const error = await failureOf(sc.range(0, 10, 1, 1).repartition(1).count()).finally(stop);
    expect(error.condition).toBe('SCRATCH_DATA_LOST');
  });
});

describe('a shuffle that comes back different', () => {
  const scattered = () =>
    sc
      .range(0, 1000, 1, 2)
      .map((n) => [Math.random(), n])
      .partitionBy(6)
      .values();

  test('loses and doubles no record in a job that has read a part of it', async () => {
    const numbers = scattered();
    const [file] = await filesOf(() => numbers.count());
    const stop = sc.addListener(({ type }) => {
      if (type !== 'taskEnd') return;
      stop();
      rmSync(file);
    });
    const total = sc.accumulator(0);
    const added = numbers.map((n) => (total.add(n), n));
    expect(ascending(await added.collect())).toEqual(upTo(1000));
    expect(total.value).toBe(499_500);
    expect(attempts('failed')).toBeGreaterThan(0);
  });

  test('nor in a cache that holds a part of it', async () => {
    const numbers = scattered();
    const [file] = await filesOf(() => numbers.count());
    await sc.runJob(numbers.cache(), (records) => [...records], [0, 1]);
    rmSync(file);
    expect(ascending(await numbers.collect())).toEqual(upTo(1000));
  });

  test('fails a stream that has handed a part of it out', async () => {
    const numbers = scattered();
    const [file] = await filesOf(() => numbers.count());
    const consume = vi.fn(() => rmSync(file, { force: true }));
    async function read() {
      for await (const n of numbers.toLocalIterator()) consume(n);
    }
    expect((await failureOf(read())).condition).toBe('INDETERMINATE_STAGE_RETRY');
    expect(consume).toHaveBeenCalled();
  });
});
