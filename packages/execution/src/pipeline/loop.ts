/** Turns a pipeline into its one loop. */
import type { Batch } from '@firesteel/columnar';
import type { TaskContext } from '@firesteel/rdd';
import { Emitter } from '../codegen/emitter';
import { Scope } from '../codegen/scope';
import { Aggregation } from './aggregate-sink';
import { RowWriter } from './row-sink';
import { RowSelector } from './selection-sink';
import type { AnyPipeline, Step } from './spec';
import { emitStep } from './steps';

export interface PipelineInput {
  readonly batches: AsyncIterable<Batch> | Iterable<Batch>;
  /** The join tables and key sets that the steps refer to. */
  readonly tables: readonly unknown[];
  readonly context: TaskContext;
}

export interface Loop<Sink> {
  readonly sink: Sink;
  /** Runs from a row on, until the batch ends or the sink needs a pause. Returns the next row. */
  run(batch: Batch, row: number): number;
}

interface LoopEnd {
  /** Further conditions for going on to the next row. */
  readonly hasRoom: readonly string[];
  emitRow(): void;
}

function multiplies(step: Step): boolean {
  if (step.kind === 'probe') return step.type === 'inner' || step.type === 'left';
  return step.kind === 'expand' || step.kind === 'generate';
}

function endOf(scope: Scope, { steps, sink }: AnyPipeline): LoopEnd {
  switch (sink.kind) {
    case 'rows':
      return new RowWriter(scope, sink, steps.some(multiplies));
    case 'aggregate':
      return new Aggregation(scope, sink, steps.some(multiplies));
    case 'selection':
      return new RowSelector(scope);
  }
}

function emitLoop(pipeline: AnyPipeline, partition: number): [Emitter, LoopEnd] {
  const code = new Emitter();
  const scope = new Scope(code, { ...pipeline.environment, partition });
  scope.setStored(pipeline.input, { row: 'row' });
  const end = endOf(scope, pipeline);
  const tests = ['row < end', ...end.hasRoom];
  code.block(`for (; ${tests.join(' && ')}; row++)`, () => {
    for (const step of pipeline.steps) {
      if (step.kind === 'count') code.line(`${code.constant('counter', step.counter)}.rows++;`);
      else emitStep(scope, step);
    }
    end.emitRow();
  });
  code.returnRow();
  return [code, end];
}

/** The generated code, for `explain`. */
export function pipelineSource(pipeline: AnyPipeline): string {
  return emitLoop(pipeline, 0)[0].source();
}

interface Ends {
  rows: RowWriter;
  aggregate: Aggregation;
  selection: RowSelector;
}

export function compileLoop<Given extends AnyPipeline>(
  pipeline: Given,
  tables: readonly unknown[],
  partition: number,
): Loop<Ends[Given['sink']['kind']]> {
  const [code, end] = emitLoop(pipeline, partition);
  return {
    sink: end as Ends[Given['sink']['kind']],
    run: code.instantiateLoop(pipeline.id, tables),
  };
}
