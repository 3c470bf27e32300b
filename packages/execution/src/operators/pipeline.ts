/** A pipeline as an RDD operator. */
import { portable } from '@firesteel/closure';
import type { DataType } from '@firesteel/columnar';
import type { Column } from '@firesteel/planner';
import type { TaskContext } from '@firesteel/rdd';
import { openTable, type SharedTable } from '../joins/shared';
import { runPipeline } from '../pipeline/run';
import type { Pipeline } from '../pipeline/spec';
import type { Batches } from './batches';

export const pipelineOperator = portable(
  'execution.pipeline',
  (pipeline: Pipeline, shared: readonly SharedTable[]) => {
    return (batches: Batches, context: TaskContext) => {
      return runPipeline(pipeline, { batches, tables: shared.map(openTable), context });
    };
  },
);

export function typesOf(columns: readonly Column[]): DataType[] {
  return columns.map((column) => column.type);
}
