import {
  checkBoolean,
  checkCount,
  readCount,
  readFlag,
  userFunction,
  waitingFunction,
  type Optional,
} from '../arguments';
import { checkEnvironment, commandWords, pipeThrough } from '../io/pipe';
import { coalesced, crossed, narrow, union } from '../lineage/primitives';
import { zipWithIndex, zipWithUniqueId } from '../operators/aggregate';
import { step } from '../operators/calls';
import { compareRecords, groupByKey, matchedKeys, unmatchedKeys } from '../operators/cogroup';
import { distinct } from '../operators/combine';
import { mapConcurrently } from '../operators/map-async';
import { readPartitioning } from '../operators/partitioning';
import {
  crossRecords,
  gatherPartition,
  mapWholePartition,
  repartition,
  zipRecords,
} from '../operators/partitions';
import {
  filterRecords,
  flatMapRecords,
  keyRecords,
  mapRecords,
  valuesOfPairs,
} from '../operators/records';
import { checkFraction, randomSplit, readSeed, sampleRecords } from '../operators/sample';
import { readSorting, sortByKey } from '../operators/sort';
import type { Operator } from '../task/program';
import { lineageOf, rddOf } from './handles';
import type { RDD } from './rdd';
import { RDDActions } from './rdd-actions';
import type {
  Count,
  Flag,
  NoInfer,
  PartitionArguments,
  PartitionResult,
  Seed,
  Value,
} from './types';

type Preserving = Flag<'preservesPartitioning'>;

const DEFAULT_CONCURRENCY = 8;

function preserves(method: string, options: readonly unknown[]): boolean {
  return readFlag(method, options, 'preservesPartitioning');
}

export function withStep<U>(
  rdd: object,
  label: string,
  operator: Operator,
  keepsKeys = false,
): RDD<U> {
  return rddOf(step(lineageOf(rdd), label, operator, keepsKeys));
}

/** The methods that make a new RDD from records of any kind. All are lazy. */
export abstract class RDDTransformations<T> extends RDDActions<T> {
  /** The function is given the record alone, with no index. */
  map<U extends Value>(change: (record: T) => U, ...options: Preserving): RDD<U> {
    return withStep(
      this,
      'map',
      mapRecords(userFunction('map', change)),
      preserves('map', options),
    );
  }

  /** All the items that the function gives for each record. */
  flatMap<U extends Value>(expand: (record: T) => Iterable<U>, ...options: Preserving): RDD<U> {
    const operator = flatMapRecords(userFunction('flatMap', expand));
    return withStep(this, 'flatMap', operator, preserves('flatMap', options));
  }

  /** The records that pass the test. */
  filter<U extends T>(keeps: (record: T) => record is U): RDD<U>;
  filter(keeps: (record: T) => unknown): RDD<T>;
  filter(keeps: (record: T) => unknown): RDD<T> {
    return withStep(this, 'filter', filterRecords(userFunction('filter', keeps)), true);
  }

  /** As `map`, for work that waits. Each task has up to `concurrency` (8) calls in flight. */
  mapAsync<U extends Value>(
    change: (record: T) => PromiseLike<U> | U,
    ...options: Count<'concurrency'>
  ): RDD<U> {
    const limit = readCount('mapAsync', options, 'concurrency', 1) ?? DEFAULT_CONCURRENCY;
    return withStep(this, 'mapAsync', mapConcurrently(waitingFunction('mapAsync', change), limit));
  }

  /** Calls a function once a partition. It may be async, a generator, or both. */
  mapPartitions<U extends Value>(
    change: (records: IterableIterator<T>) => PartitionResult<U>,
    ...options: Preserving
  ): RDD<U> {
    const method = 'mapPartitions';
    const operator = mapWholePartition(waitingFunction(method, change), false);
    return withStep(this, method, operator, preserves(method, options));
  }

  /** As `mapPartitions`, but the function gets the partition's index first. */
  mapPartitionsWithIndex<U extends Value>(
    change: (index: number, records: IterableIterator<T>) => PartitionResult<U>,
    ...options: Preserving
  ): RDD<U> {
    const method = 'mapPartitionsWithIndex';
    const operator = mapWholePartition(waitingFunction(method, change), true);
    return withStep(this, method, operator, preserves(method, options));
  }

  /** Each partition as one array. */
  glom(): RDD<T[]> {
    return withStep(this, 'glom', gatherPartition());
  }

  /** `[key, record]` for each record, with the key that the function gives. */
  keyBy<K extends Value>(keyOf: (record: T) => K): RDD<[K, T]> {
    return withStep(this, 'keyBy', keyRecords(userFunction('keyBy', keyOf)));
  }

  /** `[key, records]` for each key that the function gives. A group must fit in memory. */
  groupBy<K extends Value>(
    keyOf: (record: T) => K,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, T[]]> {
    const pairs = step(lineageOf(this), 'keyBy', keyRecords(userFunction('groupBy', keyOf)));
    return rddOf(groupByKey(pairs, 'groupBy', readPartitioning('groupBy', options)));
  }

  /** Stable. Numbers sort as numbers, and arrays element by element. */
  sortBy(
    keyOf: (record: T) => unknown,
    ...options: Optional<
      { ascending: boolean; numPartitions: number },
      ['ascending', 'numPartitions']
    >
  ): RDD<T> {
    const pairs = step(lineageOf(this), 'keyBy', keyRecords(userFunction('sortBy', keyOf)));
    const sorting = readSorting('sortBy', options, ['ascending', 'numPartitions']);
    return rddOf(step(sortByKey(pairs, sorting), 'sortBy', valuesOfPairs()));
  }

  /** Records are compared by value. */
  distinct(...options: Count<'numPartitions'>): RDD<T> {
    return rddOf(distinct(lineageOf(this), readPartitioning('distinct', options)));
  }

  /** Keeps duplicates. */
  union<U>(other: RDD<U>): RDD<T | U> {
    return rddOf(union([lineageOf(this), lineageOf(other, 'union')]));
  }

  /** The records that are in both, once each. */
  intersection(other: RDD<T>): RDD<T> {
    const parents = [lineageOf(this), lineageOf(other, 'intersection')];
    return rddOf(compareRecords(parents, 'intersection', {}, matchedKeys()));
  }

  /** The records that are not in `other`, with their duplicates. */
  subtract(other: RDD<T>, ...options: Count<'numPartitions'>): RDD<T> {
    const parents = [lineageOf(this), lineageOf(other, 'subtract')];
    const partitioning = readPartitioning('subtract', options);
    return rddOf(compareRecords(parents, 'subtract', partitioning, unmatchedKeys()));
  }

  /** Each record of this RDD paired with each of the other. */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    const options = { label: 'cartesian', operator: crossRecords() };
    return rddOf(crossed(lineageOf(this), lineageOf(other, 'cartesian'), options));
  }

  /** Both RDDs must have as many partitions, and as many records in each. */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    const parents = [lineageOf(this), lineageOf(other, 'zip')];
    return rddOf(narrow(parents, { label: 'zip', operator: zipRecords() }));
  }

  /** Numbers the records from 0. It takes an extra job to count them. */
  zipWithIndex(): RDD<[T, number]> {
    return rddOf(zipWithIndex(lineageOf(this)));
  }

  /** Numbers the records with gaps, which takes no extra job. */
  zipWithUniqueId(): RDD<[T, number]> {
    return rddOf(zipWithUniqueId(lineageOf(this)));
  }

  /** Joins neighbouring partitions, and keeps the order. Only a shuffle can make more of them. */
  coalesce(numPartitions: number, ...options: Flag<'shuffle'>): RDD<T> {
    const shuffle = readFlag('coalesce', options, 'shuffle');
    const count = checkCount('coalesce', 'numPartitions', numPartitions, 1);
    return shuffle ? this.repartition(count) : rddOf(coalesced(lineageOf(this), count));
  }

  /** Deals the records out evenly. */
  repartition(numPartitions: number): RDD<T> {
    const partitionCount = checkCount('repartition', 'numPartitions', numPartitions, 1);
    return rddOf(repartition(lineageOf(this), partitionCount));
  }

  /** Takes each record `fraction` times on average. A seed picks the records that PySpark would. */
  sample(withReplacement: boolean, fraction: number, ...options: Seed): RDD<T> {
    const operator = sampleRecords(
      checkBoolean('sample', 'withReplacement', withReplacement),
      checkFraction('sample', fraction),
      readSeed('sample', options),
    );
    return withStep(this, 'sample', operator, true);
  }

  /** Puts each record in exactly one of several RDDs, by chance, in proportion to `weights`. */
  randomSplit(weights: readonly number[], ...options: Seed): RDD<T>[] {
    return randomSplit(lineageOf(this), weights, readSeed('randomSplit', options)).map(rddOf<T>);
  }

  /**
   * Runs a command for each partition, with a line of input for each record, and gives the lines
   * of its output. No shell is involved. An exit code other than 0 fails only with `checkCode`.
   */
  pipe(
    command: string | readonly string[],
    env?: Readonly<Record<string, string>> | null,
    ...options: Flag<'checkCode'>
  ): RDD<string> {
    const checkCode = readFlag('pipe', options, 'checkCode');
    return withStep(
      this,
      'pipe',
      pipeThrough(commandWords(command), checkEnvironment(env), checkCode),
    );
  }
}
