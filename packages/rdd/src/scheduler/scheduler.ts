import type { BlockSet } from '../backend/backend';
import type { Driver } from '../driver';
import type { Lineage, Shuffle } from '../lineage/lineage';
import { indexes } from '../lineage/primitives';
import type { Output } from '../task/program';
import { Job } from './job';
import { StageBuilder, type TaskDraft } from './stage-builder';
import { submitStage, type StageDraft } from './submit';

type OutputOf = (builder: StageBuilder, task: TaskDraft) => Output;

function whenSettled(work: Promise<unknown>, then: () => void): Promise<void> {
  return work.then(then, then);
}

/** Cuts lineage into stages at its shuffles, and runs those whose output does not exist yet. */
export class Scheduler {
  private jobCount = 0;
  /** The stages that are with the backend. */
  private readonly running = new Map<Promise<unknown>, Job>();

  constructor(private readonly driver: Driver) {}

  newJob(lineage: Lineage): Job {
    const job = new Job(this.jobCount++);
    const { logger, jobDescription, jobGroup } = this.driver;
    const group = jobGroup === undefined ? '' : ` of group ${jobGroup}`;
    logger.info(
      `Job ${job.id}${group} starts: ${jobDescription ?? `${lineage.label} [${lineage.id}]`}`,
    );
    return job;
  }

  /** The encoded records of some partitions of a resolved RDD. */
  computeBlocks(
    lineage: Lineage,
    partitions: readonly number[],
    job: Job,
  ): Promise<Uint8Array[][]> {
    return this.runStage(lineage, partitions, job, (builder) => builder.resultOutput(lineage));
  }

  /** Frees blocks that no new task will be given, once the tasks that may hold them have ended. */
  release(blocks: BlockSet): void {
    if (this.running.size === 0) blocks.free();
    else void Promise.allSettled(this.running.keys()).then(() => blocks.free());
  }

  cancelAll(reason: Error): void {
    for (const job of this.running.values()) job.abort(reason);
  }

  private async runStage(
    lineage: Lineage,
    partitions: readonly number[],
    job: Job,
    outputOf: OutputOf,
  ): Promise<Uint8Array[][]> {
    for (;;) {
      this.driver.checkRunning();
      job.signal.throwIfAborted();
      const builder = new StageBuilder();
      const tasks = partitions
        .map((partition) => builder.addTask(lineage, partition))
        .map((task) => ({ ...task, output: outputOf(builder, task) }));
      if (builder.isReady) return this.submit(lineage, { code: builder.code, tasks }, job);
      await this.runPrerequisites(builder, job);
    }
  }

  private async runPrerequisites(builder: StageBuilder, job: Job): Promise<void> {
    const { missingShuffles, missingCheckpoints, awaited } = builder;
    await job.all<unknown>([
      ...[...missingShuffles].map((shuffle) => this.writeShuffle(shuffle, job)),
      ...[...missingCheckpoints].map(async (lineage) => lineage.checkpoint?.save?.(job)),
    ]);
    await Promise.all(awaited);
  }

  private async writeShuffle(shuffle: Shuffle, job: Job): Promise<void> {
    // Starting one prerequisite may have started this one, as its own.
    if (shuffle.writing) return void (await shuffle.writing);
    const blocks = this.driver.backend.createBlocks('memory');
    const partitions = indexes(shuffle.parent.plan.partitionCount);
    const written = Promise.resolve().then(async () => {
      await this.runStage(shuffle.parent, partitions, job, (builder, task) =>
        builder.shuffleOutput(task, shuffle, blocks),
      );
      shuffle.blocks = blocks;
    });
    // If this job fails, others that wait for the shuffle will try it themselves.
    shuffle.writing = whenSettled(written, () => (shuffle.writing = undefined));
    await written;
  }

  private submit(lineage: Lineage, draft: StageDraft, job: Job): Promise<Uint8Array[][]> {
    const started = performance.now();
    const results = submitStage(this.driver, draft, job);
    const caches = draft.tasks.flatMap((task) => task.caches);
    const ended = whenSettled(results, () => {
      this.running.delete(results);
      for (const { cache, partition } of caches) cache.writing.delete(partition);
      const work = `${draft.tasks.length} tasks of ${lineage.label} [${lineage.id}]`;
      const elapsed = Math.round(performance.now() - started);
      this.driver.logger.info(`Job ${job.id}: ${work} ended after ${elapsed} ms`);
    });
    this.running.set(results, job);
    for (const { cache, partition } of caches) cache.writing.set(partition, ended);
    return results;
  }
}
