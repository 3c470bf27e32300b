/** A stable sort of any number of rows: in memory if they fit, else by merging sorted runs on disk. */
import { sliceBatch, takeBatch, type Batch } from '@firesteel/columnar';
import { rowsPerPiece, type Batches } from '../operators/batches';
import { orderOf, sortBatch } from '../operators/radix-sort';
import { rowComparator, type OrderKey } from '../operators/row-order';
import { firstWhere } from '../operators/search';
import { Pile } from './pile';
import type { BatchFile } from './batch-file';
import type { Room } from './room';

/** How many runs are merged at once. A page of each is in memory. */
const FAN_IN = 24;

/** What the radix sort needs for each row, beside the row. */
const INDEX_BYTES = 16;

export function bytesToSort({ rows, bytes }: { rows: number; bytes: number }): number {
  return 2 * bytes + INDEX_BYTES * rows;
}

export async function* sortBatches(
  batches: Batches,
  keys: readonly OrderKey[],
  room: Room,
): Batches {
  const pile = new Pile();
  let runs: BatchFile[] = [];
  for await (const batch of batches) {
    pile.add(batch);
    if (room.holds(bytesToSort(pile))) continue;
    runs.push(writeRun(sortPile(pile, keys), room));
  }
  if (runs.length === 0) return yield* sortPile(pile, keys);

  runs.push(writeRun(sortPile(pile, keys), room));
  while (runs.length > FAN_IN) runs = mergeNeighbours(runs, keys, room);
  yield* merge(runs, keys);
}

function* sortPile(pile: Pile, keys: readonly OrderKey[]): Iterable<Batch> {
  if (pile.rows === 0) return;
  const batch = pile.drain();
  // The rows may grow back to this size further on.
  const step = rowsPerPiece(batch);
  const { rows, source } = orderOf(batch, keys);
  for (let start = 0; start < rows.length; start += step) {
    yield takeBatch(source, rows.subarray(start, start + step), { mayHaveNoRow: false });
  }
}

function writeRun(sorted: Iterable<Batch>, room: Room): BatchFile {
  const run = room.createFile();
  for (const batch of sorted) run.append(batch);
  return run;
}

function mergeNeighbours(
  runs: readonly BatchFile[],
  keys: readonly OrderKey[],
  room: Room,
): BatchFile[] {
  return Array.from({ length: Math.ceil(runs.length / FAN_IN) }, (_, i) => {
    return writeRun(merge(runs.slice(i * FAN_IN, (i + 1) * FAN_IN), keys), room);
  });
}

/** A place in a run: a page, and the first of its rows that has not been merged. */
class Cursor {
  page?: Batch;
  private row = 0;
  private readonly pages: Iterator<Batch, undefined>;

  constructor(run: BatchFile) {
    this.pages = run.drain();
    this.page = this.pages.next().value;
  }

  /** Moves past the rows of this page that come before the first that `isLater`. */
  takeUntil(isLater: (row: number) => boolean): Batch {
    const [page, start] = [this.page!, this.row];
    const end = firstWhere(start, page.length, isLater);
    this.row = end % page.length;
    if (end === page.length) this.page = this.pages.next().value;
    return sliceBatch(page, start, end);
  }
}

/**
 * No row on disk comes before the least of the pages' last rows. So each round takes the rows up to
 * that one from every page, and radix sorts them, which beats a heap that moves one row at a time.
 */
function* merge(runs: readonly BatchFile[], keys: readonly OrderKey[]): Iterable<Batch> {
  let cursors = runs.map((run) => new Cursor(run));
  while ((cursors = cursors.filter((cursor) => cursor.page)).length > 0) {
    const first = firstToEnd(cursors, keys);
    const bound = cursors[first].page!;
    const pile = new Pile();
    cursors.forEach((cursor, i) => {
      const compare = rowComparator(keys, cursor.page!, bound);
      // A tie in a later run waits, since the bound's own run may go on with more of them.
      const isLater = (order: number): boolean => (i > first ? order >= 0 : order > 0);
      pile.add(cursor.takeUntil((row) => isLater(compare(row, bound.length - 1))));
    });
    yield sortBatch(pile.drain(), keys);
  }
}

function firstToEnd(cursors: readonly Cursor[], keys: readonly OrderKey[]): number {
  let first = 0;
  for (let i = 1; i < cursors.length; i++) {
    const [page, least] = [cursors[i].page!, cursors[first].page!];
    if (rowComparator(keys, page, least)(page.length - 1, least.length - 1) < 0) first = i;
  }
  return first;
}
