/** A pipeline as an RDD operator. */
import { portable } from '@firesteel/closure';
import type { Batch, DataType } from '@firesteel/columnar';
import type { Column } from '@firesteel/planner';
import type { TaskContext } from '@firesteel/rdd';
import { openTable, type SharedTable } from '../joins/shared';
import { compileLoop, type Loop } from '../pipeline/loop';
import { runPipeline } from '../pipeline/run';
import type { RowSelector } from '../pipeline/selection-sink';
import type { Pipeline, SelectionSink } from '../pipeline/spec';
import type { Batches } from './batches';

export const pipelineOperator = portable(
  'execution.pipeline',
  (pipeline: Pipeline, shared: readonly SharedTable[]) => {
    return (batches: Batches, context: TaskContext) => {
      return runPipeline(pipeline, { batches, tables: shared.map(openTable), context });
    };
  },
);

/** Gives the numbers of a batch's rows that get through a pipeline. */
export const rowSelector = portable(
  'execution.selectRows',
  (pipeline: Pipeline<SelectionSink>, shared: readonly SharedTable[]) => {
    let loop: Loop<RowSelector> | undefined;
    return (batch: Batch): Int32Array => {
      const { sink, run } = (loop ??= compileLoop(pipeline, shared.map(openTable), 0));
      sink.reset(batch.length);
      run(batch, 0);
      return sink.rows.subarray(0, sink.length);
    };
  },
);

export function typesOf(columns: readonly Column[]): DataType[] {
  return columns.map((column) => column.type);
}
