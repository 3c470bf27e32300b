/** Runs a pipeline's loop over a partition. */
import { limitPool, type Batch } from '@firesteel/columnar';
import { tuneMemoryForLargeInput } from '@firesteel/rdd';
import { aggregate } from './aggregate';
import { compileLoop, type PipelineInput } from './loop';
import type { Pipeline, RowSink } from './spec';

const LARGE_BATCH_ROWS = 10_000;

export function runPipeline(pipeline: Pipeline, input: PipelineInput): AsyncIterable<Batch> {
  const { sink } = pipeline;
  limitPool(input.context.budget.pool);
  const watched = { ...input, batches: tuningMemory(input.batches) };
  return sink.kind === 'rows'
    ? writeRows({ ...pipeline, sink }, watched)
    : aggregate({ ...pipeline, sink }, watched);
}

async function* tuningMemory(batches: PipelineInput['batches']): AsyncIterable<Batch> {
  for await (const batch of batches) {
    if (batch.length >= LARGE_BATCH_ROWS) tuneMemoryForLargeInput();
    yield batch;
  }
}

async function* writeRows(pipeline: Pipeline<RowSink>, input: PipelineInput): AsyncIterable<Batch> {
  const { sink: writer, run } = compileLoop(pipeline, input.tables, input.context.partition);
  for await (const batch of input.batches) {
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
