/** Turns a pipeline into its one loop, and runs that over a partition. */
import type { Batch } from '@firesteel/columnar';
import { tuneMemoryForLargeInput } from '@firesteel/rdd';
import { Emitter } from '../codegen/emitter';
import { Scope } from '../codegen/scope';
import { Aggregation } from './aggregate-sink';
import { RowWriter } from './row-sink';
import type { AggregateSink, Pipeline, RowSink, Step } from './spec';
import { emitStep } from './steps';

const LARGE_BATCH_ROWS = 10_000;

type Run = (batch: Batch, row: number) => void;

function newScope({ environment, input }: Pipeline, partition: number): Scope {
  const scope = new Scope(new Emitter(), { ...environment, partition });
  scope.setStored(input, { row: 'row' });
  return scope;
}

/** `tests` are further conditions for going on to the next row. */
function emitLoop(
  scope: Scope,
  steps: readonly Step[],
  tests: readonly string[],
  emitSink: () => void,
): void {
  const end = scope.code.hoist('end', 'batch.length');
  scope.code.block(`for (; ${[`row < ${end}`, ...tests].join(' && ')}; row++)`, () => {
    for (const step of steps) emitStep(scope, step);
    emitSink();
  });
}

function multiplies(step: Step): boolean {
  if (step.kind === 'probe')
    return step.type === 'inner' || step.type === 'left' || step.type === 'full';
  return step.kind === 'expand' || step.kind === 'generate';
}

function emitRowLoop(scope: Scope, steps: readonly Step[], sink: RowSink): RowWriter {
  const writer = new RowWriter(scope, sink, steps.some(multiplies));
  emitLoop(scope, steps, writer.hasRoom, () => writer.emitRow());
  scope.code.line('return row;');
  return writer;
}

function emitAggregateLoop(scope: Scope, steps: readonly Step[], sink: AggregateSink): Aggregation {
  const aggregation = new Aggregation(scope, sink);
  emitLoop(scope, steps, [], () => aggregation.emitRow());
  return aggregation;
}

/** The generated code, for `explain`. */
export function pipelineSource(pipeline: Pipeline): string {
  const { steps, sink } = pipeline;
  const scope = newScope(pipeline, 0);
  if (sink.kind === 'rows') emitRowLoop(scope, steps, sink);
  else emitAggregateLoop(scope, steps, sink);
  return scope.code.source();
}

export interface PipelineInput {
  readonly batches: AsyncIterable<Batch>;
  /** The join tables and key sets that the steps refer to. */
  readonly tables: readonly unknown[];
  readonly partition: number;
}

export function runPipeline(pipeline: Pipeline, input: PipelineInput): AsyncIterable<Batch> {
  const { sink } = pipeline;
  return sink.kind === 'rows' ? writeRows(pipeline, sink, input) : aggregate(pipeline, sink, input);
}

async function* writeRows(
  pipeline: Pipeline,
  sink: RowSink,
  input: PipelineInput,
): AsyncIterable<Batch> {
  const scope = newScope(pipeline, input.partition);
  const writer = emitRowLoop(scope, pipeline.steps, sink);
  const run = scope.code.instantiate<number>(pipeline.id, input.tables);
  for await (const batch of input.batches) {
    if (batch.length >= LARGE_BATCH_ROWS) tuneMemoryForLargeInput();
    let isPassedOn = false;
    for (let row = 0; row < batch.length;) {
      writer.reset(batch);
      row = run(batch, row);
      const written = writer.finish(batch, input.tables);
      isPassedOn ||= writer.sharesVectorsWith(batch);
      if (written.length > 0) yield written;
    }
    if (!isPassedOn) batch.release?.();
  }
}

async function* aggregate(
  pipeline: Pipeline,
  sink: AggregateSink,
  input: PipelineInput,
): AsyncIterable<Batch> {
  const start = (): [Scope, Aggregation, Run] => {
    const scope = newScope(pipeline, input.partition);
    return [
      scope,
      emitAggregateLoop(scope, pipeline.steps, sink),
      scope.code.instantiate(pipeline.id, input.tables),
    ];
  };
  let [scope, aggregation, run] = start();
  for await (const batch of input.batches) {
    if (batch.length >= LARGE_BATCH_ROWS) tuneMemoryForLargeInput();
    run(batch, 0);
    batch.release?.();
    // Starting afresh would also restart the kernels that keep state, such as `rand`.
    if (!aggregation.isFull || scope.keepsState) continue;
    yield aggregation.finish();
    [scope, aggregation, run] = start();
  }
  const last = aggregation.finish();
  if (last.length > 0) yield last;
}
