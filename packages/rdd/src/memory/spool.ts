import { deserializeRecords } from '@firesteel/closure';
import type { SpillFile } from '../storage/spill-file';
import { blockWriter, type BlockWriter } from '../task/codec';
import type { TaskContext } from '../task/context';
import { clamp } from './budget';

/** Small enough that a task can write or merge dozens of spools at once. */
export function spoolBlockBytes({ memory }: TaskContext): number {
  return clamp(memory.limit / 512, 2 ** 12, 2 ** 18);
}

/** A list of records on disk. Add them all, and then read them in order as often as needed. */
export class Spool<T = unknown> implements Iterable<T> {
  length = 0;
  private readonly file: SpillFile;
  private readonly writer: BlockWriter;

  constructor(private readonly context: TaskContext) {
    const file = (this.file = context.spillFile());
    this.writer = blockWriter((block) => file.append(block), undefined, spoolBlockBytes(context));
  }

  static from<T>(context: TaskContext, records: Iterable<T>): Spool<T> {
    const spool = new Spool<T>(context);
    for (const record of records) spool.push(record);
    spool.flush();
    return spool;
  }

  push(record: T): void {
    this.writer.write(record);
    this.length++;
  }

  /** Writes out the records that are still in memory. */
  flush(): void {
    this.writer.flush();
  }

  /** The records, a block at a time. */
  *chunks(): Generator<T[]> {
    this.flush();
    for (const block of this.file.read()) {
      this.context.throwIfCancelled();
      yield deserializeRecords<T>(block);
    }
  }

  /** As `chunks`, for the last time. */
  *drain(): Generator<T[]> {
    yield* this.chunks();
    this.file.remove();
  }

  *[Symbol.iterator](): Generator<T> {
    for (const chunk of this.chunks()) yield* chunk;
  }
}

function* mapLazily<T, U>(list: Iterable<T>, change: (value: T) => U): Generator<U> {
  for (const value of list) yield change(value);
}

/** Beyond this, a second array as long as the first would weigh on memory. */
const LONGEST_MAPPED = 4096;

export function mapList<T, U>(list: T[] | Spool<T>, change: (value: T) => U): Iterable<U> {
  const isShort = Array.isArray(list) && list.length <= LONGEST_MAPPED;
  return isShort ? list.map(change) : mapLazily(list, change);
}
