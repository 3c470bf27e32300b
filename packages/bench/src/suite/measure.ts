/** Runs one workload: the engines take turns, so that a noisy moment falls on all. */
import { rmSync } from 'node:fs';
import { differenceBetween } from './agreement';
import { Contestant } from './contestant';
import type { EngineName, Run, Setup, Task } from './protocol';
import { checkWritten } from './table-data';

/** These take minutes, so they get one warm run. */
const SLOW: readonly EngineName[] = ['PySpark', 'Arquero'];

export interface Contest {
  /** Firesteel comes first. */
  readonly engines: readonly EngineName[];
  readonly setup: Setup;
  readonly tasks: readonly Task[];
  /** After the cold one. */
  readonly runs: number;
  readonly python?: string;
  readonly isFromStart?: boolean;
}

/** In milliseconds. */
export interface Timing {
  readonly cold: number;
  readonly warm: number;
}

export interface Outcome {
  readonly engine: EngineName;
  /** By task. One that the engine could not run is left out. */
  readonly timings: Record<string, Timing>;
  peakBytes: number;
  /** Failures, and answers that differ from Firesteel's. */
  readonly notes: string[];
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

async function runChecked(contestant: Contestant, task: Task): Promise<Run> {
  if (task.kind !== 'write') return contestant.run(task);
  rmSync(task.path, { recursive: true, force: true });
  const run = await contestant.run(task);
  return { ...run, rows: await checkWritten(task.path, task.format, task.check) };
}

async function runFromStart(
  engine: EngineName,
  task: Task,
  { python, setup }: Contest,
): Promise<Run> {
  const start = performance.now();
  const contestant = new Contestant(engine, python);
  await contestant.open(setup);
  const run = await contestant.run(task);
  const milliseconds = performance.now() - start;
  await contestant.close();
  return { ...run, milliseconds };
}

export async function measure(contest: Contest): Promise<Outcome[]> {
  const { engines, tasks, python, isFromStart } = contest;
  const contestants = isFromStart ? [] : engines.map((engine) => new Contestant(engine, python));
  const outcomes = engines.map((engine): Outcome => ({
    engine,
    timings: {},
    peakBytes: 0,
    notes: [],
  }));
  try {
    for (const contestant of contestants) await contestant.open(contest.setup);
    for (const task of tasks) {
      await timeTask(task, outcomes, contest.runs, (i) =>
        isFromStart ? runFromStart(engines[i], task, contest) : runChecked(contestants[i], task),
      );
    }
  } finally {
    await Promise.all(contestants.map((contestant) => contestant.close()));
  }
  return outcomes;
}

async function timeTask(
  task: Task,
  outcomes: readonly Outcome[],
  runs: number,
  runOn: (engine: number) => Promise<Run>,
): Promise<void> {
  const times = outcomes.map((): number[] | undefined => []);
  for (let round = 0; round <= runs; round++) {
    const ours = await runOn(0);
    for (const [i, outcome] of outcomes.entries()) {
      if (!times[i] || (round > 1 && SLOW.includes(outcome.engine))) continue;
      const note = (text: string): void => void outcome.notes.push(`${task.name}: ${text}`);
      const run =
        i === 0 ? ours : await runOn(i).catch((error: Error) => note(error.message.split('\n')[0]));
      if (!run) times[i] = undefined;
      else {
        const difference = differenceBetween(ours.rows, run.rows);
        if (difference) note(`ANOTHER ANSWER: ${difference}`);
        times[i].push(run.milliseconds);
        outcome.peakBytes = Math.max(outcome.peakBytes, run.peakBytes);
      }
    }
  }
  times.forEach((own, i) => {
    if (own) outcomes[i].timings[task.name] = { cold: own[0], warm: median(own.slice(1)) };
  });
}
