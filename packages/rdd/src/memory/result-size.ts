import { getHeapStatistics } from 'node:v8';
import type { Settings } from '@firesteel/base';
import { MAX_RESULT_SIZE } from '../settings';
import { clamp, MEGABYTE, memoryLimit } from './budget';
import { describeBytes, LONGEST_ARRAY, resultTooLarge } from './limits';
import { sizeOf } from './size-of';

/** The driver's heap is no part of the budget, so even a tiny budget lets this much through. */
const ALWAYS_COLLECTED = 256 * MEGABYTE;
/** The rest is for the program, and for the garbage collector to work in. */
const HEAP_SHARE = 0.7;

/** The most encoded bytes that one action may bring to the driver. */
export function resultLimit(settings: Settings): number {
  const { heap_size_limit: heap } = getHeapStatistics();
  return settings.get(MAX_RESULT_SIZE) ?? clamp(memoryLimit(settings), ALWAYS_COLLECTED, heap);
}

export function checkResultSize(bytes: number, limit: number): void {
  if (bytes <= limit) return;
  throw resultTooLarge(
    `it is past \`spark.driver.maxResultSize\`, which is ${describeBytes(limit)}`,
  );
}

/** Watches records gather on the driver, and fails before its heap or an array overflows. */
export class ResultMeter {
  private readonly room = getHeapStatistics().heap_size_limit * HEAP_SHARE;
  private bytes = 0;
  private count = 0;

  /** Call it with each chunk of records that is kept. Returns the chunk. */
  add<T>(records: T[]): T[] {
    this.count += records.length;
    // A buffer's bytes are not on the heap.
    if (!ArrayBuffer.isView(records[0])) this.bytes += sizeOf(records);
    if (this.count > LONGEST_ARRAY) throw resultTooLarge('it has more records than an array holds');
    if (this.bytes > this.room) {
      throw resultTooLarge(`it would take over ${describeBytes(this.room)} of the driver's heap`);
    }
    return records;
  }
}
