/** An aggregate function over each row's frame. */
import { Utf8, valueAt, type Value, type Vector } from '@firesteel/columnar';
import type { Accumulator, AggregateBinding } from '@firesteel/functions';

/** How many rows, or nodes, one node of the segment tree sums up. */
const FAN_OUT = 16;

/** Accumulators cannot forget a group, so one is replaced after this many frames. */
const GROUPS_PER_ACCUMULATOR = 256;

interface Group {
  readonly accumulator: Accumulator;
  readonly index: number;
}

/**
 * A frame that only grows at its end, as a running total's does, goes on from the one before. Any
 * other is merged from the nodes of a segment tree, in O(log n) whatever its width.
 */
export class FrameAggregator {
  private group?: Group;
  private start = 0;
  private end = 0;
  private result: Value = null;
  private accumulator?: Accumulator;
  private groupsUsed = 0;
  /** The saved states of the tree's nodes by their width in rows, each made when first needed. */
  private readonly nodes = new Map<number, Value[][]>();

  constructor(
    private readonly binding: AggregateBinding,
    private readonly inputs: readonly Vector[],
    /** The call's FILTER. */
    private readonly includes: (row: number) => boolean,
  ) {}

  over(start: number, end: number): Value {
    if (this.group && start === this.start && end === this.end) return this.result;
    if (this.group && start === this.start && end > this.end) {
      this.addRows(this.group, this.end, end);
    } else {
      this.group = this.newGroup();
      this.addRange(this.group, start, end);
    }
    [this.start, this.end] = [start, end];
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
  private addRange(group: Group, start: number, end: number, widest = Infinity): void {
    for (let row = start; row < end;) {
      let width = 1;
      while (width < widest && row % (width * FAN_OUT) === 0 && row + width * FAN_OUT <= end)
        width *= FAN_OUT;
      if (width === 1) this.addRows(group, row, row + 1);
      else group.accumulator.merge(group.index, ...(this.node(row, width) as never[]));
      row += width;
    }
  }

  private node(start: number, width: number): Value[] {
    if (!this.nodes.has(width)) this.nodes.set(width, []);
    const level = this.nodes.get(width)!;
    if (!level[start / width]) {
      const group = this.newGroup();
      this.addRange(group, start, start + width, width / FAN_OUT);
      level[start / width] = this.binding.state.map((_, part) =>
        group.accumulator.save(group.index, part),
      );
    }
    return level[start / width];
  }

  private addRows({ accumulator, index }: Group, start: number, end: number): void {
    const { takesNulls, takesUtf8 } = this.binding;
    for (let row = start; row < end; row++) {
      if (!this.includes(row)) continue;
      const args = this.inputs.map((input) => {
        const value = valueAt(input, row);
        return takesUtf8 && typeof value === 'string' ? Utf8.from(value) : value;
      });
      if (takesNulls || !args.includes(null)) accumulator.update(index, ...(args as never[]));
    }
  }
}
