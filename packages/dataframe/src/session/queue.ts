/** Runs steps one at a time, in the order in which they were added. */
export class CommandQueue {
  private tail: Promise<void> = Promise.resolve();
  private waiting = 0;

  /** Settles once all the steps so far have. It never rejects. */
  drained(): Promise<void> {
    return this.tail;
  }

  /** Calls `look` after the steps so far, and before any later one. */
  mark(look: () => void): void {
    if (this.waiting > 0) void this.add(look);
    else look();
  }

  /** Starts at once if the queue is idle. A failure that the caller ignores is an unhandled rejection. */
  add<T>(step: () => T | Promise<T>): Promise<T> {
    const run = async (): Promise<T> => {
      try {
        return await step();
      } finally {
        this.waiting--;
      }
    };
    const outcome = this.waiting++ === 0 ? run() : this.tail.then(run);
    this.tail = outcome.then(
      () => {},
      () => {},
    );
    // The handler above would hide the failure, so the caller gets a promise that has none.
    return outcome.then((value) => value);
  }
}
