import { SparkError } from '@firesteel/base';
import type { DriverMessage, TaskRequest, TaskResponse } from './messages';

/** How long a cancelled task has to notice and clean up, before its worker is ended. */
const GRACE_MILLISECONDS = 400;

export interface HeapLimits {
  readonly youngMegabytes: number;
  /** Unset: V8's default. */
  readonly oldMegabytes?: number;
  /** The old generation is not collected while it is smaller than this. */
  readonly floorMegabytes?: number;
}

export const OUT_OF_MEMORY_ADVICE = 'use more partitions, or raise `spark.memory.limit`.';

export function workerLost(kind: 'thread' | 'process', why: string, cause?: unknown): SparkError {
  return new SparkError('WORKER_LOST', `A worker ${kind} ended while it ran a task: ${why}`, {
    cause,
  });
}

/** A thread or a process that runs one task at a time, and keeps the driver alive only then. */
export abstract class Worker {
  isAlive = true;
  /** For progress reports. */
  abstract readonly name: string;
  private taskCount = 0;
  private running?: { resolve(response: TaskResponse): void; reject(error: Error): void };

  /** Rejects only if the worker dies. */
  async run(request: TaskRequest): Promise<TaskResponse> {
    this.keepDriverAlive(true);
    try {
      return await new Promise((resolve, reject) => {
        this.running = { resolve, reject };
        this.send({ ...request, number: ++this.taskCount });
      });
    } finally {
      this.running = undefined;
      if (this.isAlive) this.keepDriverAlive(false);
    }
  }

  /** Asks the running task to stop, and ends the worker if it does not. */
  cancel(): void {
    const task = this.running;
    if (!task) return;
    this.interrupt(this.taskCount);
    this.send('cancel');
    const unlessEnded = (graces: number, escalate: () => unknown): void =>
      void setTimeout(
        () => this.running === task && escalate(),
        graces * GRACE_MILLISECONDS,
      ).unref();
    unlessEnded(1, () => this.stop());
    // A thread in a native call ends only when that returns. It runs no more JavaScript, though.
    unlessEnded(2, () => this.die(workerLost('thread', 'it was cancelled in a native call.')));
  }

  async stop(): Promise<void> {
    this.isAlive = false;
    // Otherwise the driver could exit while its caller still awaits this.
    this.keepDriverAlive(true);
    await this.terminate();
  }

  protected receive(response: TaskResponse): void {
    this.running?.resolve(response);
  }

  protected die(error: SparkError): void {
    this.isAlive = false;
    this.running?.reject(error);
  }

  protected abstract send(message: DriverMessage): void;
  /** Must reach a worker whose event loop is blocked. */
  protected abstract interrupt(taskNumber: number): void;
  protected abstract keepDriverAlive(keeps: boolean): void;
  protected abstract terminate(): Promise<unknown>;
}
