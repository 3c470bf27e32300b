/**
 * Measures how long a task that would never end keeps its core after its job is cancelled, and
 * fails if that is a second or more.
 *
 *   npm run bench:cancellation
 */
import { mkdtempSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SparkSession, type SparkError } from 'firesteel';

const LIMIT_MILLISECONDS = 1000;
/** Long enough for a new worker to be well into its loop. */
const RUN_MILLISECONDS = 1500;

/** Starts a job. A loop that the engine cannot see into writes the time to `pulse` as it runs. */
type EndlessJob = (spark: SparkSession, signal: AbortSignal, pulse: string) => Promise<unknown>;

const JOBS: Record<string, EndlessJob> = {
  'a loop in a function': ({ sparkContext }, signal, pulse) =>
    sparkContext.range(1).foreach(
      () => {
        for (const file = openSync(pulse, 'w'); ;) writeSync(file, `${Date.now()}`, 0);
      },
      { signal },
    ),
  'a loop in a piped command': ({ sparkContext }, signal, pulse) => {
    const loop = `for (const file = fs.openSync(process.env.PULSE, 'w'); ;) fs.writeSync(file, '' + Date.now(), 0)`;
    const piped = sparkContext.range(0, 1, 1, 1).pipe(`node -e "${loop}"`, { PULSE: pulse });
    return piped.count({ signal });
  },
  'a query': (spark, signal) =>
    spark.sql('SELECT max(md5(string(id))) FROM range(0, 1e15, 1, 1)').collect({ signal }),
};

/** The time from the abort to the later of the action's rejection and the loop's last sign of life. */
async function timeToStop(spark: SparkSession, job: EndlessJob, pulse: string): Promise<number> {
  const controller = new AbortController();
  const failure = job(spark, controller.signal, pulse).catch((error: unknown) => error);
  await sleep(RUN_MILLISECONDS);
  const abortedAt = Date.now();
  controller.abort();
  const error = await failure;
  if ((error as SparkError | undefined)?.condition !== 'SPARK_JOB_CANCELLED') throw error;
  const rejectedAt = Date.now();
  await sleep(LIMIT_MILLISECONDS);
  const lastPulse = Number(readFileSync(pulse, { encoding: 'utf8', flag: 'a+' }));
  return Math.max(rejectedAt, lastPulse) - abortedAt;
}

const folder = mkdtempSync(join(tmpdir(), 'cancellation-'));
for (const master of ['local[1]', 'local-cluster[1]']) {
  await using spark = SparkSession.builder.master(master).getOrCreate();
  for (const [name, job] of Object.entries(JOBS)) {
    const elapsed = await timeToStop(spark, job, join(folder, `${master} ${name}`));
    console.log(`${master}, ${name}: ${elapsed} ms`);
    if (elapsed >= LIMIT_MILLISECONDS) process.exitCode = 1;
  }
}
rmSync(folder, { recursive: true });
