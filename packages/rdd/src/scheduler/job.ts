import type { Action } from './action';

let jobCount = 0;

/** The stages that compute one RDD for an action. When one fails, the others are cancelled. */
export class Job {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  /** Not listeners of the signal, of which Node warns when there are more than ten. */
  private readonly waiters = new Set<() => void>();

  constructor(
    readonly action: Action,
    readonly id = jobCount++,
  ) {}

  /** A part of this job that fails, or is cancelled, on its own. */
  branch(): Job {
    return new Job(this.action, this.id);
  }

  /** Only the first reason counts. */
  abort(reason: unknown): void {
    this.controller.abort(reason);
    for (const stopWaiting of this.waiters) stopWaiting();
  }

  /** Runs `work`, and aborts this job if its action is cancelled meanwhile. */
  async following<T>(work: () => Promise<T>): Promise<T> {
    const stopFollowing = this.action.onAbort((reason) => this.abort(reason));
    try {
      return await work();
    } finally {
      stopFollowing();
    }
  }

  /** As `Promise.all`, but a failure aborts the job, and is thrown only when all work has ended. */
  async all<T>(work: readonly Promise<T>[]): Promise<T[]> {
    const results = await Promise.all(
      work.map((part) => part.catch((error: unknown) => this.abort(error))),
    );
    this.signal.throwIfAborted();
    return results as T[];
  }

  /** Waits for work that may be another job's, unless this one is aborted. `work` never rejects. */
  async waitFor(work: Promise<unknown>): Promise<void> {
    this.signal.throwIfAborted();
    await new Promise<void>((resolve) => {
      const stopWaiting = (): void => {
        this.waiters.delete(stopWaiting);
        resolve();
      };
      this.waiters.add(stopWaiting);
      void work.then(stopWaiting);
    });
    this.signal.throwIfAborted();
  }
}
