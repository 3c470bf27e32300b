/** Turns a pipeline into its one loop. */
import type { Batch } from '@firesteel/columnar';
import type { TaskContext } from '@firesteel/rdd';
import { Emitter } from '../codegen/emitter';
import { Scope } from '../codegen/scope';
import { Aggregation } from './aggregate-sink';
import { RowWriter } from './row-sink';
import type { AggregateSink, Pipeline, RowSink, Step } from './spec';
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

function emitLoop(
  { environment, input, steps, sink }: Pipeline,
  partition: number,
): [Emitter, LoopEnd] {
  const code = new Emitter();
  const scope = new Scope(code, { ...environment, partition });
  scope.setStored(input, { row: 'row' });
  const end =
    sink.kind === 'rows'
      ? new RowWriter(scope, sink, steps.some(multiplies))
      : new Aggregation(scope, sink, steps.some(multiplies));
  const tests = [`row < ${code.hoist('end', 'batch.length')}`, ...end.hasRoom];
  code.block(`for (; ${tests.join(' && ')}; row++)`, () => {
    for (const step of steps) emitStep(scope, step);
    end.emitRow();
  });
  code.line('return row;');
  return [code, end];
}

/** The generated code, for `explain`. */
export function pipelineSource(pipeline: Pipeline): string {
  return emitLoop(pipeline, 0)[0].source();
}

export function compileLoop(pipeline: Pipeline<RowSink>, input: PipelineInput): Loop<RowWriter>;
export function compileLoop(
  pipeline: Pipeline<AggregateSink>,
  input: PipelineInput,
): Loop<Aggregation>;
export function compileLoop(pipeline: Pipeline, { tables, context }: PipelineInput): Loop<LoopEnd> {
  const [code, sink] = emitLoop(pipeline, context.partition);
  return { sink, run: code.instantiate<number>(pipeline.id, tables) };
}
