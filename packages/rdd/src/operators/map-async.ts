import type { UserFunction } from '../arguments';
import { fromAsync, toAsyncIterable } from '../task/cursor';
import type { Operator } from '../task/program';
import { portableOverSnapshots } from './portable';

/** How many results may wait behind a slow call, as a multiple of the concurrency. */
const BACKLOG = 8;

interface Call {
  readonly result: Promise<unknown>;
  isSettled: boolean;
}

/** Calls in the order they were started. */
class CallQueue {
  readonly calls: Call[] = [];
  running = 0;
  hasFailed = false;
  private wake?: () => void;

  add(result: Promise<unknown>): void {
    const call = { result, isSettled: false };
    const settle = (failed: boolean): void => {
      call.isSettled = true;
      this.hasFailed ||= failed;
      this.running--;
      this.wake?.();
    };
    result.then(
      () => settle(false),
      () => settle(true),
    );
    this.calls.push(call);
    this.running++;
  }

  /** Gives the results that are ready, in order, and waits for more while `mustWait`. */
  async *drain(mustWait: () => boolean): AsyncGenerator<unknown> {
    for (;;) {
      if (this.calls[0]?.isSettled) yield this.calls.shift()!.result;
      else if (mustWait()) await new Promise<void>((resolve) => (this.wake = resolve));
      else return;
    }
  }
}

export const mapConcurrently = portableOverSnapshots(
  'rdd.mapAsync',
  (change: UserFunction, concurrency: number): Operator =>
    ([input], context) =>
      fromAsync(context, async function* () {
        const queue = new CallQueue();
        const isFull = (): boolean =>
          queue.running >= concurrency || queue.calls.length >= concurrency * BACKLOG;
        const call = async (record: unknown): Promise<unknown> => change(record);
        // Calls that a finished task left running would count against the next one's bound.
        context.onCompletion(() => Promise.allSettled(queue.calls.map(({ result }) => result)));

        for await (const record of toAsyncIterable(input)) {
          queue.add(call(record).catch((error) => Promise.reject(context.blame(error, record))));
          yield* queue.drain(() => isFull() || queue.hasFailed);
        }
        yield* queue.drain(() => queue.calls.length > 0);
      }),
);
