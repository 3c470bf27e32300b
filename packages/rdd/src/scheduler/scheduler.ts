import { internalError } from '@firesteel/base';
import type { BlockSet } from '../backend/backend';
import type { Lineage, Shuffle } from '../lineage/lineage';
import { Action } from './action';
import { cacheGoal, shuffleGoal, type Goal } from './goals';
import { Job } from './job';
import type { StageBuilder } from './stage-builder';
import { StageRun, type StageDraft } from './stage-run';

function whenSettled(work: Promise<unknown>, then: () => void): Promise<void> {
  return work.then(then, then);
}

/**
 * Cuts lineage into stages at its shuffles, and runs the tasks whose output does not exist. Whether
 * that output was never made or has been lost makes no difference, and that is all of recovery.
 */
export class Scheduler {
  /** The stages that are with the backend. */
  private readonly running = new Map<StageRun, Promise<unknown>>();

  /** A job of the current action. */
  newJob(lineage: Lineage): Job {
    const action = Action.current();
    if (!action) throw internalError(`A job for \`${lineage.label}\` was made outside any action.`);
    return new Job(action);
  }

  /** Runs the tasks that a goal needs, for an RDD that has been resolved. */
  run(goal: Goal, job: Job): Promise<void> {
    return job.following(() => this.reach(goal, job));
  }

  /** Frees blocks that no new task will be given, once the tasks that may hold them have ended. */
  release(blocks: BlockSet): void {
    const users = [...this.running].filter(([run]) => run.mayTouch(blocks));
    if (users.length === 0) blocks.free();
    else void Promise.all(users.map(([, ended]) => ended)).then(() => blocks.free());
  }

  private async reach(goal: Goal, job: Job): Promise<void> {
    const run = new StageRun(goal, job);
    try {
      for (let draft = run.nextDraft(); draft; draft = run.nextDraft()) {
        if (draft.builder.isReady) await this.submit(run, draft);
        else await this.runPrerequisites(draft.builder, job);
      }
    } finally {
      run.applyUpdates();
    }
  }

  private async runPrerequisites(builder: StageBuilder, job: Job): Promise<void> {
    const { missingShuffles, missingCheckpoints, missingPartitions, awaited } = builder;
    await job.all<unknown>([
      ...[...missingShuffles].map((shuffle) => this.writeShuffle(shuffle, job)),
      ...[...missingCheckpoints].map(async (lineage) => lineage.checkpoint?.save?.(job)),
      ...[...missingPartitions].map(([lineage, partitions]) =>
        this.reach(cacheGoal(lineage, lineage.cache!, [...partitions]), job),
      ),
    ]);
    await job.waitFor(Promise.all(awaited));
  }

  private async writeShuffle(shuffle: Shuffle, job: Job): Promise<void> {
    // Starting one prerequisite may have started this one, as its own.
    if (shuffle.writing) return job.waitFor(shuffle.writing);
    const written = Promise.resolve().then(() => this.reach(shuffleGoal(shuffle), job));
    // If this job fails, others that wait for the shuffle will go on with it themselves.
    shuffle.writing = whenSettled(written, () => (shuffle.writing = undefined));
    await written;
  }

  private submit(run: StageRun, draft: StageDraft): Promise<void> {
    const finished = run.submit(draft);
    const caches = draft.tasks.flatMap((task) => task.caches);
    const ended = whenSettled(finished, () => {
      this.running.delete(run);
      for (const { cache, partition } of caches) cache.writing.delete(partition);
    });
    this.running.set(run, ended);
    for (const { cache, partition } of caches) cache.writing.set(partition, ended);
    return finished;
  }
}
