import * as timers from 'node:timers/promises';
import { Action } from './action';

/** Taken at once, so that jobs still run while a user's test fakes the timers. */
export const nextTurn: () => Promise<void> = timers.setImmediate;

const SLICE_MILLISECONDS = 10;

/** Cuts long work on the driver into slices, between which the caller's timers and requests run. */
export class TimeSlice {
  private end = performance.now() + SLICE_MILLISECONDS;

  constructor(private readonly signal: AbortSignal | undefined) {}

  get isOver(): boolean {
    return performance.now() >= this.end;
  }

  /** Lets the event loop turn, and starts the next slice. */
  async renew(): Promise<void> {
    await nextTurn();
    this.signal?.throwIfAborted();
    this.end = performance.now() + SLICE_MILLISECONDS;
  }
}

/** Reading the clock costs more than most visits do. */
const VISITS_BETWEEN_LOOKS = 64;

/** As `forEach`, in slices. It stops if the current action is cancelled. */
export async function forEachInSlices<T>(
  items: readonly T[],
  visit: (item: T) => unknown,
): Promise<void> {
  const slice = new TimeSlice(Action.current()?.signal);
  for (let start = 0; start < items.length; start += VISITS_BETWEEN_LOOKS) {
    if (slice.isOver) await slice.renew();
    const end = Math.min(items.length, start + VISITS_BETWEEN_LOOKS);
    for (let index = start; index < end; index++) visit(items[index]);
  }
}
