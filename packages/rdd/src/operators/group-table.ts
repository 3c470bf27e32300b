import { KeyTable, SLOT_BYTES } from '../keys/key-table';
import type { KeyedTable } from '../memory/by-key';
import { LONGEST_ARRAY, tooLargeForTask } from '../memory/limits';
import { POINTER_BYTES, sizeOf } from '../memory/size-of';
import { Spool } from '../memory/spool';
import type { TaskContext } from '../task/context';
import { preview } from '../task/failure';
import type { Pair } from './calls';

/** One input's values for one key. It is a spool only for an operator that can stream its groups. */
export type Side = unknown[] | Spool;
export type Group = [key: unknown, sides: Side[]];

const ARRAY_BYTES = 48;
/** V8 gives an empty array room for 17 elements at its first push, and then grows it by half. */
const FIRST_PUSH_BYTES = 16 + 17 * POINTER_BYTES;
const ELEMENT_BYTES = 1.5 * POINTER_BYTES;

/** For each key, its values from each input. */
export class GroupTable implements KeyedTable {
  bytes = 0;
  private readonly table = new KeyTable<Side[]>();

  constructor(
    private readonly context: TaskContext,
    private readonly sideCount: number,
    private readonly streamsGroups: boolean,
  ) {}

  get keyCount(): number {
    return this.table.keys.length;
  }

  add(stream: number, pair: Pair): void {
    const { values } = this.table;
    const place = this.table.placeOf(pair[0]);
    if (place === values.length) this.insert(pair[0]);
    const side = values[place][stream];
    if (side.length === 0) {
      // Most keys of a join have one value a side, and a literal has no room to spare.
      values[place][stream] = [pair[1]];
    } else {
      if (side.length === 1) this.bytes += FIRST_PUSH_BYTES;
      side.push(pair[1]);
    }
    if (Array.isArray(side)) this.bytes += ELEMENT_BYTES + sizeOf(pair[1]);
  }

  evict(put: (stream: number, pair: Pair) => void): void {
    for (const [key, sides] of this.table.entries()) {
      for (const [stream, side] of sides.entries()) {
        for (const value of side) put(stream, [key, value]);
      }
    }
  }

  outgrow(): void {
    const [[key, sides]] = this.table.entries();
    if (this.streamsGroups) return this.spoolLargestSide(sides);
    const { largestValue } = this.context.budget;
    if (this.bytes <= largestValue && sides.every(({ length }) => length < LONGEST_ARRAY)) return;
    throw tooLargeForTask(
      `The group of the key ${preview(key)}`,
      largestValue,
      'Use `reduceByKey` or `aggregateByKey`, which hold no group, or `repartitionAndSortWithinPartitions` to stream it.',
    );
  }

  results(): Iterable<unknown> {
    return this.table.entries();
  }

  private insert(key: unknown): void {
    const sides = new Array<Side>(this.sideCount);
    for (let stream = 0; stream < sides.length; stream++) sides[stream] = [];
    this.table.values.push(sides);
    this.bytes += SLOT_BYTES + KeyTable.sizeOfKey(key) + ARRAY_BYTES * (1 + this.sideCount);
  }

  /** A small side stays in memory, since a join reads it again for each value of the other. */
  private spoolLargestSide(sides: Side[]): void {
    const sizes = sides.map((side) => (Array.isArray(side) && side.length > 0 ? sizeOf(side) : 0));
    const largest = sizes.indexOf(Math.max(...sizes));
    if (sizes[largest] === 0) return;
    sides[largest] = Spool.from(this.context, sides[largest]);
    this.bytes = sizes.reduce((sum, size) => sum + size, 0) - sizes[largest];
  }
}
