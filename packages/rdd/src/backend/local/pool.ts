import { nextTurn } from '../../scheduler/slices';
import { Queue } from './queue';
import type { Worker } from './worker';

/** Who asks for a worker. One job may have several signals, for parts that are cancelled alone. */
export interface Borrower {
  readonly job: number;
  readonly signal: AbortSignal;
}

interface Waiter extends Borrower {
  resolve(worker: Worker): void;
  reject(reason: unknown): void;
}

/**
 * Lends out up to `size` workers, which are started on first need and replaced when they die. A
 * free worker goes to the job that holds the fewest, and among those to the one that waited longest.
 */
export class WorkerPool {
  private readonly idle: Worker[] = [];
  private readonly lent = new Map<Worker, Borrower>();
  /** By job, in the order of their turns. */
  private readonly waiting = new Map<number, Queue<Waiter>>();
  private readonly watched = new WeakSet<AbortSignal>();

  constructor(
    private readonly startWorker: () => Worker,
    private readonly size: number,
  ) {}

  async withWorker<T>(borrower: Borrower, use: (worker: Worker) => Promise<T>): Promise<T> {
    const worker = await this.acquire(borrower);
    try {
      borrower.signal.throwIfAborted();
      return await use(worker);
    } finally {
      this.lent.delete(worker);
      if (worker.isAlive) this.idle.push(worker);
      // The job sees this result first: after a failure, it starts no more tasks.
      void nextTurn().then(() => this.dispatch());
    }
  }

  /** Call it once every job has been aborted. */
  async stop(): Promise<void> {
    await Promise.all([...this.idle, ...this.lent.keys()].map((worker) => worker.stop()));
  }

  private acquire({ job, signal }: Borrower): Promise<Worker> {
    signal.throwIfAborted();
    if (!this.watched.has(signal)) {
      this.watched.add(signal);
      signal.addEventListener('abort', () => this.cancel({ job, signal }), { once: true });
    }
    return new Promise((resolve, reject) => {
      if (!this.waiting.has(job)) this.waiting.set(job, new Queue());
      this.waiting.get(job)!.add({ job, signal, resolve, reject });
      this.dispatch();
    });
  }

  private dispatch(): void {
    while (this.lent.size < this.size && this.waiting.size > 0) {
      const waiter = this.takeNextWaiter();
      try {
        const worker = this.idleWorker() ?? this.startWorker();
        this.lent.set(worker, waiter);
        waiter.resolve(worker);
      } catch (error) {
        waiter.reject(error);
      }
    }
  }

  private takeNextWaiter(): Waiter {
    const job = this.neediestJob();
    const waiters = this.waiting.get(job)!;
    const waiter = waiters.take();
    // To the back of the line.
    this.waiting.delete(job);
    if (!waiters.isEmpty) this.waiting.set(job, waiters);
    return waiter;
  }

  private neediestJob(): number {
    const held = new Map<number, number>();
    for (const { job } of this.lent.values()) held.set(job, (held.get(job) ?? 0) + 1);
    let neediest = { job: -1, count: Infinity };
    for (const job of this.waiting.keys()) {
      const count = held.get(job) ?? 0;
      if (count === 0) return job;
      if (count < neediest.count) neediest = { job, count };
    }
    return neediest.job;
  }

  private idleWorker(): Worker | undefined {
    let worker = this.idle.pop();
    while (worker && !worker.isAlive) worker = this.idle.pop();
    return worker;
  }

  private cancel({ job, signal }: Borrower): void {
    const waiters = this.waiting.get(job);
    const cancelled = waiters?.remove((waiter) => waiter.signal === signal) ?? [];
    for (const waiter of cancelled) waiter.reject(signal.reason);
    if (waiters?.isEmpty) this.waiting.delete(job);
    for (const [worker, borrower] of this.lent) if (borrower.signal === signal) worker.cancel();
  }
}
