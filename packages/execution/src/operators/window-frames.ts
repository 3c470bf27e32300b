/** Finds the peers and the frame of each row of a sorted window partition. */
import type { Batch, Value } from '@firesteel/columnar';
import { valueAt } from '@firesteel/columnar';
import type { WindowPartition } from '@firesteel/functions';
import { rowComparator, type OrderKey, type RowComparator } from './row-order';
import { firstWhere } from './search';

/** A `FrameBound` whose expressions are columns of the batch. */
export type Bound =
  | { readonly kind: 'unbounded' | 'peers' }
  | { readonly kind: 'rows'; readonly offset: number }
  | { readonly kind: 'value'; readonly key: OrderKey; readonly value: number };

/** The runs of rows that tie in some keys: for each row, where its run starts and ends. */
export interface Runs {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export function runsOf(batch: Batch, keys: readonly OrderKey[]): Runs {
  const compare = rowComparator(keys, batch);
  const starts = new Int32Array(batch.length);
  const ends = new Int32Array(batch.length);
  for (let start = 0, end = 1; start < batch.length; end++) {
    if (end < batch.length && compare(start, end) === 0) continue;
    starts.fill(start, start, end);
    ends.fill(end, start, end);
    start = end;
  }
  return { starts, ends };
}

/** A row's frame, in the row numbers of the whole batch. `end` is exclusive, and never before `start`. */
export class Frames {
  readonly start: (row: number) => number;
  private readonly rawEnd: (row: number) => number;

  constructor(
    private readonly batch: Batch,
    readonly partitions: Runs,
    readonly peers: Runs,
    bounds: { readonly start: Bound; readonly end: Bound },
  ) {
    this.start = this.locator(bounds.start, 'starts');
    this.rawEnd = this.locator(bounds.end, 'ends');
  }

  end(row: number): number {
    return Math.max(this.start(row), this.rawEnd(row));
  }

  /** The partition that starts at row `first`, as a window function sees it. */
  partitionAt(first: number, inputs: readonly number[]): WindowPartition {
    return {
      size: this.partitions.ends[first] - first,
      argument: (index, row): Value => valueAt(this.batch.columns[inputs[index]], first + row),
      peersStart: (row) => this.peers.starts[first + row] - first,
      peersEnd: (row) => this.peers.ends[first + row] - first,
      frameStart: (row) => this.start(first + row) - first,
      frameEnd: (row) => this.end(first + row) - first,
    };
  }

  private locator(bound: Bound, side: keyof Runs): (row: number) => number {
    const { starts, ends } = this.partitions;
    switch (bound.kind) {
      case 'unbounded':
        return (row) => this.partitions[side][row];
      case 'peers':
        return (row) => this.peers[side][row];
      case 'rows': {
        const offset = bound.offset + (side === 'ends' ? 1 : 0);
        return (row) => Math.min(Math.max(row + offset, starts[row]), ends[row]);
      }
      case 'value': {
        const compare = this.keyAgainstValue(bound.key, bound.value);
        const least = side === 'ends' ? 1 : 0;
        return (row) =>
          firstWhere(starts[row], ends[row], (other) => Math.sign(compare(other, row)) >= least);
      }
    }
  }

  /** A null key has a null bound, so its frame is the other nulls, as SQL wants. */
  private keyAgainstValue(key: OrderKey, value: number): RowComparator {
    const { length, columns } = this.batch;
    return rowComparator([key], this.batch, {
      length,
      columns: columns.with(key.index, columns[value]),
    });
  }
}
