import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { SparkContext } from 'firesteel';
import { afterAll, expect, test } from 'vitest';
import {
  askSpark,
  isRunning,
  MASTER,
  PATIENTLY,
  processField,
  traceFolders,
  traces,
} from './support/cluster';

const sc = new SparkContext(MASTER);
const newFolder = traceFolders();
afterAll(() => sc.stop());

/** In a task: the first to get here notes its process and its executor, and waits to be killed. */
function waitOnce(folder: string) {
  try {
    writeFileSync(join(folder, 'waiting'), `${process.pid} ${process.ppid}`, { flag: 'wx' });
  } catch {
    return;
  }
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300_000);
}

async function waitingTask(folder: string) {
  const read = () => readFileSync(join(folder, 'waiting'), 'utf8');
  await expect.poll(read, PATIENTLY).toMatch(/^\d+ \d+$/);
  const [task, executor] = read().split(' ').map(Number);
  return { task, executor, worker: Number(processField(executor, 'ppid')) };
}

function kill(pid: number, command: RegExp) {
  expect(processField(pid, 'args')).toMatch(command);
  process.kill(pid, 'SIGKILL');
}

test('cancelling stops the Spark job, a busy Node process, and the commands it started', async () => {
  const folder = newFolder();
  const controller = new AbortController();
  const job = sc
    .range(0, 1, 1, 1)
    .map(() => {
      writeFileSync(join(folder, 'child'), String(spawn('sleep', ['300']).pid));
      waitOnce(folder);
    })
    .count({ signal: controller.signal })
    .catch((error) => error);
  const { task } = await waitingTask(folder);
  controller.abort();
  expect(await job).toMatchObject({ condition: 'SPARK_JOB_CANCELLED' });
  const child = Number(readFileSync(join(folder, 'child'), 'utf8'));
  await expect.poll(() => [task, child].filter(isRunning), PATIENTLY).toEqual([]);
  await expect.poll(() => askSpark('jobs?status=running'), PATIENTLY).toEqual([]);
});

test('a process that exits with 0 half way does not pass for a short result', async () => {
  const numbers = sc.range(0, 200_000, 1, 1).map((n) => (n === 150_000 ? process.exit(0) : n));
  await expect(numbers.collect()).rejects.toThrow(/WORKER_LOST.*exited with code 0/s);
});

test('Spark runs a task that threw again, and it counts once', async () => {
  const flag = join(newFolder(), 'thrown');
  const seen = sc.accumulator(0);
  const numbers = sc.range(0, 100_000, 1, 2).map((n) => {
    seen.add(1);
    if (n < 99_999 || existsSync(flag)) return n;
    writeFileSync(flag, '');
    throw new Error('once');
  });
  expect(await numbers.repartition(2).sum()).toBe(4_999_950_000);
  expect(seen.value).toBe(100_000);
});

test("a failure does not wait for earlier tasks, arrives whole, and is not in Spark's UI", async () => {
  const message = 'private '.repeat(1000);
  const failing = sc.range(0, 2, 1, 2).map((n) => {
    while (n === 0);
    throw new Error(message);
  });
  await expect(failing.count()).rejects.toThrow(`[TASK_FAILED] ${message}\nIn partition 1`);
  const [{ failureReason }] = await askSpark('stages?status=failed');
  const [, payload] = /TASK_FAILED_1_\.(\S+)/.exec(failureReason)!;
  expect(failureReason + Buffer.from(payload, 'base64')).not.toContain('private');
});

test.each([
  ['task', /spark-task\.cjs/],
  ['executor', /CoarseGrainedExecutorBackend/],
  ['worker', /deploy\.worker\.Worker/],
] as const)(
  'killing the %s in the middle of a shuffle changes nothing',
  async (victim, command) => {
    const [folder, runs] = [newFolder(), newFolder()];
    const [mapped, reduced] = [sc.accumulator(0), sc.accumulator(0)];
    const sums = sc
      .range(0, 1000, 1, 4)
      .map((n) => {
        if (n % 250 === 0) writeFileSync(join(runs, `${process.ppid}-${randomUUID()}`), '');
        mapped.add(1);
        return [n % 4, n];
      })
      .reduceByKey((a, b) => a + b, 2);
    const job = sums.map((pair) => (reduced.add(1), waitOnce(folder), pair)).collect();
    const processes = await waitingTask(folder);
    const heldThere = traces(runs).filter((name) => name.startsWith(`${processes.executor}-`));
    kill(processes[victim], command);

    expect((await job).sort()).toEqual([0, 1, 2, 3].map((key) => [key, 124_500 + 250 * key]));
    await expect.poll(() => isRunning(processes.task), PATIENTLY).toBe(false);
    // The first job may have fetched all that it needed before the executor died.
    expect(await sums.values().sum()).toBe(499_500);
    expect([mapped.value, reduced.value]).toEqual([1000, 4]);
    expect(traces(runs)).toHaveLength(4 + (victim === 'task' ? 0 : heldThere.length));
  },
);

test.each([
  ['in place', (rdd) => rdd],
  [
    'through a shuffle',
    (rdd) =>
      rdd
        .union(rdd)
        .filter((n) => n % 2 === 0)
        .map((n) => n + 0.5),
  ],
])('a lost cache, read %s, is computed again though that fails once', async (_, read) => {
  const [flags, actions] = [newFolder(), newFolder()];
  const cached = sc
    .range(0, 100_000, 1, 1)
    .map((n) => {
      if (n === 99_999 && readdirSync(flags).join() === 'lost') {
        writeFileSync(join(flags, 'thrown'), '');
        // Spark keeps the rows of a task that lacked a module, so these are the hardest to tell apart.
        createRequire(process.execPath)(`absent-${n}`);
      }
      return n;
    })
    .cache();
  await cached.foreachPartition(() => writeFileSync(join(actions, String(process.ppid)), ''));
  const [executor] = traces(actions);
  writeFileSync(join(flags, 'lost'), '');
  kill(Number(executor), /CoarseGrainedExecutorBackend/);

  expect(await read(cached).sum()).toBe(4_999_950_000);
  expect(traces(flags)).toEqual(['lost', 'thrown']);
  expect(traces(actions)).toEqual([executor]);
});
