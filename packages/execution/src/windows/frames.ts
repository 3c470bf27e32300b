/** Finds the peers and the frame of each row of sorted window partitions, for rows asked in order. */
import type { WindowPartition } from '@firesteel/functions';
import { rowComparator, type OrderKey, type RowComparator } from '../operators/row-order';
import type { SortedRows } from './sorted-rows';

/** A `FrameBound` whose expressions are columns of the rows. */
export type Bound =
  | { readonly kind: 'unbounded' | 'peers' }
  | { readonly kind: 'rows'; readonly offset: number }
  | { readonly kind: 'value'; readonly key: OrderKey; readonly value: number };

type Side = 'start' | 'end';

/** Walks through the runs of rows that tie in some keys. */
export class Runs {
  start = 0;
  end: number;
  private readonly compare: RowComparator;

  constructor(
    private readonly rows: SortedRows,
    keys: readonly OrderKey[],
  ) {
    this.compare = rows.comparator((left, right) => rowComparator(keys, left, right));
    this.end = keys.length === 0 ? rows.length : 0;
  }

  /** Moves on to the run that holds a row. */
  at(row: number): this {
    while (row >= this.end) {
      this.start = this.end++;
      while (this.end < this.rows.length && this.compare(this.end - 1, this.end) === 0) this.end++;
    }
    return this;
  }
}

export interface FrameSpec {
  readonly partitionBy: readonly OrderKey[];
  readonly orderBy: readonly OrderKey[];
  readonly start: Bound;
  readonly end: Bound;
}

/** A row's frame, in the numbers of all the rows. `end` is exclusive, and never before `start`. */
export class Frames {
  readonly start: (row: number) => number;
  readonly partitions: Runs;
  private readonly peers: Runs;
  private readonly rawEnd: (row: number) => number;

  constructor(
    private readonly rows: SortedRows,
    { partitionBy, orderBy, start, end }: FrameSpec,
  ) {
    this.partitions = new Runs(rows, partitionBy);
    this.peers = new Runs(rows, [...orderBy, ...partitionBy]);
    this.start = this.locator(start, 'start');
    this.rawEnd = this.locator(end, 'end');
  }

  end(row: number): number {
    return Math.max(this.start(row), this.rawEnd(row));
  }

  /** The partition that starts at row `first`, as a window function sees it. */
  partitionAt(first: number, inputs: readonly number[]): WindowPartition {
    return {
      size: this.partitions.at(first).end - first,
      argument: (index, row) => this.rows.valueAt(inputs[index], first + row),
      peersStart: (row) => this.peers.at(first + row).start - first,
      peersEnd: (row) => this.peers.at(first + row).end - first,
      frameStart: (row) => this.start(first + row) - first,
      frameEnd: (row) => this.end(first + row) - first,
    };
  }

  private locator(bound: Bound, side: Side): (row: number) => number {
    switch (bound.kind) {
      case 'unbounded':
      case 'peers': {
        const runs = bound.kind === 'peers' ? this.peers : this.partitions;
        return side === 'start' ? (row) => runs.at(row).start : (row) => runs.at(row).end;
      }
      case 'rows': {
        const offset = bound.offset + (side === 'end' ? 1 : 0);
        return (row) => {
          const { start, end } = this.partitions.at(row);
          return Math.min(Math.max(row + offset, start), end);
        };
      }
      case 'value':
        return this.valueLocator(bound.key, bound.value, side);
    }
  }

  /** A null key has a null bound, so its frame is the other nulls, as SQL wants. */
  private valueLocator(key: OrderKey, value: number, side: Side): (row: number) => number {
    const compare = this.rows.comparator((left, { length, columns }) => {
      const bounds = { length, columns: columns.with(key.index, columns[value]) };
      return rowComparator([key], left, bounds);
    });
    const least = side === 'end' ? 1 : 0;
    let at = 0;
    return (row) => {
      const { start, end } = this.partitions.at(row);
      at = Math.max(at, start);
      // A bound can step back: a month after January 31 at 01:00 is before one after the 30th at 02:00.
      while (at > start && Math.sign(compare(at - 1, row)) >= least) at--;
      while (at < end && Math.sign(compare(at, row)) < least) at++;
      return at;
    };
  }
}
