import type { UserFunction } from '../arguments';
import { KeyTable, SLOT_BYTES } from '../keys/key-table';
import type { KeyedTable } from '../memory/by-key';
import { LONGEST_ARRAY, tooLargeForTask } from '../memory/limits';
import { sizeOf } from '../memory/size-of';
import type { TaskContext } from '../task/context';
import { preview } from '../task/failure';
import { immediate, type Pair } from './calls';

/** The stream of folds that were under way when a table was evicted. */
const RESUMED = 0;
export const VALUES = 1;

const SAMPLES = 16;
const LONGEST_UNMEASURED = 2048;

/** Folds each key's values. With no `create`, the first value starts the fold. */
export class CombineTable implements KeyedTable {
  bytes = 0;
  private readonly table = new KeyTable<unknown>();
  /** Keys, and their folds as they began. */
  private insertedBytes = 0;
  private firstFoldBytes = 0;
  private merges = 0;
  private nextMeasure = 1;

  constructor(
    private readonly context: TaskContext,
    private readonly create: UserFunction | undefined,
    private readonly merge: UserFunction,
  ) {}

  get keyCount(): number {
    return this.table.keys.length;
  }

  add(stream: number, pair: Pair): void {
    const { create, merge } = this;
    const { values } = this.table;
    const place = this.table.placeOf(pair[0]);
    if (place < values.length) {
      values[place] = immediate(merge(values[place], pair[1]));
      if (++this.merges >= this.nextMeasure) this.measure(values[place]);
    } else {
      this.insert(pair[0], create && stream === VALUES ? immediate(create(pair[1])) : pair[1]);
    }
  }

  evict(put: (stream: number, pair: Pair) => void): void {
    for (const entry of this.table.entries()) put(RESUMED, entry);
  }

  outgrow(): void {
    const { largestValue } = this.context.budget;
    const [[key, fold]] = this.table.entries();
    const isTooLong = Array.isArray(fold) && fold.length > LONGEST_ARRAY;
    if (sizeOf(fold) <= largestValue && !isTooLong) return;
    throw tooLargeForTask(
      `The combined value of the key ${preview(key)}`,
      largestValue,
      'Combine into something that stays small, such as a sum or a count with `reduceByKey`.',
    );
  }

  results(): Iterable<unknown> {
    return this.table.entries();
  }

  private insert(key: unknown, fold: unknown): void {
    this.table.values.push(fold);
    const foldBytes = sizeOf(fold);
    const bytes = SLOT_BYTES + KeyTable.sizeOfKey(key) + foldBytes;
    this.firstFoldBytes += foldBytes;
    this.insertedBytes += bytes;
    this.bytes += bytes;
  }

  /** Folds may grow. A sample shows how most have, and the last one merged is likely the largest. */
  private measure(lastFold: unknown): void {
    const { values } = this.table;
    const count = Math.min(values.length, SAMPLES);
    let sampled = 0;
    for (let index = 0; index < count; index++) {
      const fold = values[Math.floor(((index + 0.5) * values.length) / count)];
      if (typeof fold !== 'object' || fold !== lastFold) sampled += sizeOf(fold);
    }
    const lastBytes = sizeOf(lastFold);
    const foldBytes = (sampled * (values.length - 1)) / count + lastBytes;
    this.bytes = this.insertedBytes + Math.max(0, foldBytes - this.firstFoldBytes);
    // Measuring an object that serves as a map walks all of it, so large folds are measured less often.
    const interval = Math.max(LONGEST_UNMEASURED, (sampled + lastBytes) / 256);
    this.nextMeasure = this.merges + Math.min(this.merges / 4, interval);
  }
}
