import { SHARE_ENV, Worker } from 'node:worker_threads';
import { SparkError } from '@firesteel/base';
import type { TaskRequest, TaskResponse, ThreadData } from './messages';

/** How long a cancelled task has to notice, before its thread is ended. */
const GRACE_MILLISECONDS = 1000;

/** Tasks make short-lived records at a great rate, and V8's default nursery is small for that. */
const YOUNG_GENERATION_MEGABYTES = 192;

function workerLost(why: string, cause?: unknown): SparkError {
  return new SparkError('WORKER_LOST', `A worker thread ended while it ran a task: ${why}`, {
    cause,
  });
}

/** One worker thread, which runs one task at a time, and keeps the process alive only then. */
export class Thread {
  isAlive = true;
  private readonly worker: Worker;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));
  private running?: { resolve(response: TaskResponse): void; reject(error: Error): void };

  constructor(script: string) {
    this.worker = new Worker(script, {
      workerData: { cancelled: this.cancelled } satisfies ThreadData,
      env: SHARE_ENV,
      // The driver's loaders (tsx, vitest) would only slow the start: users' modules never run here.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MEGABYTES },
    });
    this.worker.on('message', (response: TaskResponse) => this.running?.resolve(response));
    this.worker.on('error', (error) => this.die(workerLost(String(error), error)));
    this.worker.on('exit', (code) => this.die(workerLost(`it exited with code ${code}.`)));
  }

  /** Rejects only if the thread dies. */
  async run(request: TaskRequest): Promise<TaskResponse> {
    Atomics.store(this.cancelled, 0, 0);
    this.worker.ref();
    try {
      return await new Promise((resolve, reject) => {
        this.running = { resolve, reject };
        this.worker.postMessage(request);
      });
    } finally {
      this.running = undefined;
      if (this.isAlive) this.worker.unref();
    }
  }

  cancel(): void {
    const task = this.running;
    Atomics.store(this.cancelled, 0, 1);
    setTimeout(() => {
      if (task && this.running === task) void this.stop();
    }, GRACE_MILLISECONDS).unref();
  }

  async stop(): Promise<void> {
    this.isAlive = false;
    // Otherwise the process could exit while its caller still awaits this.
    this.worker.ref();
    await this.worker.terminate();
  }

  private die(error: SparkError): void {
    this.isAlive = false;
    this.running?.reject(error);
  }
}
