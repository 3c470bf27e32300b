import type { BlockSet, FinishedTask, TaskResult } from '../backend/backend';
import { readReport } from '../backend/retries';
import type { Driver } from '../driver';
import { recordReadings } from '../lineage/meter';
import { applyUpdates } from '../shared/accumulator';
import { failureToError } from '../task/failure';
import type { Output, Report } from '../task/program';
import { encodeStage } from './encoding';
import type { Goal } from './goals';
import type { Job } from './job';
import { LossCounter } from './losses';
import { StageBuilder, type TaskDraft } from './stage-builder';
import type { StageReporter } from '../progress/stage-reporter';

export interface StageDraft {
  readonly builder: StageBuilder;
  readonly tasks: readonly (TaskDraft & { output: Output })[];
}

/** One job's work towards one goal. It takes one round of tasks, unless something is lost. */
export class StageRun {
  private readonly driver: Driver;
  private readonly losses: LossCounter;
  private readonly updates = new Map<number, Pick<TaskDraft, 'caches'> & Pick<Report, 'updates'>>();
  /** What the tasks of the present round read and write, once that is known. */
  private touched?: Set<BlockSet>;

  constructor(
    private readonly goal: Goal,
    private readonly job: Job,
  ) {
    this.driver = goal.lineage.driver;
    this.losses = new LossCounter(goal.lineage);
  }

  /** The tasks for the partitions that are missing, or nothing once the goal is reached. */
  nextDraft(): StageDraft | undefined {
    const { goal } = this;
    for (;;) {
      this.driver.checkRunning();
      this.job.signal.throwIfAborted();
      const partitions = goal.missing();
      if (partitions.length === 0) return undefined;
      const builder = new StageBuilder(goal.kind === 'cache' ? goal.lineage : undefined);
      const tasks = partitions.map((partition) => {
        const task = builder.addTask(goal.lineage, partition);
        return { ...task, output: goal.output(builder, task) };
      });
      if (!builder.isReady || !this.dropOutdated({ builder, tasks })) return { builder, tasks };
    }
  }

  /** Runs tasks whose inputs all exist. */
  async submit(draft: StageDraft): Promise<void> {
    const { driver, goal, job } = this;
    this.touched = undefined;
    const encoded = await encodeStage(driver, draft, job);
    const uses = encoded.tasks.flatMap(({ reads, writes }) => [...reads, ...writes]);
    this.touched = new Set(uses.map(({ blocks }) => blocks));
    job.signal.throwIfAborted();
    const reporter = job.action.reporter.startStage(goal, draft);
    try {
      const stage = { ...encoded, job: reporter.jobId, label: reporter.name };
      const results = driver.backend.submit(stage, job.signal, reporter);
      await job.all(results.map((result, index) => this.receive(result, draft, index, reporter)));
    } finally {
      reporter.end();
      // Another job may have rebuilt an input while the tasks ran.
      this.dropOutdated(draft);
    }
  }

  mayTouch(blocks: BlockSet): boolean {
    return this.touched?.has(blocks) ?? true;
  }

  /** In the order of the partitions, so that an accumulator's value does not depend on timing. */
  applyUpdates(): void {
    const inOrder = [...this.updates].sort(([left], [right]) => left - right);
    applyUpdates(inOrder.flatMap(([, { updates }]) => updates));
  }

  private async receive(
    running: Promise<TaskResult>,
    { builder, tasks }: StageDraft,
    index: number,
    reporter: StageReporter,
  ): Promise<void> {
    try {
      const result = await running;
      if (result.status === 'lost') {
        this.losses.count(tasks[index], result.reason);
        return reporter.lost(index);
      }
      const report = readReport(result);
      for (const warning of report.warnings) this.driver.warnOnce(warning);
      // Nobody would see a cancelled task's error, and mapping its stack to source can take long.
      if (report.failure) throw this.job.signal.reason ?? failureToError(report.failure);
      this.accept(tasks[index], result, report);
      recordReadings(builder.lineages, report.readings);
      reporter.succeeded(index, report);
    } catch (error) {
      if (this.job.signal.aborted) reporter.cancelled(index);
      else reporter.failed(index, error);
      throw error;
    }
  }

  private accept({ partition, caches }: TaskDraft, result: FinishedTask, report: Report): void {
    const { computed } = this.goal.history;
    if (!computed.has(partition)) this.updates.set(partition, { caches, updates: report.updates });
    computed.add(partition);
    for (const { cache, partition: stored } of caches) {
      if (cache.blocks.has(stored)) cache.history.computed.add(stored);
    }
    this.goal.accept?.(partition, result);
  }

  /** Drops what was made from records that have changed since. Returns whether there was any. */
  private dropOutdated({ builder, tasks }: StageDraft): boolean {
    const outdated = [...builder.filled].filter(
      ([{ cache }, sources]) => cache && !cache.history.buildOn(sources),
    );
    for (const [lineage] of outdated) lineage.emptyCache();
    const { goal } = this;
    const sources = new Set(tasks.flatMap((task) => task.sources));
    if (!goal.startOver || goal.history.buildOn(sources)) return outdated.length > 0;
    goal.startOver();
    this.discardUpdates();
    return true;
  }

  /** The new attempts see other records, so they count instead, unless a cache spares them work. */
  private discardUpdates(): void {
    for (const [computed, { caches }] of this.updates) {
      if (caches.some(({ cache, partition }) => cache.blocks.has(partition))) continue;
      this.updates.delete(computed);
      this.goal.history.computed.delete(computed);
      for (const { cache, partition } of caches) cache.history.computed.delete(partition);
    }
  }
}
