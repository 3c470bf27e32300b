import { locate } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import { builderFor, type Batch, type Value, type Vector } from '@firesteel/columnar';
import type { AggregateBinding, Environment, WindowBinding } from '@firesteel/functions';
import { bindCall, type AggregateCall } from '@firesteel/planner';
import type { TaskContext } from '@firesteel/rdd';
import type { Batches } from '../operators/batches';
import type { OrderKey } from '../operators/row-order';
import { sortBatches } from '../spill/external-sort';
import { inRoom, type Room } from '../spill/room';
import { FrameAggregator } from './aggregates';
import { Frames, type Bound } from './frames';
import { wholePartitions } from './partitions';
import type { SortedRows } from './sorted-rows';

export interface WindowSpec {
  /** How many of the columns go on, before the results. The rest are keys and arguments. */
  readonly width: number;
  readonly partitionBy: readonly OrderKey[];
  readonly orderBy: readonly OrderKey[];
  readonly calls: readonly WindowCall[];
  readonly environment: Environment;
}

export interface WindowCall {
  readonly call: AggregateCall;
  /** The columns that hold the call's arguments, and its FILTER. */
  readonly inputs: readonly number[];
  readonly filter?: number;
  readonly start: Bound;
  readonly end: Bound;
}

type Binding = AggregateBinding | WindowBinding;

/** Needs all the rows of each window partition in one RDD partition. */
export const computeWindows = portable('execution.window', (spec: WindowSpec) => {
  return (batches: Batches, context: TaskContext) => {
    const keys = [...spec.partitionBy, ...spec.orderBy];
    const sorted = inRoom(context, (room) => sortBatches(batches, keys, room));
    return inRoom(context, (room) => overSorted(sorted, spec, room));
  };
});

async function* overSorted(sorted: Batches, spec: WindowSpec, room: Room): Batches {
  const bindings = spec.calls.map(({ call }) => bindCall(call, spec.environment));
  for await (const rows of wholePartitions(sorted, spec.partitionBy, room)) {
    yield* withResults(rows, spec, bindings);
  }
}

function* withResults(rows: SortedRows, spec: WindowSpec, bindings: Binding[]): Iterable<Batch> {
  const { partitionBy, orderBy, calls, width } = spec;
  const computers = calls.map((call, i) => {
    const frames = new Frames(rows, { partitionBy, orderBy, start: call.start, end: call.end });
    return new CallResults(rows, frames, call, bindings[i]);
  });
  for (const { length, columns } of rows.pieces()) {
    const results = computers.map((computer) => computer.next(length));
    yield { length, columns: [...columns.slice(0, width), ...results] };
  }
}

/** One call's results, a piece at a time. */
class CallResults {
  private done = 0;
  private readonly resultAt: (row: number) => Value;

  constructor(
    rows: SortedRows,
    frames: Frames,
    private readonly call: WindowCall,
    private readonly binding: Binding,
  ) {
    if ('create' in binding) {
      const aggregator = new FrameAggregator(binding, rows, call);
      this.resultAt = (row) => aggregator.over(frames.start(row), frames.end(row));
    } else {
      this.resultAt = functionResults(frames, call.inputs, binding);
    }
  }

  next(count: number): Vector {
    const results = builderFor(this.binding.returns, count);
    try {
      for (let i = 0; i < count; i++) results.appendValue(this.resultAt(this.done++));
    } catch (error) {
      throw locate(error, this.call.call.position);
    }
    return results.finish();
  }
}

function functionResults(
  frames: Frames,
  inputs: readonly number[],
  binding: WindowBinding,
): (row: number) => Value {
  let [start, end] = [0, 0];
  let resultFor: (row: number) => Value;
  return (row) => {
    if (row === end) {
      const partition = frames.partitionAt(row, inputs);
      [start, end] = [row, row + partition.size];
      resultFor = binding.open(partition);
    }
    return resultFor(row - start);
  };
}
