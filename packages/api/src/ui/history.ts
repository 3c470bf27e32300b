import { isDeepStrictEqual } from 'node:util';
import type { CacheFigures, PageUpdate } from '@firesteel/rdd';
import { JobRecord } from './job-record';
import { redacted } from './redaction';

/** Past either, the oldest jobs that have ended are forgotten. */
export const HISTORY_LIMITS = { jobs: 200, size: 200_000 };

/** What the page remembers of a context. No secret gets in, so no view can let one out. */
export class History {
  /** Oldest first. */
  readonly jobs = new Map<number, JobRecord>();
  caches: readonly CacheFigures[] = [];
  /** Goes up with every change. */
  version = 0;

  constructor(private readonly secrets: readonly string[] = []) {}

  get isBusy(): boolean {
    return [...this.jobs.values()].some(({ status }) => status === 'running');
  }

  update(given: PageUpdate): void {
    const update = redacted(given, this.secrets);
    if (update.type === 'caches') {
      if (isDeepStrictEqual(update.caches, this.caches)) return;
      this.caches = update.caches;
    } else if (update.type === 'jobStart') this.jobs.set(update.jobId, new JobRecord(update));
    else this.jobs.get(update.jobId)?.update(update);
    if (update.type === 'jobEnd') this.forgetOldJobs();
    this.version++;
  }

  private forgetOldJobs(): void {
    const jobs = [...this.jobs.values()];
    let size = jobs.reduce((sum, job) => sum + job.size, 0);
    for (const job of jobs.slice(0, -1)) {
      if (this.jobs.size <= HISTORY_LIMITS.jobs && size <= HISTORY_LIMITS.size) return;
      if (job.status === 'running') continue;
      this.jobs.delete(job.id);
      size -= job.size;
    }
  }
}
