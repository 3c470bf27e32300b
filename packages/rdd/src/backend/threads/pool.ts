import { Thread } from './thread';

interface Waiter {
  resolve(thread: Thread): void;
  reject(reason: unknown): void;
}

/** Lends out up to `size` threads, started on first need. Jobs that wait take turns. */
export class ThreadPool {
  private readonly idle: Thread[] = [];
  /** Each lent thread, and the signal of the job that has it. */
  private readonly lent = new Map<Thread, AbortSignal>();
  /** By job, in the order of their turns. */
  private readonly waiting = new Map<AbortSignal, Waiter[]>();
  private readonly watched = new WeakSet<AbortSignal>();

  constructor(
    private readonly script: string,
    private readonly size: number,
  ) {}

  async withThread<T>(signal: AbortSignal, use: (thread: Thread) => Promise<T>): Promise<T> {
    const thread = await this.acquire(signal);
    try {
      signal.throwIfAborted();
      return await use(thread);
    } finally {
      this.lent.delete(thread);
      this.idle.push(thread);
      this.dispatch();
    }
  }

  /** Call it once every job has been aborted. */
  async stop(): Promise<void> {
    await Promise.all([...this.idle, ...this.lent.keys()].map((thread) => thread.stop()));
  }

  private acquire(signal: AbortSignal): Promise<Thread> {
    signal.throwIfAborted();
    if (!this.watched.has(signal)) {
      this.watched.add(signal);
      signal.addEventListener('abort', () => this.cancel(signal), { once: true });
    }
    return new Promise((resolve, reject) => {
      if (!this.waiting.has(signal)) this.waiting.set(signal, []);
      this.waiting.get(signal)!.push({ resolve, reject });
      this.dispatch();
    });
  }

  private dispatch(): void {
    for (const [signal, waiters] of this.waiting) {
      if (this.lent.size >= this.size) return;
      const waiter = waiters.shift()!;
      // To the back of the line, where this loop meets it again.
      this.waiting.delete(signal);
      if (waiters.length > 0) this.waiting.set(signal, waiters);
      try {
        const thread = this.idleThread() ?? new Thread(this.script);
        this.lent.set(thread, signal);
        waiter.resolve(thread);
      } catch (error) {
        waiter.reject(error);
      }
    }
  }

  private idleThread(): Thread | undefined {
    let thread = this.idle.pop();
    while (thread && !thread.isAlive) thread = this.idle.pop();
    return thread;
  }

  private cancel(signal: AbortSignal): void {
    for (const waiter of this.waiting.get(signal) ?? []) waiter.reject(signal.reason);
    this.waiting.delete(signal);
    for (const [thread, holder] of this.lent) if (holder === signal) thread.cancel();
  }
}
