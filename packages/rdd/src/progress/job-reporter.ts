import type { Driver } from '../driver';
import { callSiteOf, traceHere } from './call-site';
import { messageOf } from './event-bus';
import type { Ending } from './events';
import type { Goal } from '../scheduler/goals';
import type { Labels } from '../scheduler/job-labels';
import { StageReporter } from './stage-reporter';
import type { StageDraft } from '../scheduler/stage-run';

/** Tells listeners and the log about one action. It must be made in the context of the user's call. */
export class JobReporter {
  readonly labels: Labels;
  private readonly trace?: Error;
  /** Given at the first stage. */
  private jobId?: number;

  constructor(
    private readonly driver: Driver,
    private readonly name: string,
  ) {
    this.labels = driver.jobLabels.current;
    if (driver.events.hasListeners) this.trace = traceHere();
  }

  startStage(goal: Goal, draft: StageDraft): StageReporter {
    return new StageReporter(this.jobId ?? this.start(), goal, draft);
  }

  end(failure: { error: unknown } | undefined, isCancelled: boolean): void {
    const { jobId } = this;
    if (jobId === undefined) return;
    const ending: Ending = failure
      ? { status: isCancelled ? 'cancelled' : 'failed', error: messageOf(failure.error) }
      : { status: 'succeeded' };
    this.driver.events.emit((time) => ({ type: 'jobEnd', time, jobId, ...ending }));
  }

  private start(): number {
    const { driver, name, labels, trace } = this;
    const jobId = (this.jobId = driver.events.nextJobId());
    const group = labels.group === undefined ? '' : ` of group ${labels.group}`;
    driver.logger.info(`Job ${jobId}${group} starts: ${labels.description ?? name}`);
    driver.events.emit((time) => {
      const callSite = trace && callSiteOf(trace);
      return { type: 'jobStart', time, jobId, name, callSite, ...labels };
    });
    return jobId;
  }
}
