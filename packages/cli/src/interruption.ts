/** How the command ends early: at a signal, or when its output is no longer wanted. */
import { constants } from 'node:os';

/** How long cancelled work may take to end, if it waits for a server or a full pipe. */
const PATIENCE_MILLISECONDS = 3000;

/** Cancelling before the exit lets a job remove its temporary files. */
export class Interruption {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;

  constructor(private readonly cancelJobs: () => void) {}

  /** The handler of a signal. */
  readonly endAt = (signal: NodeJS.Signals): void => this.end(128 + constants.signals[signal]);

  /** Handles signals and the loss of standard output from now on. */
  watch(): this {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, this.endAt);
    return this.watchOutput();
  }

  /** A reader that has had enough, such as `head`, is no fault. */
  watchOutput(): this {
    process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      if (this.signal.aborted) return;
      if (error.code !== 'EPIPE') console.error(`Cannot write the result: ${error.message}`);
      this.end(error.code === 'EPIPE' ? 0 : 1);
    });
    // There is nowhere left to report this one.
    process.stderr.on('error', () => {});
    return this;
  }

  private end(code: number): void {
    if (this.signal.aborted) return;
    process.exitCode = code;
    this.controller.abort();
    this.cancelJobs();
    setTimeout(() => process.exit(code), PATIENCE_MILLISECONDS).unref();
  }
}

/** Settles as `work` does, but rejects as soon as the signal is aborted. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Exits although timers or sockets are open, once all that was printed has been taken. */
export async function exitWhenFlushed(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write('', resolve));
  }
  process.exit();
}
