import * as timers from 'node:timers/promises';

/** Taken at once, so that jobs still run while a user's test fakes the timers. */
export const nextTurn: () => Promise<void> = timers.setImmediate;

const SLICE_MILLISECONDS = 10;

/** Cuts long work on the driver into slices, between which the caller's timers and requests run. */
export class TimeSlice {
  private end = performance.now() + SLICE_MILLISECONDS;

  constructor(private readonly signal: AbortSignal) {}

  get isOver(): boolean {
    return performance.now() >= this.end;
  }

  /** Lets the event loop turn, and starts the next slice. */
  async renew(): Promise<void> {
    await nextTurn();
    this.signal.throwIfAborted();
    this.end = performance.now() + SLICE_MILLISECONDS;
  }
}

export async function mapInSlices<T, U>(
  items: readonly T[],
  signal: AbortSignal,
  change: (item: T) => U,
): Promise<U[]> {
  const slice = new TimeSlice(signal);
  const changed: U[] = [];
  for (const item of items) {
    if (slice.isOver) await slice.renew();
    changed.push(change(item));
  }
  return changed;
}
