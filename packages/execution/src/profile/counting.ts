/** The operators of a pipeline with `count` steps, which first get this task's counters. */
import { portable } from '@firesteel/closure';
import type { TaskContext } from '@firesteel/rdd';
import type { SharedTable } from '../joins/shared';
import { shuffledJoinOperator } from '../joins/shuffled';
import type { Batches } from '../operators/batches';
import { pipelineOperator } from '../operators/pipeline';
import type { Pipeline } from '../pipeline/spec';

function withCounters(pipeline: Pipeline, { counters }: TaskContext): Pipeline {
  const steps = pipeline.steps.map((step) =>
    step.kind === 'count' ? { ...step, counter: (counters![step.operator] = { rows: 0 }) } : step,
  );
  return { ...pipeline, steps };
}

export const countingPipeline = portable(
  'execution.countingPipeline',
  (pipeline: Pipeline, shared: readonly SharedTable[]) =>
    (batches: Batches, context: TaskContext) =>
      pipelineOperator(withCounters(pipeline, context), shared)(batches, context),
);

export const countingShuffledJoin = portable(
  'execution.countingShuffledJoin',
  (pipeline: Pipeline, shared: readonly SharedTable[]) =>
    (batches: Batches, build: Batches, context: TaskContext) =>
      shuffledJoinOperator(withCounters(pipeline, context), shared)(batches, build, context),
);
