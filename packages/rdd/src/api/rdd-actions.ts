import { compressionNamed, resolvePath } from '@firesteel/filesystem';
import {
  checkBoolean,
  checkCount,
  optionalFunction,
  userFunction,
  waitingFunction,
} from '../arguments';
import { writeObjects } from '../io/object-files';
import { saveParts, writeText } from '../io/save';
import {
  aggregate,
  count,
  countByValue,
  emptyCollection,
  reduce,
  take,
} from '../operators/aggregate';
import { step } from '../operators/calls';
import { visitPartition, visitRecords } from '../operators/partitions';
import { readSeed, takeSample } from '../operators/sample';
import { takeOrdered } from '../operators/sort';
import { countApproxDistinct, histogram, stats, sum } from '../operators/statistics';
import type { ActionOptions } from '../scheduler/action';
import { collect } from '../scheduler/run';
import { lineageOf } from './handles';
import { act, streamRecords } from './perform-action';
import type { RDD } from './rdd';
import { RDDStorage } from './rdd-storage';
import type { StatCounter } from './stat-counter';
import type { Cancellable, Tupled } from './types';

type ByKey<T> = Cancellable<{ key: (record: T) => unknown }, ['key']>;
type Depth = Cancellable<{ depth: number }, ['depth']>;
type Numeric = RDD<number | bigint>;

function inRounds(
  method: string,
  merge: unknown,
  depth: unknown = 2,
): Parameters<typeof reduce>[1] {
  return {
    method,
    merge: userFunction(method, merge),
    depth: checkCount(method, 'depth', depth, 1),
  };
}

function leading<T>(rdd: object, method: string, num: number, options: unknown[]): Promise<T[]> {
  return act(rdd, method, options, ['key'], (lineage, { key }) =>
    takeOrdered<T>(lineage, checkCount(method, 'num', num, 0), {
      ascending: method === 'min' || method === 'takeOrdered',
      keyfunc: optionalFunction(method, key),
    }),
  );
}

function only<T>(method: string, records: T[]): T {
  if (records.length === 0) throw emptyCollection(method);
  return records[0];
}

/** The methods that run a job. */
export abstract class RDDActions<T> extends RDDStorage {
  /** All records, in order. They must fit in the driver's memory. */
  async collect(options?: ActionOptions): Promise<T[]> {
    return act(this, 'collect', [options], (lineage) => collect<T>(lineage));
  }

  /** The records in order, computed a partition at a time, or a few ahead if prefetched. */
  toLocalIterator(
    ...options: Cancellable<{ prefetchPartitions: boolean }, ['prefetchPartitions']>
  ): AsyncGenerator<T, void> {
    return streamRecords(lineageOf(this), options);
  }

  /** Streams the records, and keeps every worker busy with the partitions ahead. */
  [Symbol.asyncIterator](): AsyncGenerator<T, void> {
    return this.toLocalIterator(true);
  }

  /** The number of records. */
  async count(options?: ActionOptions): Promise<number> {
    return act(this, 'count', [options], (lineage) => count(lineage));
  }

  /** How often each record occurs. The map looks keys up by value. */
  async countByValue(options?: ActionOptions): Promise<Map<T, number>> {
    return act(this, 'countByValue', [options], countByValue<T>);
  }

  /** An estimate with the relative standard deviation `relativeSD`, by default 0.05. */
  async countApproxDistinct(
    ...options: Cancellable<{ relativeSD: number }, ['relativeSD']>
  ): Promise<number> {
    return act(
      this,
      'countApproxDistinct',
      options,
      ['relativeSD'],
      (lineage, { relativeSD = 0.05 }) => countApproxDistinct(lineage, relativeSD as number),
    );
  }

  /** The first `num` records. It computes few partitions, and those only as far as needed. */
  async take(num: number, options?: ActionOptions): Promise<T[]> {
    const wanted = checkCount('take', 'num', num, -Infinity);
    return act(this, 'take', [options], (lineage) => take<T>(lineage, wanted));
  }

  /** The first record. It is an error if there is none. */
  async first(options?: ActionOptions): Promise<T> {
    return only('first', await act(this, 'first', [options], () => this.take(1)));
  }

  /** Whether there are no records. It computes no more than it takes to tell. */
  async isEmpty(options?: ActionOptions): Promise<boolean> {
    return (await act(this, 'isEmpty', [options], () => this.take(1))).length === 0;
  }

  /** The `num` least records, in rising order. */
  async takeOrdered(num: number, ...options: ByKey<T>): Promise<T[]> {
    return leading(this, 'takeOrdered', num, options);
  }

  /** The `num` greatest records, in falling order. */
  async top(num: number, ...options: ByKey<T>): Promise<T[]> {
    return leading(this, 'top', num, options);
  }

  /** The greatest record, or the one with the greatest key. */
  async max(...options: ByKey<T>): Promise<T> {
    return only('max', await leading<T>(this, 'max', 1, options));
  }

  /** The least record, or the one with the least key. */
  async min(...options: ByKey<T>): Promise<T> {
    return only('min', await leading<T>(this, 'min', 1, options));
  }

  /** Exactly `num` random records, or all if there are fewer and none is replaced. */
  async takeSample(
    withReplacement: boolean,
    num: number,
    ...options: Cancellable<{ seed: number | bigint }, ['seed']>
  ): Promise<T[]> {
    const method = 'takeSample';
    return act(this, method, options, ['seed'], (lineage, { seed }) =>
      takeSample<T>(
        lineage,
        checkBoolean(method, 'withReplacement', withReplacement),
        checkCount(method, 'num', num, 0),
        readSeed(method, [seed]),
      ),
    );
  }

  /** Merges the records with an associative function. */
  async reduce(merge: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    const merging = { method: 'reduce', merge: userFunction('reduce', merge), depth: 1 };
    return act(this, 'reduce', [options], (lineage) => reduce<T>(lineage, merging));
  }

  /** As `reduce`, with `depth` levels of merging, so that the driver gets fewer results. */
  async treeReduce(merge: (a: T, b: T) => T, ...options: Depth): Promise<T> {
    const method = 'treeReduce';
    return act(this, method, options, ['depth'], (lineage, { depth }) =>
      reduce<T>(lineage, inRounds(method, merge, depth)),
    );
  }

  /** As `reduce`, starting each partition, and then their merging, from a copy of `zeroValue`. */
  async fold(zeroValue: T, op: (a: T, b: T) => T, options?: ActionOptions): Promise<T> {
    const merge = userFunction('fold', op);
    return act(this, 'fold', [options], (lineage) =>
      aggregate(lineage, zeroValue, merge, { method: 'fold', merge, depth: 1 }),
    );
  }

  /** As `fold`, for a result of another type: `seqOp` adds a record, and `combOp` merges two. */
  async aggregate<U>(
    zeroValue: Tupled<U>,
    seqOp: (total: U, record: T) => Tupled<U>,
    combOp: (a: U, b: U) => Tupled<U>,
    options?: ActionOptions,
  ): Promise<U> {
    const method = 'aggregate';
    const merging = { method, merge: userFunction(method, combOp), depth: 1 };
    return act(this, method, [options], (lineage) =>
      aggregate<U>(lineage, zeroValue, userFunction(method, seqOp), merging),
    );
  }

  /** As `aggregate`, with `depth` levels of merging. */
  async treeAggregate<U>(
    zeroValue: Tupled<U>,
    seqOp: (total: U, record: T) => Tupled<U>,
    combOp: (a: U, b: U) => Tupled<U>,
    ...options: Depth
  ): Promise<U> {
    const method = 'treeAggregate';
    return act(this, method, options, ['depth'], (lineage, { depth }) =>
      aggregate<U>(
        lineage,
        zeroValue,
        userFunction(method, seqOp),
        inRounds(method, combOp, depth),
      ),
    );
  }

  sum(this: RDD<number>, options?: ActionOptions): Promise<number>;
  /** Exact. An empty RDD gives the number 0. */
  sum(this: RDD<bigint>, options?: ActionOptions): Promise<bigint>;
  async sum(options?: ActionOptions): Promise<number | bigint> {
    return act(this, 'sum', [options], sum);
  }

  /** Count, mean, variance and range, in one pass. */
  async stats(this: Numeric, options?: ActionOptions): Promise<StatCounter> {
    return act(this, 'stats', [options], stats);
  }

  /** The average of the numbers. */
  async mean(this: Numeric, options?: ActionOptions): Promise<number> {
    return (await act(this, 'mean', [options], stats)).mean();
  }

  /** Of the population: divides by the count. */
  async variance(this: Numeric, options?: ActionOptions): Promise<number> {
    return (await act(this, 'variance', [options], stats)).variance();
  }

  /** The standard deviation of the numbers, as a population. */
  async stdev(this: Numeric, options?: ActionOptions): Promise<number> {
    return (await act(this, 'stdev', [options], stats)).stdev();
  }

  /** Divides by one less than the count. */
  async sampleVariance(this: Numeric, options?: ActionOptions): Promise<number> {
    return (await act(this, 'sampleVariance', [options], stats)).sampleVariance();
  }

  /** The standard deviation of the numbers, as a sample. */
  async sampleStdev(this: Numeric, options?: ActionOptions): Promise<number> {
    return (await act(this, 'sampleStdev', [options], stats)).sampleStdev();
  }

  /**
   * The edges of some buckets, and how many records are in each. Give a number of even buckets, or
   * the edges. A bucket holds its lower edge, and the last its upper one too.
   */
  async histogram(
    buckets: number | readonly T[],
    options?: ActionOptions,
  ): Promise<[edges: T[], counts: number[]]> {
    const counted = act(this, 'histogram', [options], (lineage) => histogram(lineage, buckets));
    return (await counted) as [T[], number[]];
  }

  /** Calls a function on each record, in the workers. It waits for each promise in turn. */
  async foreach(visit: (record: T) => unknown, options?: ActionOptions): Promise<void> {
    const operator = visitRecords(waitingFunction('foreach', visit));
    await act(this, 'foreach', [options], (lineage) => collect(step(lineage, 'foreach', operator)));
  }

  /** Calls a function, which may be async, on each partition. */
  async foreachPartition(
    visit: (records: IterableIterator<T>) => unknown,
    options?: ActionOptions,
  ): Promise<void> {
    const method = 'foreachPartition';
    const operator = visitPartition(waitingFunction(method, visit));
    await act(this, method, [options], (lineage) => collect(step(lineage, method, operator)));
  }

  /**
   * Writes a new folder, with a file for each partition and a line for each record: a string as it
   * is, and anything else as JSON. The folder appears only when it is complete.
   */
  async saveAsTextFile(
    path: string | URL,
    ...options: Cancellable<{ compressionCodecClass: string }, ['compressionCodecClass']>
  ): Promise<void> {
    const method = 'saveAsTextFile';
    await act(
      this,
      method,
      options,
      ['compressionCodecClass'],
      (lineage, { compressionCodecClass = 'none' }) => {
        const extension = compressionNamed(String(compressionCodecClass))?.extension ?? '';
        return saveParts(lineage, resolvePath(path), method, (to) => writeText(to, extension));
      },
    );
  }

  /** Writes a new folder that `sc.objectFile` reads back. */
  async saveAsObjectFile(path: string | URL, options?: ActionOptions): Promise<void> {
    const method = 'saveAsObjectFile';
    await act(this, method, [options], (lineage) =>
      saveParts(lineage, resolvePath(path), method, writeObjects),
    );
  }
}
