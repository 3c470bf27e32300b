import { SHARE_ENV, Worker as Thread, type WorkerOptions } from 'node:worker_threads';
import { startWithHeapFloor } from '../../memory/heap-floor';
import { preview } from '../../task/failure';
import type { DriverMessage, TaskResponse, ThreadData } from './messages';
import { OUT_OF_MEMORY_ADVICE, Worker, workerLost, type HeapLimits } from './worker';

/** Anything may have been thrown, by a timer or a promise that a task left unattended. */
function describeError(error: unknown): string {
  const isHeapFull = (error as NodeJS.ErrnoException | null)?.code === 'ERR_WORKER_OUT_OF_MEMORY';
  return isHeapFull
    ? `its heap was full. Hold less in each task, ${OUT_OF_MEMORY_ADVICE}`
    : `nothing caught ${error instanceof Error ? error : preview(error)}.`;
}

export class ThreadWorker extends Worker {
  readonly name: string;
  private readonly thread: Thread;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));

  constructor(script: string, { youngMegabytes, oldMegabytes, floorMegabytes }: HeapLimits) {
    super();
    const options: WorkerOptions = {
      workerData: { cancelled: this.cancelled } satisfies ThreadData,
      env: SHARE_ENV,
      // The driver's loaders (tsx, vitest) would only slow the start: users' modules never run here.
      execArgv: [],
      resourceLimits: {
        maxYoungGenerationSizeMb: youngMegabytes,
        maxOldGenerationSizeMb: oldMegabytes,
      },
    };
    this.thread = startWithHeapFloor(floorMegabytes, () => new Thread(script, options));
    this.name = `thread ${this.thread.threadId}`;
    this.thread.on('message', (response: TaskResponse) => this.receive(response));
    this.thread.on('error', (error) => this.die(workerLost('thread', describeError(error), error)));
    this.thread.on('exit', (code) =>
      this.die(workerLost('thread', `it exited with code ${code}.`)),
    );
    this.keepDriverAlive(false);
  }

  protected send(message: DriverMessage): void {
    this.thread.postMessage(message);
  }

  protected interrupt(taskNumber: number): void {
    Atomics.store(this.cancelled, 0, taskNumber);
  }

  protected keepDriverAlive(keeps: boolean): void {
    if (keeps) this.thread.ref();
    else this.thread.unref();
  }

  protected terminate(): Promise<unknown> {
    return this.thread.terminate();
  }
}
