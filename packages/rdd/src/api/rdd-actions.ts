import { compressionNamed, resolvePath } from '@firesteel/filesystem';
import {
  checkBoolean,
  checkCount,
  optionalFunction,
  readCount,
  readFlag,
  readOptions,
  userFunction,
  waitingFunction,
  type Optional,
} from '../arguments';
import { writeObjects } from '../io/object-files';
import { saveParts, writeText } from '../io/save';
import type { Lineage } from '../lineage/lineage';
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
import { collect, streamChunks } from '../scheduler/run';
import { lineageOf } from './handles';
import type { RDD } from './rdd';
import { RDDStorage } from './rdd-storage';
import type { StatCounter } from './stat-counter';
import type { Count, Flag, Seed, Tupled } from './types';

type ByKey<T> = Optional<{ key: (record: T) => unknown }, ['key']>;
type Numeric = RDD<number | bigint>;

function readDepth(method: string, options: readonly unknown[]): number {
  return readCount(method, options, 'depth', 1) ?? 2;
}

function leading<T>(rdd: object, method: string, num: number, options: unknown[]): Promise<T[]> {
  const { key } = readOptions<{ key: unknown }>(method, options, ['key']);
  return takeOrdered(lineageOf(rdd), checkCount(method, 'num', num, 0), {
    ascending: method === 'min' || method === 'takeOrdered',
    keyfunc: optionalFunction(method, key),
  });
}

function only<T>(method: string, records: T[]): T {
  if (records.length === 0) throw emptyCollection(method);
  return records[0];
}

async function* streamRecords<T>(lineage: Lineage, prefetches: boolean): AsyncGenerator<T, void> {
  const ahead = prefetches ? lineage.driver.backend.parallelism : 0;
  for await (const chunk of streamChunks<T>(lineage, ahead)) yield* chunk;
}

/** The methods that run a job. */
export abstract class RDDActions<T> extends RDDStorage {
  /** All records, in order. They must fit in the driver's memory. */
  async collect(): Promise<T[]> {
    return collect(lineageOf(this));
  }

  /** The records in order, with one partition in memory at a time, or a few if prefetched. */
  toLocalIterator(...options: Flag<'prefetchPartitions'>): AsyncGenerator<T, void> {
    const prefetchPartitions = readFlag('toLocalIterator', options, 'prefetchPartitions');
    return streamRecords(lineageOf(this), prefetchPartitions);
  }

  /** Streams the records, and keeps every worker busy with the partitions ahead. */
  [Symbol.asyncIterator](): AsyncGenerator<T, void> {
    return this.toLocalIterator(true);
  }

  async count(): Promise<number> {
    return count(lineageOf(this));
  }

  /** How often each record occurs. The map looks keys up by value. */
  async countByValue(): Promise<Map<T, number>> {
    return countByValue(lineageOf(this));
  }

  /** An estimate with the relative standard deviation `relativeSD`, by default 0.05. */
  async countApproxDistinct(...options: Count<'relativeSD'>): Promise<number> {
    const read = readOptions<{ relativeSD: number }>('countApproxDistinct', options, [
      'relativeSD',
    ]);
    return countApproxDistinct(lineageOf(this), read.relativeSD ?? 0.05);
  }

  /** The first `num` records. It computes few partitions, and those only as far as needed. */
  async take(num: number): Promise<T[]> {
    return take(lineageOf(this), checkCount('take', 'num', num, -Infinity));
  }

  async first(): Promise<T> {
    return only('first', await this.take(1));
  }

  async isEmpty(): Promise<boolean> {
    return (await this.take(1)).length === 0;
  }

  /** The `num` least records, in rising order. */
  async takeOrdered(num: number, ...options: ByKey<T>): Promise<T[]> {
    return leading(this, 'takeOrdered', num, options);
  }

  /** The `num` greatest records, in falling order. */
  async top(num: number, ...options: ByKey<T>): Promise<T[]> {
    return leading(this, 'top', num, options);
  }

  async max(...options: ByKey<T>): Promise<T> {
    return only('max', await leading<T>(this, 'max', 1, options));
  }

  async min(...options: ByKey<T>): Promise<T> {
    return only('min', await leading<T>(this, 'min', 1, options));
  }

  /** Exactly `num` random records, or all if there are fewer and none is replaced. */
  async takeSample(withReplacement: boolean, num: number, ...options: Seed): Promise<T[]> {
    return takeSample(
      lineageOf(this),
      checkBoolean('takeSample', 'withReplacement', withReplacement),
      checkCount('takeSample', 'num', num, 0),
      readSeed('takeSample', options),
    );
  }

  /** Merges the records with an associative function. */
  async reduce(merge: (a: T, b: T) => T): Promise<T> {
    const method = 'reduce';
    return reduce(lineageOf(this), { method, merge: userFunction(method, merge), depth: 1 });
  }

  /** As `reduce`, with `depth` levels of merging, so that the driver gets fewer results. */
  async treeReduce(merge: (a: T, b: T) => T, ...options: Count<'depth'>): Promise<T> {
    const method = 'treeReduce';
    const depth = readDepth(method, options);
    return reduce(lineageOf(this), { method, merge: userFunction(method, merge), depth });
  }

  /** As `reduce`, starting each partition, and then their merging, from a copy of `zeroValue`. */
  async fold(zeroValue: T, op: (a: T, b: T) => T): Promise<T> {
    const merge = userFunction('fold', op);
    return aggregate(lineageOf(this), zeroValue, merge, { method: 'fold', merge, depth: 1 });
  }

  /** As `fold`, for a result of another type: `seqOp` adds a record, and `combOp` merges two. */
  async aggregate<U>(
    zeroValue: Tupled<U>,
    seqOp: (total: U, record: T) => Tupled<U>,
    combOp: (a: U, b: U) => Tupled<U>,
  ): Promise<U> {
    const method = 'aggregate';
    const merging = { method, merge: userFunction(method, combOp), depth: 1 };
    return aggregate(lineageOf(this), zeroValue, userFunction(method, seqOp), merging);
  }

  /** As `aggregate`, with `depth` levels of merging. */
  async treeAggregate<U>(
    zeroValue: Tupled<U>,
    seqOp: (total: U, record: T) => Tupled<U>,
    combOp: (a: U, b: U) => Tupled<U>,
    ...options: Count<'depth'>
  ): Promise<U> {
    const method = 'treeAggregate';
    const depth = readDepth(method, options);
    const merging = { method, merge: userFunction(method, combOp), depth };
    return aggregate(lineageOf(this), zeroValue, userFunction(method, seqOp), merging);
  }

  sum(this: RDD<number>): Promise<number>;
  /** Exact. An empty RDD gives the number 0. */
  sum(this: RDD<bigint>): Promise<bigint>;
  async sum(): Promise<number | bigint> {
    return sum(lineageOf(this));
  }

  /** Count, mean, variance and range, in one pass. */
  async stats(this: Numeric): Promise<StatCounter> {
    return stats(lineageOf(this));
  }

  async mean(this: Numeric): Promise<number> {
    return (await this.stats()).mean();
  }

  /** Of the population: divides by the count. */
  async variance(this: Numeric): Promise<number> {
    return (await this.stats()).variance();
  }

  async stdev(this: Numeric): Promise<number> {
    return (await this.stats()).stdev();
  }

  /** Divides by one less than the count. */
  async sampleVariance(this: Numeric): Promise<number> {
    return (await this.stats()).sampleVariance();
  }

  async sampleStdev(this: Numeric): Promise<number> {
    return (await this.stats()).sampleStdev();
  }

  /**
   * The edges of some buckets, and how many records are in each. Give a number of even buckets, or
   * the edges. A bucket holds its lower edge, and the last its upper one too.
   */
  async histogram(buckets: number | readonly T[]): Promise<[edges: T[], counts: number[]]> {
    return (await histogram(lineageOf(this), buckets)) as [T[], number[]];
  }

  /** Calls a function on each record, in the workers. It waits for each promise in turn. */
  async foreach(visit: (record: T) => unknown): Promise<void> {
    await collect(
      step(lineageOf(this), 'foreach', visitRecords(waitingFunction('foreach', visit))),
    );
  }

  /** Calls a function, which may be async, on each partition. */
  async foreachPartition(visit: (records: IterableIterator<T>) => unknown): Promise<void> {
    const operator = visitPartition(waitingFunction('foreachPartition', visit));
    await collect(step(lineageOf(this), 'foreachPartition', operator));
  }

  /**
   * Writes a new folder, with a file for each partition and a line for each record: a string as it
   * is, and anything else as JSON. The folder appears only when it is complete.
   */
  async saveAsTextFile(
    path: string | URL,
    ...options: Optional<{ compressionCodecClass: string }, ['compressionCodecClass']>
  ): Promise<void> {
    const method = 'saveAsTextFile';
    const { compressionCodecClass: codec = 'none' } = readOptions<{
      compressionCodecClass: string;
    }>(method, options, ['compressionCodecClass']);
    const extension = compressionNamed(String(codec))?.extension ?? '';
    await saveParts(lineageOf(this), resolvePath(path), method, (to) => writeText(to, extension));
  }

  /** Writes a new folder that `sc.objectFile` reads back. */
  async saveAsObjectFile(path: string | URL): Promise<void> {
    await saveParts(lineageOf(this), resolvePath(path), 'saveAsObjectFile', writeObjects);
  }
}
