/** Runs a pipeline that aggregates, in the memory that its task has. */
import { SparkError } from '@firesteel/base';
import { bindAggregate, newColumn, type Column } from '@firesteel/planner';
import type { Groups } from '../groups/groups';
import type { Batches } from '../operators/batches';
import { HashFiles, MAX_DEPTH } from '../spill/hash-files';
import { inRoom, type Room } from '../spill/room';
import type { Aggregation } from './aggregate-sink';
import { compileLoop, type Loop, type PipelineInput } from './loop';
import type { AggregateSink, Pipeline } from './spec';

/**
 * A partial aggregation starts afresh past this many groups, which keeps its table in the processor's
 * cache. If keys repeat so often that a larger table may hold them all, it goes on to the second bound.
 */
const PARTIAL_GROUPS = 60_000;
const REPEATING_PARTIAL_GROUPS = 450_000;
const ROWS_PER_REPEATING_GROUP = 1.1;

/** Where keys hardly repeat, looking them up is wasted. Only one table in this many tries again. */
const TABLES_PER_TRIAL = 8;

export function aggregate(pipeline: Pipeline<AggregateSink>, input: PipelineInput): Batches {
  return inRoom(input.context, (room) =>
    pipeline.sink.phase === 'partial'
      ? aggregatePartially(pipeline, input, room)
      : aggregateFully(pipeline, input, room, 0),
  );
}

/** The columns that an aggregation's partial states are saved in, and the sink that merges them. */
export function mergingOf(
  { keys, aggregates }: Omit<AggregateSink, 'phase'>,
  environment: Pipeline['environment'],
): { columns: Column[]; sink: AggregateSink & { keys: Column[] } } {
  const keyColumns = keys.map((key) => newColumn('key', key.type));
  const states = aggregates.map(({ call }) => {
    const binding = bindAggregate(call, { ...environment, partition: 0 });
    return binding.state.map((type) => newColumn('state', type));
  });
  return {
    columns: [...keyColumns, ...states.flat()],
    sink: { kind: 'aggregate', phase: 'final', keys: keyColumns, aggregates, states },
  };
}

/** Feeds the loop all of its input, and gives the groups at each of its pauses. */
async function* pauses(
  { sink, run }: Loop<Aggregation>,
  input: PipelineInput,
  room: Room,
): AsyncIterable<Groups> {
  for await (const batch of input.batches) {
    for (let row = 0; row < batch.length;) {
      sink.groups.byInteger.expect(batch.length - row, room.allowance);
      sink.resume();
      try {
        row = run(batch, row);
      } catch (error) {
        throw isCollectionFull(error) ? groupTooLarge(error) : error;
      }
      yield sink.groups;
    }
    batch.release?.();
  }
}

async function* aggregatePartially(
  pipeline: Pipeline<AggregateSink>,
  input: PipelineInput,
  room: Room,
): Batches {
  const loop = compileLoop(pipeline, input.tables, input.context.partition);
  let futileTables = 0;
  for await (const groups of pauses(loop, input, room)) {
    const repeats = groups.rows > ROWS_PER_REPEATING_GROUP * groups.size;
    const limit = repeats ? REPEATING_PARTIAL_GROUPS : PARTIAL_GROUPS;
    if (!fits(groups, room)) yield* loop.sink.restart().states();
    else if (groups.size > limit) {
      futileTables = repeats ? 0 : futileTables + 1;
      const merges = futileTables % TABLES_PER_TRIAL === 0;
      yield* loop.sink.restart({ expected: groups.size, merges }).states();
    }
  }
  yield* loop.sink.restart().states();
}

/** Groups that outgrow memory are saved to files by their hash, and merged a file at a time. */
async function* aggregateFully(
  pipeline: Pipeline<AggregateSink>,
  input: PipelineInput,
  room: Room,
  depth: number,
): Batches {
  const loop = compileLoop(pipeline, input.tables, input.context.partition);
  const { limit } = input.context.memory;
  let spilled: HashFiles | undefined;
  for await (const groups of pauses(loop, input, room)) {
    if (groups.size > 1 && depth < MAX_DEPTH) {
      if (fits(groups, room)) continue;
      spill(loop.sink.restart(), (spilled ??= new HashFiles(room, depth)));
    } else if (groups.usesHeap && groups.bytes(limit) > limit) {
      throw groupTooLarge();
    }
  }
  if (!spilled) return yield* loop.sink.restart().results();

  spill(loop.sink.restart(), spilled);
  const { columns, sink } = mergingOf(pipeline.sink, pipeline.environment);
  const merging = { ...pipeline, input: columns, steps: [], sink };
  for (const file of spilled.files) {
    yield* aggregateFully(merging, { ...input, batches: file.drain() }, room, depth + 1);
  }
}

function fits(groups: Groups, room: Room): boolean {
  return room.holds(groups.bytes(room.allowance));
}

function spill(groups: Groups, files: HashFiles): void {
  for (const batch of groups.states()) files.add(batch, batch.columns.length - 1);
}

function isCollectionFull(error: unknown): boolean {
  return error instanceof RangeError && /^(Map|Set) maximum size exceeded/.test(error.message);
}

function groupTooLarge(cause?: unknown): SparkError {
  return new SparkError(
    'GROUP_TOO_LARGE',
    'One group has more values than fit in memory, for an aggregate that keeps them all, such as ' +
      'collect_list, percentile or mode. Group by more keys, use an approximate aggregate such as ' +
      'approx_percentile, or raise `spark.memory.limit`.',
    { cause },
  );
}
