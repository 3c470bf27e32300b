/** Cuts a sorted stream at the ends of window partitions. */
import { sliceBatch, type Batch } from '@firesteel/columnar';
import type { Batches } from '../operators/batches';
import { rowComparator, type OrderKey } from '../operators/row-order';
import { firstWhere } from '../operators/search';
import { Pile } from '../spill/pile';
import type { BatchFile } from '../spill/batch-file';
import type { Room } from '../spill/room';
import { RowsInMemory, RowsOnDisk, type SortedRows } from './sorted-rows';

/** A window partition that may go on in the next batch. */
class OpenPartition {
  private readonly pile = new Pile();
  private file?: BatchFile;
  private latest?: Batch;

  constructor(
    private readonly keys: readonly OrderKey[],
    private readonly room: Room,
  ) {}

  /** How many of a batch's first rows belong to it. */
  shareOf(batch: Batch): number {
    if (!this.latest) return 0;
    const compare = rowComparator(this.keys, batch, this.latest);
    return firstWhere(0, batch.length, (row) => compare(row, 0) !== 0);
  }

  add(batch: Batch): void {
    if (batch.length === 0) return;
    this.latest = batch;
    if (this.file) return this.file.append(batch);
    this.pile.add(batch);
    if (this.room.holds(2 * this.pile.bytes)) return;
    this.file = this.room.createFile();
    this.file.append(this.pile.drain());
  }

  *close(): Iterable<SortedRows> {
    if (this.file) yield new RowsOnDisk(this.file);
    else if (this.pile.rows > 0) yield new RowsInMemory(this.pile.drain());
    this.file?.remove();
    [this.file, this.latest] = [undefined, undefined];
  }
}

export async function* wholePartitions(
  sorted: Batches,
  keys: readonly OrderKey[],
  room: Room,
): AsyncIterable<SortedRows> {
  const open = new OpenPartition(keys, room);
  for await (const batch of sorted) {
    const start = open.shareOf(batch);
    open.add(sliceBatch(batch, 0, start));
    if (start === batch.length) continue;
    yield* open.close();

    const compare = rowComparator(keys, batch);
    const end = firstWhere(start, batch.length, (row) => compare(row, batch.length - 1) === 0);
    if (start < end) yield new RowsInMemory(sliceBatch(batch, start, end));
    open.add(sliceBatch(batch, end, batch.length));
  }
  yield* open.close();
}
