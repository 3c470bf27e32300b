import { MEGABYTE, type WorkerBudget } from '../memory/budget';

/** Just under the most that glibc will raise its threshold to. */
const LARGE_BLOCK = 31 * MEGABYTE;

let isAffordable = false;
let isTuned = false;

export function allowMemoryTuning({ pool }: WorkerBudget): void {
  isAffordable = pool >= 2 * LARGE_BLOCK;
}

/**
 * glibc hands freed memory back to the kernel, and mapping it again costs a scan as much as a pass
 * over the data. Once it has freed one large block, it keeps twice that for reuse.
 */
export function tuneMemoryForLargeInput(): void {
  if (isTuned || !isAffordable) return;
  isTuned = true;
  // It is never touched, so it costs no real memory.
  void new ArrayBuffer(LARGE_BLOCK);
}
