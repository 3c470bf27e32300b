import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { SparkSession } from 'firesteel';
import { Saboteur } from './saboteur';
import { WORKLOADS } from './workloads';

/** How often each kind of thing happened. */
export type Tally = Map<string, number>;

export interface Trial {
  /** What each workload gave, or threw. */
  readonly answers: Map<string, unknown>;
  readonly tally: Tally;
}

export function masterFor(seed: number): string {
  return seed % 2 === 1 ? 'local[2]' : 'local-cluster[2]';
}

function startSession(master: string, folder: string): SparkSession {
  return (
    SparkSession.builder
      .master(master)
      .config('spark.local.dir', join(folder, 'scratch'))
      .config('spark.sql.warehouse.dir', join(folder, 'warehouse'))
      // So little that even small jobs spill, and keep their shuffles in files.
      .config('spark.memory.limit', '1m')
      .config('spark.sql.shuffle.partitions', 3)
      .config('spark.log.level', 'ERROR')
      .getOrCreate()
  );
}

/** Runs every workload in a new session. Without a seed, there are no faults. */
export async function runTrial(master: string, seed?: number): Promise<Trial> {
  const folder = mkdtempSync(join(tmpdir(), 'faults-'));
  const scratch = join(folder, 'scratch');
  const { answers, tally }: Trial = { answers: new Map(), tally: new Map() };
  const note = (what: string): void => void tally.set(what, (tally.get(what) ?? 0) + 1);
  const saboteur = seed === undefined ? undefined : new Saboteur(seed, scratch, note);
  const spark = startSession(master, folder);
  spark.sparkContext.addListener((event) => {
    saboteur?.observe(event);
    if (event.type === 'taskEnd' && event.status === 'failed') note('attempts failed');
  });
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    answers.set(name, await workload(spark, folder).catch((error: unknown) => error));
  }
  saboteur?.close();
  await spark.stop();
  answers.set('files left behind', existsSync(scratch) ? readdirSync(scratch) : []);
  rmSync(folder, { recursive: true });
  return { answers, tally };
}

/** Names the answers that are not as expected. An error is never a right answer. */
export function differences(trial: Trial, expected: Trial): string[] {
  return [...trial.answers].flatMap(([name, answer]) => {
    if (answer instanceof Error) return [`${name}: ${answer.message}`];
    return isDeepStrictEqual(answer, expected.answers.get(name)) ? [] : [name];
  });
}
