import type { Logger, Settings } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import type { SparkContext } from './api/context';
import { driverOf, lineageOf, rddOf } from './api/handles';
import type { RDD } from './api/rdd';
import type { Lineage } from './lineage/lineage';
import { Meter, type MeteredQuery } from './lineage/meter';
import { deferred, narrow, shuffled, source } from './lineage/primitives';
import { prepare, runJob } from './scheduler/run';
import { streamChunks } from './scheduler/stream';
import { broadcastRawBytes, type Broadcast } from './shared/broadcast';
import type { Codec } from './task/codec';
import type { TaskContext } from './task/context';
import { flatten, fromAsync, PAUSE, toAsyncIterable, type Cursor } from './task/cursor';
import type { Operator, Router } from './task/program';

/**
 * RDD operations for the packages above, whose records are large (column batches) and whose
 * functions are portables. Records pass between narrow steps one at a time, uncopied.
 */

export interface StepOptions<T> {
  /** For `toDebugString`. */
  readonly label: string;
  /** How the new RDD's records are cached and collected. The default is the record serializer. */
  readonly codec?: Codec<T>;
}

type Stream<T> = AsyncIterable<T>;

const readSplit = portable(
  'rdd.readSplit',
  (read: (split: never, context: TaskContext) => Stream<unknown>): Operator =>
    (_inputs, context, split) =>
      fromAsync(context, () => read(split as never, context)),
);

const streamInputs = portable(
  'rdd.streamInputs',
  (change: (...args: never[]) => Stream<unknown>): Operator =>
    (inputs, context) =>
      fromAsync(context, () => change(...([...inputs.map(toAsyncIterable), context] as never[]))),
);

const routeAddressed = portable('rdd.routeAddressed', (): Router => (send) => (addressed) => {
  const [partition, record] = addressed as [number, unknown];
  send(partition, record);
});

/** A partition for each split. Splits are plain data, and a task is sent only its own. */
export function fromSplits<S, T>(
  context: SparkContext,
  splits: readonly S[],
  read: (split: S, context: TaskContext) => Stream<T>,
  options: StepOptions<T>,
): RDD<T> {
  return rddOf(source(driverOf(context), () => splits, { ...options, operator: readSplit(read) }));
}

export function streamPartitions<T, U>(
  rdd: RDD<T>,
  change: (records: Stream<T>, context: TaskContext) => Stream<U>,
  options: StepOptions<U>,
): RDD<U> {
  return rddOf(narrow([lineageOf(rdd)], { ...options, operator: streamInputs(change) }));
}

/** Both RDDs must have the same number of partitions. */
export function zipPartitions<A, B, U>(
  left: RDD<A>,
  right: RDD<B>,
  change: (left: Stream<A>, right: Stream<B>, context: TaskContext) => Stream<U>,
  options: StepOptions<U>,
): RDD<U> {
  const parents = [lineageOf(left), lineageOf(right)];
  return rddOf(narrow(parents, { ...options, operator: streamInputs(change) }));
}

const unpackChunks = portable(
  'rdd.unpackChunks',
  (): Operator =>
    ([input], context) =>
      flatten(context, input as Cursor<Iterable<unknown>>),
);

/** Turns some small records into one large one. */
export interface Packer<T, U> {
  /** Must take what it needs at once: a user's function may yield one object again and again. */
  write(record: T): void;
  finish(): U;
}

const packRecords = portable(
  'rdd.packRecords',
  (size: number, newPacker: () => Packer<unknown, unknown>): Operator =>
    ([input], context) =>
      fromAsync(context, async function* () {
        let [packer, count] = [newPacker(), 0];
        while (await input.refill()) {
          for (let record = input.next(); record !== PAUSE; record = input.next()) {
            packer.write(record);
            if (++count < size) continue;
            yield packer.finish();
            [packer, count] = [newPacker(), 0];
          }
        }
        if (count > 0) yield packer.finish();
      }),
);

/** Packs up to `size` records into one, with no promise for each. `newPacker` is a portable. */
export function packed<T, U>(
  rdd: RDD<T>,
  size: number,
  newPacker: () => Packer<T, U>,
  options: StepOptions<U>,
): RDD<U> {
  return rddOf(narrow([lineageOf(rdd)], { ...options, operator: packRecords(size, newPacker) }));
}

/** The elements of records that are arrays, with no promise for each. */
export function unchunked<T>(rdd: RDD<T[]>): RDD<T> {
  return rddOf(narrow([lineageOf(rdd)], { label: 'unchunk', operator: unpackChunks() }));
}

/** Sends each record to the partition it is paired with. They arrive in the order of `rdd`. */
export function shuffleTo<T>(
  rdd: RDD<readonly [partition: number, record: T]>,
  partitionCount: number,
  options: StepOptions<T>,
): RDD<T> {
  return rddOf(shuffled(lineageOf(rdd), { ...options, partitionCount, router: routeAddressed() }));
}

/** An RDD whose lineage `build` works out at its first action. `build` may run jobs. */
export function defer<T>(
  context: SparkContext,
  build: () => Promise<RDD<T>>,
  label = 'deferred',
): RDD<T> {
  async function buildLineage(): Promise<Lineage> {
    const lineage = lineageOf(await build());
    await prepare(lineage);
    return lineage;
  }
  return rddOf(deferred(driverOf(context), { label }, buildLineage));
}

/** The records of each of the chosen partitions, or of all. */
export function collectPartitions<T>(rdd: RDD<T>, partitions?: readonly number[]): Promise<T[][]> {
  return runJob(lineageOf(rdd), partitions);
}

/**
 * The records in order, a block at a time, with up to `ahead` further partitions being computed
 * (by default, one for each worker). Leaving the loop cancels those.
 */
export function streamResults<T>(rdd: RDD<T>, ahead?: number): AsyncGenerator<T[]> {
  const lineage = lineageOf(rdd);
  return streamChunks(lineage, ahead ?? lineage.driver.backend.parallelism);
}

/** Frees the blocks that `shuffleTo` wrote for this RDD. A later job would write them again. */
export function freeShuffle(rdd: RDD<unknown>): void {
  const lineage = lineageOf(rdd);
  for (const dependency of lineage.isResolved ? lineage.plan.dependencies : []) {
    if (!('router' in dependency) || !dependency.blocks) continue;
    lineage.driver.scheduler.release(dependency.blocks);
    dependency.blocks = undefined;
  }
}

/** Caches an RDD for as long as it is reachable, and keeps it out of `getPersistentRDDs`. */
export function cacheWhileReachable<T>(rdd: RDD<T>): RDD<T> {
  lineageOf(rdd).persist('memory');
  return rdd;
}

export function hasJobPage(context: SparkContext): boolean {
  return driverOf(context).page !== undefined;
}

/** Has tasks count and time an RDD that none has computed yet. `codec` says what its rows are. */
export function attachMeter<T>(rdd: RDD<T>, query: MeteredQuery, codec?: Codec<T>): Meter {
  return (lineageOf(rdd).meter = new Meter(query, codec as Codec | undefined));
}

/**
 * In a task, `value` is a view of memory that all threads share, on an 8-byte boundary. Bytes that
 * are already in such memory are not copied. It is freed by `destroy`, or when unreachable.
 */
export function broadcastBytes(context: SparkContext, bytes: Uint8Array): Broadcast<Uint8Array> {
  return broadcastRawBytes(driverOf(context), bytes);
}

export function environmentOf(context: SparkContext): {
  readonly settings: Settings;
  readonly logger: Logger;
  readonly isStopped: boolean;
  warnOnce(message: string): void;
} {
  return driverOf(context);
}

export { divideBudget, type MemoryBudget, type WorkerBudget } from './memory/budget';
export { ResultMeter } from './memory/result-size';
export { budgetOf, joinPartitions, partitionBytes } from './memory/sizes';
export type { MemoryClaim, TaskMemory } from './memory/task-memory';
export { share } from './storage/shared-memory';
export type { SpillFile } from './storage/spill-file';
export type { Workspace } from './storage/workspace';
