import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import type { Batch, Field } from '@firesteel/columnar';
import { cachedRelation } from '@firesteel/execution';
import { streamPartitions, streamResults, type RDD, type TaskContext } from '@firesteel/rdd';
import type { Connector, Writer, WriterRequest } from './connector';
import { withVariables } from './options';

const writePartition = portable('sources.writePartition', (write: Writer['write']) => {
  return async function* (batches: AsyncIterable<Batch>, task: TaskContext): AsyncGenerator {
    yield await write(batches, task);
  };
});

async function* onDriver(rdd: RDD<Batch>): AsyncGenerator<Batch> {
  for await (const batches of streamResults(rdd, 0)) yield* batches;
}

async function runTasks(rdd: RDD<Batch>, { write, maxTasks }: Writer): Promise<unknown[]> {
  if (maxTasks === 0) return [await write(onDriver(rdd), { partition: 0 })];
  const input = maxTasks === undefined ? rdd : rdd.coalesce(maxTasks);
  return streamPartitions(input, writePartition(write), { label: 'write' }).collect();
}

async function clearAndRunTasks(
  rdd: RDD<Batch>,
  fields: readonly Field[],
  writer: Writer,
): Promise<unknown[]> {
  const kept = await cachedRelation('rows to write', fields, rdd);
  try {
    await writer.clear!();
    return await runTasks(await kept.scan({ fields: [...fields.keys()], bounds: [] }), writer);
  } finally {
    kept.release();
  }
}

function refuseDuplicateNames(fields: readonly Field[]): void {
  const names = fields.map(({ name }) => name);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice === undefined) return;
  throw new SparkError('COLUMN_ALREADY_EXISTS', `Two columns are named \`${twice}\`. Rename one.`);
}

/** Runs a connector's writer over an RDD, and then commits or aborts. */
export async function writeConnector(
  connector: Connector,
  rdd: RDD<Batch>,
  request: WriterRequest,
): Promise<void> {
  refuseDuplicateNames(request.fields);
  const writer = await connector.writer({ ...request, options: withVariables(request.options) });
  if (!writer) return;
  try {
    const running = writer.clear
      ? clearAndRunTasks(rdd, request.fields, writer)
      : runTasks(rdd, writer);
    const messages = await running;
    await writer.commit?.(messages);
  } catch (error) {
    // The first failure is the one that the user has to know of.
    await writer.abort?.().catch(() => {});
    throw error;
  }
}
