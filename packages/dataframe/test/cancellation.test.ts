import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { SparkSession } from 'firesteel';
import { afterAll, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'firesteel cancellation '));
const spark = SparkSession.builder
  .master('local[1]')
  .config('spark.sql.warehouse.dir', join(folder, 'warehouse'))
  .getOrCreate();
const sc = spark.sparkContext;
afterAll(async () => {
  await spark.stop();
  rmSync(folder, { recursive: true });
});

const cancelled = { condition: 'SPARK_JOB_CANCELLED' };
const ENDLESS = 'SELECT id FROM range(0, 1e15, 1, 1) WHERE id % 7 > 7';

/** Settles with what the action threw, once `cancel` has been called at the start of a task. */
function cancelOnceRunning(action, cancel) {
  const stop = sc.addListener(({ type }) => type === 'taskStart' && cancel());
  return Promise.resolve(action)
    .catch((error) => error)
    .finally(stop);
}

test('a signal reaches a job that a query runs while it is planned', async () => {
  const controller = new AbortController();
  const joined = spark.sql(`SELECT * FROM (${ENDLESS}) JOIN (${ENDLESS}) USING (id)`);
  const counting = joined.count({ signal: controller.signal });
  expect(await cancelOnceRunning(counting, () => controller.abort())).toMatchObject(cancelled);
});

test("a command is cancelled with its job group, and leaves no table's files", async () => {
  sc.setJobGroup('loading', 'the slow table');
  const creating = spark.sql(`CREATE TABLE slow AS ${ENDLESS}`);
  const error = await cancelOnceRunning(creating, () => sc.cancelJobGroup('loading'));
  expect(error).toMatchObject(cancelled);
  expect(await spark.sql('SHOW TABLES').collect()).toEqual([]);
  expect(readdirSync(folder, { recursive: true }).join()).not.toContain('slow');
});

test.each([
  ['inferred schema', (rdd) => rdd.toDF()],
  ['cache', (rdd) => spark.createDataFrame(rdd, 'n long').cache()],
])('a query outlives the cancelled one whose %s it was waiting for', async (_, toFrame) => {
  const [gate, controller] = [join(folder, 'gate'), new AbortController()];
  writeFileSync(gate, '');
  const frame = toFrame(
    sc.range(0, 4, 1, 1).mapAsync(async (n) => {
      while (existsSync(gate)) await sleep(2);
      return { n };
    }),
  );
  const first = frame.count({ signal: controller.signal });
  const second = setImmediate().then(() => frame.count());
  const error = await cancelOnceRunning(first, () => sleep(5).then(() => controller.abort()));
  rmSync(gate);
  expect([error, await second]).toMatchObject([cancelled, 4]);
});
