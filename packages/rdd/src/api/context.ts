import { randomUUID } from 'node:crypto';
import { parseLogLevel, Settings } from '@firesteel/base';
import { childPath, qualifiedPath, resolvePath } from '@firesteel/filesystem';
import { version } from '../../../../package.json';
import {
  checkCount,
  checkFunction,
  invalidArgument,
  readCount,
  readFlag,
  readOptions,
  waitingFunction,
  type Optional,
} from '../arguments';
import { Driver, withoutSecrets } from '../driver';
import { parallelize, range } from '../io/collections';
import { InputFiles, type InputPath } from '../io/input-files';
import { objectFile } from '../io/object-files';
import { binaryRecords, defaultMinPartitions, textFile, wholeFiles } from '../io/read';
import { stored, union } from '../lineage/primitives';
import { isIterable, step } from '../operators/calls';
import { mapWholePartition } from '../operators/partitions';
import { cancellation } from '../scheduler/action';
import type { SparkEvent } from '../progress/events';
import { runJob } from '../scheduler/run';
import { APP_NAME, MASTER } from '../settings';
import { DriverAccumulator, type Accumulator, type AccumulatorParam } from '../shared/accumulator';
import { broadcastValue, type Broadcast } from '../shared/broadcast';
import { addFile } from '../shared/files';
import { nextVariableId, storeValue } from '../shared/variable';
import { preview } from '../task/failure';
import { runAction } from './actions';
import { SparkConf } from './conf';
import { driverOf, lineageOf, linkContext, rddOf } from './handles';
import type { RDD } from './rdd';
import type { Cancellable, Count, Flag, PartitionResult, Value } from './types';

declare global {
  /** So that these types also compile in a project whose `lib` does not know `await using`. */
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

export interface SparkContextOptions {
  /**
   * By default `local[*]`: a thread for each core. `local[N]` has N threads, `local-cluster[N]` has N
   * processes, and `sc://host:15002` is an Apache Spark cluster.
   */
  master: string;
  appName: string;
  conf: SparkConf;
}

interface RangeOptions {
  end: number;
  step: number;
  numSlices: number;
}

type ContextArguments =
  [conf: SparkConf] | Optional<SparkContextOptions, ['master', 'appName', 'conf']>;

/** The contexts that have not been stopped, oldest first. */
const active = new Set<SparkContext>();

function readSettings(args: readonly unknown[]): Settings {
  const named = args[0] instanceof SparkConf ? [{ conf: args[0] }] : args;
  const order = ['master', 'appName', 'conf'] as const;
  const { master, appName, conf } = readOptions<SparkContextOptions>('SparkContext', named, order);
  if (conf && !(conf instanceof SparkConf)) {
    throw invalidArgument('SparkContext', 'a SparkConf for `conf`', preview(conf));
  }
  const given = new Settings(conf?.getAll());
  return given
    .with(MASTER.key, master ?? given.get(MASTER))
    .with(APP_NAME.key, appName ?? given.get(APP_NAME));
}

/** The way in to RDDs. It owns the workers, which start on first need. */
export class SparkContext {
  /** Firesteel's version. */
  readonly version: string = version;
  readonly startTime = Date.now();
  readonly applicationId = `local-${this.startTime}-${randomUUID().slice(0, 8)}`;

  constructor(...args: ContextArguments) {
    linkContext(this, new Driver(readSettings(args)));
    active.add(this);
  }

  /** The newest context that is still running, or else a new one. */
  static getOrCreate(...args: ContextArguments): SparkContext {
    return [...active].at(-1) ?? new SparkContext(...args);
  }

  get master(): string {
    return withoutSecrets(driverOf(this).settings.get(MASTER));
  }

  get appName(): string {
    return driverOf(this).settings.get(APP_NAME);
  }

  /** The address of the job page, or `null` unless `spark.ui.enabled` is set. */
  get uiWebUrl(): string | null {
    return driverOf(this).page?.url ?? null;
  }

  get defaultParallelism(): number {
    return driverOf(this).defaultParallelism;
  }

  get defaultMinPartitions(): number {
    return defaultMinPartitions(driverOf(this));
  }

  /** A copy: changing it has no effect. */
  getConf(): SparkConf {
    return new SparkConf().setAll(driverOf(this).settings.entries());
  }

  /** `ALL`, `TRACE`, `DEBUG`, `INFO`, `WARN` (the default), `ERROR`, `FATAL` or `OFF`. */
  setLogLevel(level: string): void {
    driverOf(this).logger.level = parseLogLevel(level);
  }

  /** Describes the jobs that the current async context starts from now on, in the log and events. */
  setJobDescription(description: string | null): void {
    driverOf(this).jobLabels.set({ description: description ?? undefined });
  }

  /**
   * Puts the jobs that the current async context starts from now on in a group, for
   * `cancelJobGroup`. `null` leaves the group. Tasks are always interrupted when they are cancelled.
   */
  setJobGroup(groupId: string | null, description?: string, _interruptOnCancel?: boolean): void {
    driverOf(this).jobLabels.set({
      group: groupId == null ? undefined : `${groupId}`,
      description,
    });
  }

  /** Cancels the running jobs of a group. Their actions reject with `SPARK_JOB_CANCELLED`. */
  cancelJobGroup(groupId: string): void {
    if (groupId == null) throw invalidArgument('cancelJobGroup', "a group's id", preview(groupId));
    for (const action of [...driverOf(this).actions]) {
      if (action.reporter.labels.group !== `${groupId}`) continue;
      action.abort(cancellation(`\`cancelJobGroup\` was called for its group, ${groupId}`));
    }
  }

  /** Cancels every running job. The context can be used afterwards. */
  cancelAllJobs(): void {
    for (const action of [...driverOf(this).actions]) {
      action.abort(cancellation('`cancelAllJobs` was called'));
    }
  }

  /** Calls `listener` as each job, stage and task starts and ends. The result takes it off again. */
  addListener(listener: (event: SparkEvent) => void): () => void {
    return driverOf(this).events.subscribe(checkFunction('addListener', listener));
  }

  /** An RDD of these records, which are copied at the call. */
  parallelize<T extends Value>(records: Iterable<T>, ...options: Count<'numSlices'>): RDD<T> {
    if (!isIterable(records)) {
      throw invalidArgument('parallelize', 'an array or another iterable', preview(records));
    }
    const count = readCount('parallelize', options, 'numSlices', 1) ?? this.defaultParallelism;
    return rddOf(
      parallelize(driverOf(this), Array.isArray(records) ? records : [...records], count),
    );
  }

  /** Whole numbers from `start` up to, but not including, `end`. `range(n)` counts from 0 to n. */
  range(
    start: number,
    ...options: Optional<RangeOptions, ['end', 'step', 'numSlices']>
  ): RDD<number> {
    const read = readOptions<RangeOptions>('range', options, ['end', 'step', 'numSlices']);
    const { end, step = 1, numSlices } = read;
    const bounds = end === undefined ? { start: 0, end: start, step } : { start, end, step };
    for (const [name, value] of Object.entries(bounds)) checkCount('range', name, value, -Infinity);
    if (step === 0) throw invalidArgument('range', 'a step other than 0', '0');
    if (numSlices !== undefined) checkCount('range', 'numSlices', numSlices, 1);
    return rddOf(range(driverOf(this), bounds, numSlices));
  }

  /** An RDD with no partitions. */
  emptyRDD<T = never>(): RDD<T> {
    return rddOf(stored(driverOf(this), 'emptyRDD', []));
  }

  union<T>(rdds: readonly RDD<T>[]): RDD<T> {
    if (!Array.isArray(rdds)) throw invalidArgument('union', 'an array of RDDs', preview(rdds));
    if (rdds.length === 0) return this.emptyRDD();
    return rddOf(union(rdds.map((rdd) => lineageOf(rdd, 'union'))));
  }

  /** The lines of UTF-8 files, which may be compressed with gzip. */
  textFile(path: InputPath, ...options: Count<'minPartitions'>): RDD<string> {
    const least = readCount('textFile', options, 'minPartitions', 0);
    return rddOf(textFile(driverOf(this), new InputFiles(path), least));
  }

  /** A `[path, text]` pair for each file. */
  wholeTextFiles(path: InputPath, ...options: Count<'minPartitions'>): RDD<[string, string]> {
    const least = readCount('wholeTextFiles', options, 'minPartitions', 0);
    return rddOf(wholeFiles(driverOf(this), new InputFiles(path), 'wholeTextFiles', least));
  }

  /** A `[path, bytes]` pair for each file. */
  binaryFiles(path: InputPath, ...options: Count<'minPartitions'>): RDD<[string, Uint8Array]> {
    const least = readCount('binaryFiles', options, 'minPartitions', 0);
    return rddOf(wholeFiles(driverOf(this), new InputFiles(path), 'binaryFiles', least));
  }

  /** Cuts files into records of `recordLength` bytes. */
  binaryRecords(path: InputPath, recordLength: number): RDD<Uint8Array> {
    const length = checkCount('binaryRecords', 'recordLength', recordLength, 1);
    return rddOf(binaryRecords(driverOf(this), new InputFiles(path), length));
  }

  /** Reads what `saveAsObjectFile` wrote, with a partition for each file unless more are asked. */
  objectFile<T = unknown>(path: InputPath, ...options: Count<'minPartitions'>): RDD<T> {
    const least = readCount('objectFile', options, 'minPartitions', 0);
    return rddOf(objectFile(driverOf(this), new InputFiles(path), least));
  }

  /** Shares a value, as it is now, with the tasks that use the result's `value`. */
  broadcast<T>(value: T): Broadcast<T> {
    return broadcastValue(driverOf(this), value);
  }

  /** A total that tasks can add to. For values that are not numbers, say how to add them. */
  accumulator(initial: number, param?: AccumulatorParam<number>): Accumulator<number>;
  accumulator(initial: bigint, param?: AccumulatorParam<bigint>): Accumulator<bigint>;
  accumulator<T>(initial: T, param: AccumulatorParam<T>): Accumulator<T>;
  accumulator<T>(initial: T, param?: AccumulatorParam<T>): Accumulator<T> {
    return new DriverAccumulator(driverOf(this), initial, param);
  }

  /** Copies a local file, or with `recursive` a folder, to where `SparkFiles.get` finds it. */
  addFile(path: string | URL, ...options: Flag<'recursive'>): void {
    addFile(driverOf(this), resolvePath(path), readFlag('addFile', options, 'recursive'));
  }

  /**
   * Has every worker run a function, which may be async, once before its next task. Use it for
   * what does not travel with functions, such as the settings of a package.
   */
  addWorkerSetup(setUp: () => unknown): void {
    const driver = driverOf(this);
    const value = storeValue(driver, waitingFunction('addWorkerSetup', setUp));
    driver.setups.push({ kind: 'setup', id: nextVariableId(), driver, stored: () => value });
  }

  /** Checkpoints go in a new folder inside this one. They are not removed at the end. */
  setCheckpointDir(path: string | URL): void {
    driverOf(this).checkpointDirectory = childPath(resolvePath(path), randomUUID());
  }

  getCheckpointDir(): string | null {
    const { checkpointDirectory } = driverOf(this);
    return checkpointDirectory === undefined ? null : qualifiedPath(checkpointDirectory);
  }

  /** The RDDs that are marked to be kept, by id. */
  getPersistentRDDs(): Map<number, RDD<unknown>> {
    return new Map([...driverOf(this).persisted].map((lineage) => [lineage.id, rddOf(lineage)]));
  }

  /** Runs a function on some partitions, or on all, and joins what it returns. */
  async runJob<T, U extends Value>(
    rdd: RDD<T>,
    partitionFunc: (records: IterableIterator<T>) => PartitionResult<U>,
    ...options: Cancellable<{ partitions: readonly number[] }, ['partitions']>
  ): Promise<U[]> {
    const { partitions, signal } = readOptions<{ partitions: number[]; signal: unknown }>(
      'runJob',
      options,
      ['partitions', 'signal'],
    );
    const operator = mapWholePartition(waitingFunction('runJob', partitionFunc), false);
    const results = step(lineageOf(rdd, 'runJob'), 'runJob', operator);
    const run = (): Promise<U[][]> => runJob(results, partitions && [...partitions]);
    return (await runAction(this, 'runJob', signal, run)).flat();
  }

  /** Cancels running jobs, ends the workers and removes scratch files. A script may leave it out. */
  stop(): Promise<void> {
    active.delete(this);
    return driverOf(this).stop();
  }

  /** Stops the context at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }
}
