import type { FrameBoundNode, WindowFrameNode, WindowNode } from '@firesteel/planner';
import { spread, wrongArgument } from '../arguments';
import { sortKey } from '../frame/sort-keys';
import type { ColumnOrName, NeedsOf } from '../typing/expressions';
import { columnNode } from './expression';
import { literalNode } from './nodes';

/** Keys that are given one by one, or in one array. */
type Keys = readonly (ColumnOrName | readonly ColumnOrName[])[];

/** An offset from the current row: negative before it, and positive after. */
type Offset = number | bigint;

function boundNode(name: string, offset: Offset): FrameBoundNode {
  if (typeof offset !== 'bigint' && (typeof offset !== 'number' || Number.isNaN(offset))) {
    throw wrongArgument('NOT_INT', name, 'a number, such as -1 or Window.currentRow', offset);
  }
  if (offset <= Window.unboundedPreceding) return { kind: 'unboundedPreceding' };
  if (offset >= Window.unboundedFollowing) return { kind: 'unboundedFollowing' };
  return Number(offset) === 0
    ? { kind: 'currentRow' }
    : { kind: 'following', offset: literalNode(offset) };
}

/** The rows that a function sees through `over`. `Needs` tells the compiler the columns that it names. */
export class WindowSpec<out Needs = unknown> {
  /** For the compiler only: it does not exist at run time. */
  declare readonly '~needs': Needs;

  /** @internal */
  constructor(/** @internal */ readonly node: WindowNode) {}

  /** A row sees only those that agree with it in these keys. */
  partitionBy<const K extends Keys>(...keys: K): WindowSpec<Needs | NeedsOf<K>> {
    return new WindowSpec({ ...this.node, partitionBy: spread(keys).map(columnNode) });
  }

  /** Orders each partition. Unless a frame is given, a row then sees those up to its last tie. */
  orderBy<const K extends Keys>(...keys: K): WindowSpec<Needs | NeedsOf<K>> {
    return new WindowSpec({ ...this.node, orderBy: spread(keys).map((key) => sortKey(key)) });
  }

  /** A frame of rows, counted from the current one. Both ends are included. */
  rowsBetween(start: Offset, end: Offset): WindowSpec<Needs> {
    return this.framed('rows', start, end);
  }

  /** A frame of the rows whose sort key is within these distances of the current one's. */
  rangeBetween(start: Offset, end: Offset): WindowSpec<Needs> {
    return this.framed('range', start, end);
  }

  /** @internal */
  private framed(unit: WindowFrameNode['unit'], start: Offset, end: Offset): WindowSpec<Needs> {
    const frame = { unit, start: boundNode('start', start), end: boundNode('end', end) };
    return new WindowSpec({ ...this.node, frame });
  }
}

/** All the rows, in no order. */
export function wholeWindow(): WindowSpec<never> {
  return new WindowSpec({ partitionBy: [], orderBy: [] });
}

/** Begins a `WindowSpec`. */
export abstract class Window {
  /** As a frame's start: the partition's first row. */
  static readonly unboundedPreceding: number = Number.MIN_SAFE_INTEGER;
  /** As a frame's end: the partition's last row. */
  static readonly unboundedFollowing: number = Number.MAX_SAFE_INTEGER;
  /** As a frame's start or end: the row itself, and in a range also its ties. */
  static readonly currentRow: number = 0;

  /** A row sees only those that agree with it in these keys. */
  static partitionBy<const K extends Keys>(...keys: K): WindowSpec<NeedsOf<K>> {
    return wholeWindow().partitionBy<K>(...keys);
  }

  /** Orders all the rows, which one task then holds. */
  static orderBy<const K extends Keys>(...keys: K): WindowSpec<NeedsOf<K>> {
    return wholeWindow().orderBy<K>(...keys);
  }

  /** A frame of rows, counted from the current one. */
  static rowsBetween(start: Offset, end: Offset): WindowSpec<never> {
    return wholeWindow().rowsBetween(start, end);
  }

  /** A frame of the rows whose sort key is within these distances of the current one's. */
  static rangeBetween(start: Offset, end: Offset): WindowSpec<never> {
    return wholeWindow().rangeBetween(start, end);
  }
}
