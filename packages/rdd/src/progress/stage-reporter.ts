import type { StageObserver, TaskOutcome } from '../backend/backend';
import { readReport } from '../backend/retries';
import type { Driver } from '../driver';
import { describeRDD } from '../lineage/stages';
import { failureToError } from '../task/failure';
import type { Report } from '../task/program';
import { messageOf } from './event-bus';
import type { Ending } from './events';
import type { Goal } from '../scheduler/goals';
import type { StageDraft } from '../scheduler/stage-run';

const LOSS = 'Scratch data was gone or damaged, and will be rebuilt.';

/** Tells listeners and the log about one round of tasks. `task` is a place in the draft's list. */
export class StageReporter implements StageObserver {
  readonly name: string;
  private readonly driver: Driver;
  private readonly ids: { jobId: number; stageId: number };
  private readonly startTime = performance.now();
  private readonly failedAttempts = new Map<number, number>();
  private readonly running = new Set<number>();
  private ending: Ending = { status: 'succeeded' };

  constructor(
    readonly jobId: number,
    { lineage, kind: output }: Goal,
    private readonly draft: StageDraft,
  ) {
    this.driver = lineage.driver;
    this.name = `${lineage.label} [${lineage.id}]`;
    this.ids = { jobId, stageId: this.driver.events.nextStageId() };
    this.driver.page?.follow(jobId, draft.builder.lineages);
    const about = { ...this.ids, name: this.name, output, taskCount: draft.tasks.length };
    this.driver.events.emit((time) => {
      const rdds = [...draft.builder.lineages].map(describeRDD);
      return { type: 'stageStart', time, ...about, rdds };
    });
  }

  started(task: number, worker?: string): void {
    this.running.add(task);
    this.driver.events.emit((time) => ({ type: 'taskStart', time, ...this.about(task), worker }));
  }

  retried(task: number, failure: Error | TaskOutcome): void {
    const error = 'report' in failure ? failureToError(readReport(failure).failure!) : failure;
    const { partition, attempt } = this.about(task);
    this.driver.logger.info(`Partition ${partition} of ${this.name} runs again: ${error.message}`);
    this.endTask(task, { status: 'failed', error: error.message });
    this.failedAttempts.set(task, attempt + 1);
  }

  succeeded(task: number, { metrics }: Report): void {
    this.endTask(task, { status: 'succeeded', metrics });
  }

  lost(task: number): void {
    this.ending = { status: 'failed', error: LOSS };
    this.endTask(task, this.ending);
  }

  failed(task: number, error: unknown): void {
    this.ending = { status: 'failed', error: messageOf(error) };
    this.endTask(task, this.ending);
  }

  cancelled(task: number): void {
    if (this.ending.status === 'succeeded') this.ending = { status: 'cancelled' };
    if (this.running.has(task)) this.endTask(task, { status: 'cancelled' });
  }

  end(): void {
    const { driver, ending, ids } = this;
    const work = `${this.draft.tasks.length} tasks of ${this.name}`;
    const elapsed = Math.round(performance.now() - this.startTime);
    driver.logger.info(`Job ${ids.jobId}: ${work} ended after ${elapsed} ms`);
    if (ending.error === LOSS) driver.warnOnce(LOSS);
    driver.events.emit((time) => ({ type: 'stageEnd', time, ...ids, ...ending }));
  }

  private endTask(task: number, ending: Ending & Partial<Pick<Report, 'metrics'>>): void {
    this.running.delete(task);
    this.driver.events.emit((time) => ({ type: 'taskEnd', time, ...this.about(task), ...ending }));
  }

  private about(task: number): typeof this.ids & { partition: number; attempt: number } {
    const { partition } = this.draft.tasks[task];
    return { ...this.ids, partition, attempt: this.failedAttempts.get(task) ?? 0 };
  }
}
