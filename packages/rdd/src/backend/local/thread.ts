import { SHARE_ENV, Worker as Thread } from 'node:worker_threads';
import type { DriverMessage, TaskResponse, ThreadData } from './messages';
import { Worker, workerLost, type HeapLimits } from './worker';

export class ThreadWorker extends Worker {
  readonly name: string;
  private readonly thread: Thread;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));

  constructor(script: string, { youngMegabytes, oldMegabytes }: HeapLimits) {
    super();
    this.thread = new Thread(script, {
      workerData: { cancelled: this.cancelled } satisfies ThreadData,
      env: SHARE_ENV,
      // The driver's loaders (tsx, vitest) would only slow the start: users' modules never run here.
      execArgv: [],
      resourceLimits: {
        maxYoungGenerationSizeMb: youngMegabytes,
        maxOldGenerationSizeMb: oldMegabytes,
      },
    });
    this.name = `thread ${this.thread.threadId}`;
    this.thread.on('message', (response: TaskResponse) => this.receive(response));
    this.thread.on('error', (error) => this.die(workerLost('thread', String(error), error)));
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
