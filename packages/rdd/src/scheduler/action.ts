import { AsyncLocalStorage } from 'node:async_hooks';
import { SparkError } from '@firesteel/base';
import type { Driver } from '../driver';
import { JobReporter } from '../progress/job-reporter';

/** What every action takes. */
export interface ActionOptions {
  /** Aborting it cancels the action, which then rejects with the condition `SPARK_JOB_CANCELLED`. */
  signal?: AbortSignal;
}

export function cancellation(why: string, cause?: unknown): SparkError {
  return new SparkError('SPARK_JOB_CANCELLED', `The job was cancelled: ${why}.`, { cause });
}

const storage = new AsyncLocalStorage<Action | undefined>();
let entered = 0;

/**
 * One call by the user that may run tasks, such as `collect`. Users know it as a job. A sort or a
 * query runs several `Job`s, from deep inside its planning: they find it in their async context.
 */
export class Action {
  readonly reporter: JobReporter;
  private readonly controller = new AbortController();
  private readonly abortHandlers = new Set<(reason: unknown) => void>();
  private readonly cleanups: (() => void)[] = [];
  private hasEnded = false;

  constructor(
    readonly driver: Driver,
    name: string,
  ) {
    this.reporter = new JobReporter(driver, name);
  }

  /** The action that the running code is part of. A cancelled one stays so for its stragglers. */
  static current(): Action | undefined {
    const action = storage.getStore();
    return action?.hasEnded && !action.signal.aborted ? undefined : action;
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** From now on it can be cancelled: by the context, by the user's signal, or with `outer`. */
  begin(signal: AbortSignal | undefined, outer?: Action): void {
    this.driver.actions.add(this);
    if (outer) this.cleanups.push(outer.onAbort((reason) => this.abort(reason)));
    if (!signal) return;
    const abort = (): void => this.abort(cancellation('its signal was aborted', signal.reason));
    if (signal.aborted) return abort();
    signal.addEventListener('abort', abort, { once: true });
    this.cleanups.push(() => signal.removeEventListener('abort', abort));
  }

  /** Runs `work` as part of this action. */
  async enter<T>(work: () => Promise<T>): Promise<T> {
    this.signal.throwIfAborted();
    entered++;
    try {
      return await storage.run(this, work);
    } finally {
      // Before Node 24, tracking contexts slows every promise of the process.
      if (--entered === 0) storage.disable();
    }
  }

  /** Only the first call counts. */
  end(failure?: { error: unknown }): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.driver.actions.delete(this);
    for (const cleanup of this.cleanups) cleanup();
    this.reporter.end(failure, this.signal.aborted);
  }

  abort(reason: unknown): void {
    if (this.signal.aborted) return;
    this.controller.abort(reason);
    for (const handler of this.abortHandlers) handler(reason);
  }

  /** Calls `handler` at once if it is aborted already. The result takes the handler off. */
  onAbort(handler: (reason: unknown) => void): () => void {
    if (this.signal.aborted) handler(this.signal.reason);
    this.abortHandlers.add(handler);
    return () => this.abortHandlers.delete(handler);
  }
}

/** Runs a user's callback, so that any action that it starts stands on its own. */
export function outsideActions(work: () => void): void {
  if (storage.getStore()) storage.run(undefined, work);
  else work();
}

/** Throws if the current action has been cancelled. For just before a step that cannot be undone. */
export function throwIfCancelled(): void {
  Action.current()?.signal.throwIfAborted();
}

/** Waits for something that is not the current action's to cancel, unless that action is cancelled. */
export function untilCancelled<T>(work: Promise<T>): Promise<T> {
  const action = Action.current();
  if (!action) return work;
  return new Promise((resolve, reject) => {
    const stopWatching = action.onAbort(reject);
    void work.then(resolve, reject).finally(stopWatching);
  });
}

function isCancellation(error: unknown): boolean {
  return error instanceof SparkError && error.condition === 'SPARK_JOB_CANCELLED';
}

/**
 * Waits for work that `join` starts, unless another action already has. If that other action is
 * cancelled, this one takes the work over, so `join` must not remember a failure.
 */
export async function joinSharedWork<T>(join: () => Promise<T>): Promise<T> {
  const action = Action.current();
  for (let previous: unknown; ;) {
    try {
      // Entered once more, since the work may go on for a moment after this wait has ended.
      return await untilCancelled(action ? action.enter(join) : join());
    } catch (error) {
      action?.signal.throwIfAborted();
      if (!isCancellation(error) || error === previous) throw error;
      previous = error;
    }
  }
}
