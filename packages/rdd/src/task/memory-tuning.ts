import { MEGABYTE, type WorkerBudget } from '../memory/budget';

/**
 * A scan allocates buffers at a great rate while the JavaScript heap stays tiny, and neither V8
 * nor the C library expects that. A library must not change flags for the whole process, so each
 * thread that meets a large input nudges them instead. That saves up to a third of a scan's time.
 */

const BALLAST_MEGABYTES = 32;
/** Just under the most that glibc will raise its threshold to. */
const LARGE_BLOCK = 31 * MEGABYTE;
/** The nudges keep about 150 MB of garbage in a thread. Under this share, that is too dear. */
const SMALLEST_TUNED_SHARE = 192 * MEGABYTE;

let isAffordable = false;
let ballast: number[][] | undefined;

export function allowMemoryTuning({ operators }: WorkerBudget): void {
  isAffordable = operators >= SMALLEST_TUNED_SHARE;
}

/** It takes some milliseconds the first time, so small jobs do without. */
export function tuneMemoryForLargeInput(): void {
  if (ballast || !isAffordable) return;

  // V8 starts a full collection when the heap and new buffers together outgrow the live heap by some
  // factor, which was every few megabytes. Arrays of doubles enlarge the heap and need no marking.
  ballast = Array.from({ length: BALLAST_MEGABYTES }, () =>
    new Array<number>(MEGABYTE / 8).fill(0.5),
  );

  // glibc hands freed memory back to the kernel, and mapping it again costs as much as a pass over
  // the data. Once it has freed one large block, it keeps twice that for reuse. This is never touched.
  void new ArrayBuffer(LARGE_BLOCK);
}
