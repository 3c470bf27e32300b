import { locate } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import { builderFor, valueAt, type Batch, type DataType, type Vector } from '@firesteel/columnar';
import type { AggregateBinding, Environment, WindowBinding } from '@firesteel/functions';
import { bindCall, type AggregateCall } from '@firesteel/planner';
import { inPieces, wholePartition, type Batches } from './batches';
import { sortBatch } from './radix-sort';
import type { OrderKey } from './row-order';
import { FrameAggregator } from './window-aggregates';
import { Frames, runsOf, type Bound } from './window-frames';

export interface WindowSpec {
  readonly types: readonly DataType[];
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

/** Needs all the rows of each window partition in one RDD partition. */
export const computeWindows = portable('execution.window', (spec: WindowSpec) => {
  return async function* (batches: Batches): Batches {
    const keys = [...spec.partitionBy, ...spec.orderBy];
    const batch = sortBatch(await wholePartition(spec.types, batches), keys);
    const [partitions, peers] = [runsOf(batch, spec.partitionBy), runsOf(batch, keys)];
    const results = spec.calls.map((call) => {
      const frames = new Frames(batch, partitions, peers, call);
      try {
        const binding = bindCall(call.call, spec.environment);
        if ('create' in binding) return aggregateFrames(batch, frames, call, binding);
        return applyFunction(batch, frames, call, binding);
      } catch (error) {
        throw locate(error, call.call.position);
      }
    });
    yield* inPieces({
      length: batch.length,
      columns: [...batch.columns.slice(0, spec.width), ...results],
    });
  };
});

function applyFunction(
  batch: Batch,
  frames: Frames,
  { inputs }: WindowCall,
  binding: WindowBinding,
): Vector {
  const results = builderFor(binding.returns, batch.length);
  while (results.length < batch.length) {
    const partition = frames.partitionAt(results.length, inputs);
    const resultFor = binding.open(partition);
    for (let row = 0; row < partition.size; row++) results.appendValue(resultFor(row));
  }
  return results.finish();
}

function aggregateFrames(
  batch: Batch,
  frames: Frames,
  { inputs, filter }: WindowCall,
  binding: AggregateBinding,
): Vector {
  const aggregator = new FrameAggregator(
    binding,
    inputs.map((input) => batch.columns[input]),
    (row) => filter === undefined || valueAt(batch.columns[filter], row) === true,
  );
  const results = builderFor(binding.returns, batch.length);
  for (let row = 0; row < batch.length; row++) {
    results.appendValue(aggregator.over(frames.start(row), frames.end(row)));
  }
  return results.finish();
}
