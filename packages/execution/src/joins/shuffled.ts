/**
 * Joins one partition of each side. Nearly always the table fits in memory, and the join is the
 * first step of a pipeline's loop. If not, both sides are split by hash on disk.
 */
import { portable } from '@firesteel/closure';
import type { Batch } from '@firesteel/columnar';
import type { TaskContext } from '@firesteel/rdd';
import type { Batches } from '../operators/batches';
import type { PipelineInput } from '../pipeline/loop';
import { runPipeline } from '../pipeline/run';
import type { Pipeline, ProbeStep } from '../pipeline/spec';
import { HashFiles } from '../spill/hash-files';
import { Pile } from '../spill/pile';
import type { BatchFile } from '../spill/batch-file';
import { inRoom, type Room } from '../spill/room';
import { joinInChunks } from './chunked';
import { PartitionJoin } from './partition-join';
import { openTable, type SharedTable } from './shared';
import { bytesToBuild } from './table';

/** A part that keeps more than this share of the rows has one key that splitting will not help. */
const SKEWED_SHARE = 0.5;

/** The pipeline's first step probes table 0, which is built from the second RDD. */
export const shuffledJoinOperator = portable(
  'execution.shuffledJoin',
  (pipeline: Pipeline, shared: readonly SharedTable[]) => {
    return (batches: Batches, build: Batches, context: TaskContext) => {
      const input = { batches, tables: [undefined, ...shared.map(openTable)], context };
      return inRoom(context, (room) => joinAndRun(pipeline, input, build, room));
    };
  },
);

async function* joinAndRun(
  pipeline: Pipeline,
  input: PipelineInput,
  build: Batches,
  room: Room,
): Batches {
  const [step, ...later] = pipeline.steps;
  const join = new PartitionJoin(pipeline, step as ProbeStep, input.context);
  const side = await hold(build, room);
  if (side instanceof Pile && !join.step.marksTable) {
    const tables = input.tables.with(0, join.tableOf(side));
    return yield* runPipeline(pipeline, { ...input, tables });
  }
  const batches = joinSides(join, input.batches, side, room, { depth: 0, rows: Infinity });
  yield* runPipeline({ ...pipeline, input: join.output, steps: later }, { ...input, batches });
}

/** The table's side: in memory if it fits, and else on disk. */
async function hold(batches: Batches | Iterable<Batch>, room: Room): Promise<Pile | BatchFile> {
  const pile = new Pile();
  let file: BatchFile | undefined;
  for await (const batch of batches) {
    if (file) file.append(batch);
    else pile.add(batch);
    if (file || room.holds(bytesToBuild(pile))) continue;
    file = room.createFile();
    file.append(pile.drain());
  }
  return file ?? pile;
}

/** How often these rows have been split, and how many the table's side had before the last time. */
interface History {
  readonly depth: number;
  readonly rows: number;
}

async function* joinSides(
  join: PartitionJoin,
  probing: Batches | Iterable<Batch>,
  side: Pile | BatchFile,
  room: Room,
  { depth, rows }: History,
): Batches {
  if (side instanceof Pile) return yield* join.withTable(probing, side);
  if (join.step.keys.length === 0 || side.rows > SKEWED_SHARE * rows) {
    return yield* joinInChunks(join, probing, side, room);
  }
  const [left, right] = [new HashFiles(room, depth), new HashFiles(room, depth)];
  const history = { depth: depth + 1, rows: side.rows };
  for (const batch of side.drain()) right.add(batch, batch.columns.length);
  for await (const batch of join.hashed(probing)) left.add(batch, batch.columns.length - 1);
  for (const [part, file] of right.files.entries()) {
    const own = await hold(file.drain(), room);
    yield* joinSides(join, left.files[part].drain(), own, room, history);
  }
}
