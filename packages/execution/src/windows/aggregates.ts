/** An aggregate function over each row's frame. */
import { Utf8, type Value } from '@firesteel/columnar';
import type { Accumulator, AggregateBinding } from '@firesteel/functions';
import type { SortedRows } from './sorted-rows';

/** How many rows, or nodes, one node of the segment tree sums up. */
const FAN_OUT = 16;

/** Accumulators cannot forget a group, so one is replaced after this many frames. */
const GROUPS_PER_ACCUMULATOR = 256;

/** A level of the tree drops the nodes behind the frame whenever it has doubled, from this size on. */
const FIRST_SWEEP = 1024;

interface Group {
  readonly accumulator: Accumulator;
  readonly index: number;
}

/** The saved states of the nodes of one width, by their first rows. */
interface Level {
  readonly nodes: Map<number, Value[]>;
  sweepAt: number;
}

/**
 * A frame that only grows at its end, as a running total's does, goes on from the one before. Any
 * other is merged from the nodes of a segment tree, in O(log n) whatever its width. Only nodes that
 * a frame asked for are kept, so memory does not grow with the partition.
 */
export class FrameAggregator {
  private group?: Group;
  private start = 0;
  private end = 0;
  private result: Value = null;
  private accumulator?: Accumulator;
  private groupsUsed = 0;
  private readonly levels = new Map<number, Level>();
  private readonly args: (Value | Utf8)[] = [];

  constructor(
    private readonly binding: AggregateBinding,
    private readonly rows: SortedRows,
    /** The columns of the call's arguments and of its FILTER. */
    private readonly columns: { readonly inputs: readonly number[]; readonly filter?: number },
  ) {}

  over(start: number, end: number): Value {
    if (this.group && start === this.start && end === this.end) return this.result;
    if (this.group && start === this.start && end > this.end) {
      this.addRows(this.group, this.end, end);
    } else {
      this.start = start;
      this.group = this.newGroup();
      this.addFrame(this.group, start, end);
    }
    this.end = end;
    this.result = this.group.accumulator.result(this.group.index);
    return this.result;
  }

  private newGroup(): Group {
    if (!this.accumulator || this.groupsUsed === GROUPS_PER_ACCUMULATOR) {
      this.accumulator = this.binding.create();
      this.accumulator.resize(GROUPS_PER_ACCUMULATOR);
      this.groupsUsed = 0;
    }
    return { accumulator: this.accumulator, index: this.groupsUsed++ };
  }

  /** Adds rows in order, in the widest nodes that fit. */
  private addFrame(group: Group, start: number, end: number): void {
    for (let row = start; row < end;) {
      let width = 1;
      while (row % (width * FAN_OUT) === 0 && row + width * FAN_OUT <= end) width *= FAN_OUT;
      if (width === 1) this.addRows(group, row, row + 1);
      else group.accumulator.merge(group.index, ...(this.keptNode(row, width) as never[]));
      row += width;
    }
  }

  private keptNode(start: number, width: number): Value[] {
    if (!this.levels.has(width)) this.levels.set(width, { nodes: new Map(), sweepAt: FIRST_SWEEP });
    const level = this.levels.get(width)!;
    const node = this.node(start, width);
    level.nodes.set(start, node);
    if (level.nodes.size >= level.sweepAt) {
      for (const first of level.nodes.keys()) if (first < this.start) level.nodes.delete(first);
      level.sweepAt = Math.max(FIRST_SWEEP, 2 * level.nodes.size);
    }
    return node;
  }

  private node(start: number, width: number): Value[] {
    const kept = this.levels.get(width)?.nodes.get(start);
    if (kept) return kept;
    const group = this.newGroup();
    if (width === FAN_OUT) this.addRows(group, start, start + width);
    else this.addChildren(group, start, width / FAN_OUT);
    return this.binding.state.map((_, part) => group.accumulator.save(group.index, part));
  }

  private addChildren({ accumulator, index }: Group, start: number, width: number): void {
    for (let child = 0; child < FAN_OUT; child++) {
      accumulator.merge(index, ...(this.node(start + child * width, width) as never[]));
    }
  }

  private addRows({ accumulator, index }: Group, start: number, end: number): void {
    const { filter } = this.columns;
    for (let row = start; row < end; row++) {
      if (filter !== undefined && this.rows.valueAt(filter, row) !== true) continue;
      if (this.readArguments(row)) accumulator.update(index, ...(this.args as never[]));
    }
  }

  /** Returns whether the function wants the row. */
  private readArguments(row: number): boolean {
    const { inputs } = this.columns;
    const { takesNulls, takesUtf8 } = this.binding;
    for (let i = 0; i < inputs.length; i++) {
      const value = this.rows.valueAt(inputs[i], row);
      if (value === null && !takesNulls) return false;
      this.args[i] = takesUtf8 && typeof value === 'string' ? Utf8.from(value) : value;
    }
    return true;
  }
}
