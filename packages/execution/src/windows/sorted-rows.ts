/** The rows that a window's functions read, by number: from memory, or from pages on disk. */
import { valueAt, type Batch, type Value } from '@firesteel/columnar';
import { inPieces } from '../operators/batches';
import type { RowComparator } from '../operators/row-order';
import { firstWhere } from '../operators/search';
import type { BatchFile } from '../spill/batch-file';

/** One or more whole window partitions, in order. */
export interface SortedRows {
  readonly length: number;
  valueAt(column: number, row: number): Value;
  /** Compares any two of the rows, given a way to compare rows of two batches. */
  comparator(between: (left: Batch, right: Batch) => RowComparator): RowComparator;
  pieces(): Iterable<Batch>;
}

export class RowsInMemory implements SortedRows {
  readonly length: number;

  constructor(private readonly batch: Batch) {
    this.length = batch.length;
  }

  valueAt(column: number, row: number): Value {
    return valueAt(this.batch.columns[column], row);
  }

  comparator(between: (left: Batch, right: Batch) => RowComparator): RowComparator {
    return between(this.batch, this.batch);
  }

  pieces(): Iterable<Batch> {
    return inPieces(this.batch);
  }
}

interface Page {
  readonly start: number;
  readonly batch: Batch;
}

/** The current row and the two ends of its frame each move forward, so a few pages serve them. */
const CACHED_PAGES = 12;

export class RowsOnDisk implements SortedRows {
  readonly length: number;
  /** The last one used comes first. */
  private readonly cache: Page[] = [];

  constructor(private readonly file: BatchFile) {
    this.length = file.rows;
  }

  valueAt(column: number, row: number): Value {
    const { start, batch } = this.pageOf(row);
    return valueAt(batch.columns[column], row - start);
  }

  comparator(between: (left: Batch, right: Batch) => RowComparator): RowComparator {
    let last: { left: Page; right: Page; compare: RowComparator } | undefined;
    return (i, j) => {
      const left = last && holds(last.left, i) ? last.left : this.pageOf(i);
      const right = last && holds(last.right, j) ? last.right : this.pageOf(j);
      if (last?.left !== left || last.right !== right) {
        last = { left, right, compare: between(left.batch, right.batch) };
      }
      return last.compare(i - left.start, j - right.start);
    };
  }

  *pieces(): Iterable<Batch> {
    for (const start of this.file.pageStarts) yield this.pageOf(start).batch;
  }

  private pageOf(row: number): Page {
    const { cache } = this;
    if (cache.length > 0 && holds(cache[0], row)) return cache[0];
    const cached = cache.findIndex((page) => holds(page, row));
    cache.unshift(cached < 0 ? this.load(row) : cache.splice(cached, 1)[0]);
    if (cache.length > CACHED_PAGES) cache.pop();
    return cache[0];
  }

  private load(row: number): Page {
    const { pageStarts } = this.file;
    const index = firstWhere(0, pageStarts.length, (page) => pageStarts[page] > row) - 1;
    return { start: pageStarts[index], batch: this.file.page(index) };
  }
}

function holds({ start, batch }: Page, row: number): boolean {
  return row >= start && row < start + batch.length;
}
