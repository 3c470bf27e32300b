/** All the stages of one action. When one fails, the others are cancelled. */
export class Job {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;

  constructor(readonly id: number) {}

  /** A part of this job that fails, or is cancelled, on its own. */
  branch(): Job {
    return new Job(this.id);
  }

  /** Only the first reason counts. */
  abort(reason: unknown): void {
    this.controller.abort(reason);
  }

  /** As `Promise.all`, but a failure aborts the job, and is thrown only when all work has ended. */
  async all<T>(work: readonly Promise<T>[]): Promise<T[]> {
    const results = await Promise.all(
      work.map((part) => part.catch((error: unknown) => this.abort(error))),
    );
    this.signal.throwIfAborted();
    return results as T[];
  }
}
