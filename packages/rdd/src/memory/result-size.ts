import { getHeapStatistics } from 'node:v8';
import type { Settings } from '@firesteel/base';
import { Action } from '../scheduler/action';
import { MAX_RESULT_SIZE } from '../settings';
import { clamp, MEGABYTE, memoryLimit } from './budget';
import { describeBytes, LONGEST_ARRAY, resultTooLarge } from './limits';
import { POINTER_BYTES, sizeOf } from './size-of';

/** The driver's heap is no part of the budget, so even a tiny budget lets this much through. */
const ALWAYS_COLLECTED = 256 * MEGABYTE;
/** The rest is for the garbage collector to work in. */
const HEAP_SHARE = 0.85;
const BYTES_BETWEEN_LOOKS = MEGABYTE;

/** The most encoded bytes that one action may bring to the driver. */
export function resultLimit(settings: Settings): number {
  const { heap_size_limit: heap } = getHeapStatistics();
  return settings.get(MAX_RESULT_SIZE) ?? clamp(memoryLimit(settings), ALWAYS_COLLECTED, heap);
}

const gatheringActions = new WeakSet<Action>();

/** Whether the action has made a `ResultMeter`, and so keeps even what it is given as a stream. */
export function gathersResults(action: Action): boolean {
  return gatheringActions.has(action);
}

export function checkResultCount(count: number): void {
  if (count > LONGEST_ARRAY) throw resultTooLarge('it has more records than an array holds');
}

export function checkResultSize(bytes: number, limit: number): void {
  if (bytes <= limit) return;
  throw resultTooLarge(
    `it is past \`spark.driver.maxResultSize\`, which is ${describeBytes(limit)}`,
  );
}

/** What the driver's heap can hold for long. V8 reports its limit only together with its nursery. */
function heapCapacity(): number {
  const { heap_size_limit: limit } = getHeapStatistics();
  const nursery = (parseInt(process.versions.node, 10) < 23 ? 48 : 192) * MEGABYTE;
  return Math.max(limit - nursery, limit / 2) * HEAP_SHARE;
}

/**
 * Watches records gather on the driver, and fails before its heap or an array overflows. V8 collects
 * garbage long before its heap is this full, so what is in use by then is nearly all alive.
 */
export class ResultMeter {
  private count = 0;
  private bytes = 0;
  private nextLook = BYTES_BETWEEN_LOOKS;

  /** `laterBytes` is what each record will still need, such as its place in a grown array. */
  constructor(private readonly laterBytes = 1.5 * POINTER_BYTES) {
    const action = Action.current();
    if (action) gatheringActions.add(action);
  }

  /** Call it with each chunk of records that is kept. Returns the chunk. */
  add<T>(records: T[]): T[] {
    this.count += records.length;
    checkResultCount(this.count);
    this.bytes += sizeOf(records) + records.length * this.laterBytes;
    if (this.bytes >= this.nextLook) this.look();
    return records;
  }

  private look(): void {
    this.nextLook = this.bytes + BYTES_BETWEEN_LOOKS;
    const capacity = heapCapacity();
    // A small result is not to blame for a heap that the program itself has filled.
    if (this.bytes < capacity / 16) return;
    if (getHeapStatistics().used_heap_size + this.count * this.laterBytes <= capacity) return;
    throw resultTooLarge(
      `it would fill the driver's heap of ${describeBytes(capacity / HEAP_SHARE)}`,
    );
  }
}
