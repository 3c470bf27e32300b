import { randomUUID } from 'node:crypto';
import type { Settings } from '@firesteel/base';
import { encodeBatches, INT, type Batch } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { newColumn, type Column, type Expression } from '@firesteel/planner';
import {
  broadcastBytes,
  budgetOf,
  freeShuffle,
  fromSplits,
  hasJobPage,
  shuffleTo,
  streamPartitions,
  streamResults,
  zipPartitions,
  type Broadcast,
  type MemoryBudget,
  type RDD,
  type SparkContext,
  type TaskContext,
} from '@firesteel/rdd';
import { shuffledJoinOperator } from '../joins/shuffled';
import { batchCodec, broadcastCodec, type Batches } from '../operators/batches';
import { cacheBatches, type Size } from '../operators/cache';
import { pipelineOperator } from '../operators/pipeline';
import { scatterByHash, scatterToOne, type Pieces } from '../operators/scatter';
import { readBlock } from '../operators/sources';
import type { AnyPipeline, Pipeline, Sink, Step } from '../pipeline/spec';
import { countingPipeline, countingShuffledJoin } from '../profile/counting';
import { Profile } from '../profile/profile';
import { SHUFFLE_PARTITIONS } from '../settings';
import type { Batched, Flow } from './flow';
import { pipelineLabel } from './labels';

export interface QueryContext {
  readonly context: SparkContext;
  readonly settings: Settings;
  readonly environment: Environment;
}

/** Rows that have been computed, and are cached until the query ends. */
export interface Materialized extends Batched {
  readonly size: Size;
}

type Operator<Output> = (batches: Batches, context: TaskContext) => Output;

const ROWS_PER_PARTITION = 250_000;

/** A shuffle that is sized from an estimate has at most this many times its input's partitions. */
const MAX_SPREAD = 8;

/** Partitions are not all equal, and the largest should fit too. */
const HEADROOM = 1.5;

/** With more partitions than this for each worker, a shuffle's pieces get so small that spilling is cheaper. */
const MAX_WAVES = 128;

/** The RDD operations that a query is made of. It keeps track of what they hold in memory. */
export class Dataflow {
  readonly settings: Settings;
  readonly environment: Environment;
  readonly parallelism: number;
  /** Every pipeline so far, for `explain`. */
  readonly pipelines: AnyPipeline[] = [];
  private readonly context: SparkContext;
  private readonly budget: MemoryBudget;
  private sharedBytes = 0;
  private readonly cleanups: (() => unknown)[] = [];

  constructor(
    { context, settings, environment }: QueryContext,
    protected readonly profile = hasJobPage(context) ? new Profile() : undefined,
  ) {
    this.context = context;
    this.settings = settings;
    this.environment = environment;
    this.parallelism = context.defaultParallelism;
    this.budget = budgetOf(context);
  }

  onRelease(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  /** Frees the query's shuffles, caches and tables. Its RDDs cannot be used afterwards. */
  release(): void {
    for (const cleanup of this.cleanups.splice(0)) cleanup();
  }

  /** How many partitions to shuffle rows into: whole waves of tasks, each of a bounded size. */
  partitionsFor(rows: number, inputPartitions = Infinity): number {
    return this.inWaves(Math.min(rows / ROWS_PER_PARTITION, MAX_SPREAD * inputPartitions));
  }

  /** As `partitionsFor`, for rows that have been counted, and that an operator needs `bytes` for. */
  partitionsToHold(rows: number, bytes: number): number {
    const toFit = (HEADROOM * bytes) / this.budget.worker.operators;
    return this.inWaves(Math.max(rows / ROWS_PER_PARTITION, toFit));
  }

  private inWaves(needed: number): number {
    const { parallelism } = this;
    const waves = Math.min(MAX_WAVES, Math.max(1, Math.ceil(needed / parallelism)));
    return this.settings.get(SHUFFLE_PARTITIONS) ?? waves * parallelism;
  }

  /** Whether one task can build a table in so many bytes, and it can stay beside the others. */
  hasRoomToShare(bytesToBuild: number): boolean {
    const { storage, worker } = this.budget;
    return bytesToBuild <= worker.operators && this.sharedBytes + bytesToBuild / 2 <= storage;
  }

  /** Takes in an RDD that has just been made for this query. */
  batched(rdd: RDD<Batch>, partitions: number, columns: readonly Column[]): Batched {
    this.profile?.addBatches(rdd);
    return { rdd, partitions, columns };
  }

  source<Split>(
    label: string,
    columns: readonly Column[],
    splits: readonly Split[],
    read: (split: Split) => Batches,
  ): Batched {
    const rdd = fromSplits(this.context, splits, read, { label, codec: batchCodec() });
    return this.batched(rdd, splits.length, columns);
  }

  local(columns: readonly Column[], batches: readonly Batch[]): Batched {
    return this.source('values', columns, [encodeBatches(batches)], readBlock());
  }

  pipeline<End extends AnyPipeline['sink']>(
    input: readonly Column[],
    steps: readonly Step[],
    sink: End,
  ): Pipeline<End> {
    const pipeline = { id: randomUUID(), input, steps, sink, environment: this.environment };
    this.pipelines.push(pipeline);
    return pipeline;
  }

  /** Ends a flow in a sink, whose output is `columns`. */
  close(flow: Flow, sink: Sink, columns: readonly Column[]): Batched {
    const { source, tables, build } = flow;
    const pipeline = this.pipeline(source.columns, flow.steps, sink);
    const options = { label: pipelineLabel(pipeline), codec: batchCodec() };
    const [run, join] = this.profile
      ? [countingPipeline, countingShuffledJoin]
      : [pipelineOperator, shuffledJoinOperator];
    const rdd = build
      ? zipPartitions(source.rdd, build, join(pipeline, tables), options)
      : streamPartitions(source.rdd, run(pipeline, tables), options);
    this.profile?.addLoop(rdd, flow, sink);
    return { rdd, partitions: source.partitions, columns };
  }

  /** A flow's output, as an RDD. */
  rows(flow: Flow): Batched {
    const { source, steps, columns } = flow;
    const hasSameColumns =
      columns.length === source.columns.length &&
      columns.every(({ id }, i) => id === source.columns[i].id);
    return steps.length === 0 && hasSameColumns
      ? source
      : this.close(flow, { kind: 'rows', columns }, columns);
  }

  /** A flow's output, and then the hash of some keys. */
  hashed(flow: Flow, keys: readonly Expression[]): Batched {
    const { columns } = flow;
    return this.close(flow, { kind: 'rows', columns, hashOf: keys }, [
      ...columns,
      newColumn('hash', INT),
    ]);
  }

  map({ rdd, partitions, columns }: Batched, label: string, operator: Operator<Batches>): Batched {
    const mapped = streamPartitions(rdd, operator, { label, codec: batchCodec() });
    return this.batched(mapped, partitions, columns);
  }

  union(inputs: readonly Batched[], columns: readonly Column[]): Batched {
    const partitions = inputs.reduce((sum, input) => sum + input.partitions, 0);
    return this.batched(this.context.union(inputs.map((input) => input.rdd)), partitions, columns);
  }

  coalesce(input: Batched, partitions: number): Batched {
    if (input.partitions <= partitions) return input;
    return this.batched(input.rdd.coalesce(partitions), partitions, input.columns);
  }

  shuffle(
    { rdd, columns }: Batched,
    label: string,
    scatter: Operator<Pieces>,
    partitions: number,
  ): Batched {
    const pieces = streamPartitions(rdd, scatter, { label: 'scatter' });
    const shuffled = shuffleTo(pieces, partitions, { label, codec: batchCodec() });
    this.cleanups.push(() => freeShuffle(shuffled));
    this.profile?.addWork(pieces);
    return this.batched(shuffled, partitions, columns);
  }

  /** All rows in one partition, in order. Unlike with `coalesce`, they are computed in parallel. */
  gather(input: Batched): Batched {
    return input.partitions === 1 ? input : this.shuffle(input, 'gather', scatterToOne(), 1);
  }

  shuffleByHash(flow: Flow, keys: readonly Expression[], partitions: number): Batched {
    if (partitions === 1) return this.gather(this.rows(flow));
    return this.shuffleHashed(this.hashed(flow, keys), partitions);
  }

  /** Shuffles by the last column, a hash, and drops it. */
  shuffleHashed(input: Batched, partitions: number): Batched {
    const columns = input.columns.slice(0, -1);
    const scatter = scatterByHash(partitions, columns.length);
    const label = partitions === 1 ? 'gather' : 'shuffle by hash';
    return { ...this.shuffle(input, label, scatter, partitions), columns };
  }

  async materialize(input: Batched): Promise<Materialized> {
    const { rdd, size } = await cacheBatches(input.rdd, 'materialize');
    this.cleanups.push(() => rdd.unpersist());
    this.profile?.addCopy(rdd, input.rdd);
    return { ...input, rdd, size };
  }

  /** Has one task turn all the rows into bytes, if it can, which every task can then read. */
  async share(
    input: Batched,
    label: string,
    build: Operator<AsyncIterable<Uint8Array>>,
  ): Promise<Broadcast<Uint8Array> | undefined> {
    const { rdd } = this.coalesce(input, 1);
    const builder = streamPartitions(rdd, build, { label, codec: broadcastCodec() });
    this.profile?.addWork(builder);
    const [bytes] = await builder.collect();
    if (!bytes) return undefined;
    this.sharedBytes += bytes.length;
    const broadcast = broadcastBytes(this.context, bytes);
    this.cleanups.push(() => broadcast.destroy());
    this.profile?.addTable(broadcast, builder);
    return broadcast;
  }

  collect({ rdd }: Batched): Promise<Batch[]> {
    return rdd.collect();
  }

  async *stream({ rdd }: Batched): Batches {
    for await (const batches of streamResults(rdd)) yield* batches;
  }
}
