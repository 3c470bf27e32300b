import { snapshot } from '@firesteel/closure';
import { checkBoolean, userFunction, type Optional } from '../arguments';
import { hook } from '../hooks';
import { resultMap } from '../keys/value-map';
import { lookup, reduceLocally } from '../operators/aggregate';
import { asPair, step } from '../operators/calls';
import { cogroup, groupByKey, joinGroups, unmatchedPairs } from '../operators/cogroup';
import { combineByKey, combineValues, foldValues, reduceByKey } from '../operators/combine';
import { partitionBy, readPartitioning, type PartitionOptions } from '../operators/partitioning';
import { flatMapPairValues, keysOfPairs, mapPairValues, valuesOfPairs } from '../operators/records';
import { readFractions, readSeed, sampleKeys } from '../operators/sample';
import { readSorting, sortByKey, sortPartition } from '../operators/sort';
import type { ActionOptions } from '../scheduler/action';
import type { Operator } from '../task/program';
import { lineageOf, rddOf, setRDDPrototype } from './handles';
import { act } from './perform-action';
import { RDDTransformations, withStep } from './rdd-transformations';
import type { Growing, NoInfer, PairOf, PartitionArguments, Seed, Tupled, Value } from './types';

declare global {
  /** Methods of `RDD` whose types belong to the packages above this one, which add them here. */
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars
  interface FiresteelRDDMethods<T> {}
}

type Pairs<K, V> = RDD<PairOf<K, V>>;

interface SortOptions<K> {
  ascending: boolean;
  /** Sorts by this function of the key. */
  keyfunc: (key: K) => unknown;
}

function coupled<R>(
  method: string,
  rdds: readonly object[],
  options: readonly unknown[],
  finish?: Operator,
): RDD<R> {
  const parents = rdds.map((rdd) => lineageOf(rdd, method));
  return rddOf(cogroup(parents, method, readPartitioning(method, options), finish));
}

function combined<R>(
  rdd: object,
  method: string,
  withinPartition: Operator,
  mergeCombiners: unknown,
  options: readonly unknown[],
): RDD<R> {
  const acrossPartitions = combineValues(undefined, userFunction(method, mergeCombiners));
  const combiner = { withinPartition, acrossPartitions };
  return rddOf(combineByKey(lineageOf(rdd), method, combiner, readPartitioning(method, options)));
}

// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface RDD<T> extends FiresteelRDDMethods<T> {}

/**
 * A resilient distributed dataset: an immutable collection, cut into partitions that workers
 * compute in parallel. Transformations are lazy, and actions return promises.
 *
 * The methods declared here are for RDDs of `[key, value]` pairs. Keys are compared by value.
 */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging
export class RDD<T> extends RDDTransformations<T> {
  /** RDDs come from a `SparkContext`, or from other RDDs. */
  private constructor() {
    super();
  }

  /** The key of each pair. */
  keys<K, V>(this: Pairs<K, V>): RDD<K> {
    return withStep(this, 'keys', keysOfPairs());
  }

  /** The value of each pair. */
  values<K, V>(this: Pairs<K, V>): RDD<V> {
    return withStep(this, 'values', valuesOfPairs());
  }

  /** Keeps the partitioning, which `map` would lose. */
  mapValues<K, V, U extends Value>(this: Pairs<K, V>, change: (value: V) => U): RDD<[K, U]> {
    return withStep(this, 'mapValues', mapPairValues(userFunction('mapValues', change)), true);
  }

  /** A pair for each item that the function gives for a value. It keeps the partitioning. */
  flatMapValues<K, V, U extends Value>(
    this: Pairs<K, V>,
    expand: (value: V) => Iterable<U>,
  ): RDD<[K, U]> {
    const operator = flatMapPairValues(userFunction('flatMapValues', expand));
    return withStep(this, 'flatMapValues', operator, true);
  }

  /** Merges each key's lists of one value into longer ones. */
  reduceByKey<K, V extends [unknown]>(
    this: Pairs<K, V>,
    merge: (a: Growing<V>, b: Growing<V>) => Growing<V>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, Growing<V>]>;
  /** Merges each key's values with an associative function, first within each partition. */
  reduceByKey<K, V>(
    this: Pairs<K, V>,
    merge: (a: V, b: V) => Tupled<V>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, V]>;
  reduceByKey(merge: unknown, ...options: unknown[]): RDD<unknown> {
    const method = 'reduceByKey';
    const operator = combineValues(undefined, userFunction(method, merge));
    return rddOf(reduceByKey(lineageOf(this), method, operator, readPartitioning(method, options)));
  }

  /** As `reduceByKey`, starting from a copy of `zeroValue` for each key in each partition. */
  foldByKey<K, V>(
    this: Pairs<K, V>,
    zeroValue: NoInfer<V>,
    merge: (a: V, b: V) => Tupled<V>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, V]> {
    const fold = foldValues(snapshot(zeroValue, 'foldByKey'), userFunction('foldByKey', merge));
    return combined(this, 'foldByKey', fold, merge, options);
  }

  /** As `foldByKey`, for a result of another type: `seqFunc` adds a value, `combFunc` merges two. */
  aggregateByKey<K, V, U>(
    this: Pairs<K, V>,
    zeroValue: Tupled<U>,
    seqFunc: (total: U, value: V) => Tupled<U>,
    combFunc: (a: U, b: U) => Tupled<U>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, U]> {
    const method = 'aggregateByKey';
    const fold = foldValues(snapshot(zeroValue, method), userFunction(method, seqFunc));
    return combined(this, method, fold, combFunc, options);
  }

  /** As `aggregateByKey`, starting from what `createCombiner` makes of a key's first value. */
  combineByKey<K, V, C extends Value>(
    this: Pairs<K, V>,
    createCombiner: (value: V) => C,
    mergeValue: (combiner: Growing<C>, value: V) => Tupled<Growing<C>>,
    mergeCombiners: (a: Growing<C>, b: Growing<C>) => Tupled<Growing<C>>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, Growing<C>]> {
    const method = 'combineByKey';
    const combine = combineValues(
      userFunction(method, createCombiner),
      userFunction(method, mergeValue),
    );
    return combined(this, method, combine, mergeCombiners, options);
  }

  /** Shuffles every value. To sum or count, `reduceByKey` does far less work. */
  groupByKey<K, V>(this: Pairs<K, V>, ...options: PartitionArguments<NoInfer<K>>): RDD<[K, V[]]> {
    return rddOf(
      groupByKey(lineageOf(this), 'groupByKey', readPartitioning('groupByKey', options)),
    );
  }

  /** For each key of either RDD, its values in this one and in the other. */
  cogroup<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, [V[], W[]]]> {
    return coupled('cogroup', [this, other], options);
  }

  /** As `cogroup`, with any number of other RDDs. */
  groupWith<K, V, W extends unknown[]>(
    this: Pairs<K, V>,
    ...others: { [I in keyof W]: Pairs<NoInfer<K>, W[I]> }
  ): RDD<[K, [V[], ...{ [I in keyof W]: W[I][] }]]> {
    return coupled('groupWith', [this, ...others], []);
  }

  /** `[key, [value, otherValue]]` for every two pairs that have equal keys. */
  join<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, [V, W]]> {
    return coupled('join', [this, other], options, joinGroups(false, false));
  }

  /** As `join`, but also keeps this RDD's pairs that have no match, beside `null`. */
  leftOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, [V, W | null]]> {
    return coupled('leftOuterJoin', [this, other], options, joinGroups(true, false));
  }

  /** As `join`, but also keeps the other RDD's pairs that have no match, beside `null`. */
  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, [V | null, W]]> {
    return coupled('rightOuterJoin', [this, other], options, joinGroups(false, true));
  }

  /** As `join`, but also keeps the pairs of both RDDs that have no match, beside `null`. */
  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, [V | null, W | null]]> {
    return coupled('fullOuterJoin', [this, other], options, joinGroups(true, true));
  }

  /** The pairs whose key is not in `other`. */
  subtractByKey<K, V>(
    this: Pairs<K, V>,
    other: Pairs<K, unknown>,
    ...options: PartitionArguments<NoInfer<K>>
  ): RDD<[K, V]> {
    return coupled('subtractByKey', [this, other], options, unmatchedPairs());
  }

  /** Puts equal keys in one partition. Later operations by key then need no shuffle. */
  partitionBy<K, V>(this: Pairs<K, V>, ...options: PartitionArguments<NoInfer<K>>): RDD<[K, V]> {
    const method = 'partitionBy';
    return rddOf(partitionBy(lineageOf(this), method, readPartitioning(method, options)));
  }

  /** Stable. It takes an extra job to sample the keys. */
  sortByKey<K, V>(
    this: Pairs<K, V>,
    ...options: Optional<
      SortOptions<NoInfer<K>> & { numPartitions: number },
      ['ascending', 'numPartitions', 'keyfunc']
    >
  ): RDD<[K, V]> {
    const sorting = readSorting('sortByKey', options, ['ascending', 'numPartitions', 'keyfunc']);
    return rddOf(sortByKey(lineageOf(this), sorting));
  }

  /** Partitions the pairs by key and sorts each partition by key, in one shuffle. */
  repartitionAndSortWithinPartitions<K, V>(
    this: Pairs<K, V>,
    ...options: Optional<
      SortOptions<NoInfer<K>> & PartitionOptions<NoInfer<K>>,
      ['numPartitions', 'partitionFunc', 'ascending', 'keyfunc']
    >
  ): RDD<[K, V]> {
    const method = 'repartitionAndSortWithinPartitions';
    const names = ['numPartitions', 'partitionFunc', 'ascending', 'keyfunc'] as const;
    const { ascending, keyfunc, partitioning } = readSorting(method, options, names);
    const placed = partitionBy(lineageOf(this), method, partitioning);
    return rddOf(step(placed, 'sort', sortPartition(ascending, keyfunc), true));
  }

  /** As `sample`, with a fraction for each key. */
  sampleByKey<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: Iterable<PairOf<NoInfer<K>, number>> | Readonly<Record<string, number>>,
    ...options: Seed
  ): RDD<[K, V]> {
    const operator = sampleKeys(
      checkBoolean('sampleByKey', 'withReplacement', withReplacement),
      readFractions(fractions),
      readSeed('sampleByKey', options),
    );
    return withStep(this, 'sampleByKey', operator, true);
  }

  /** Of several values for a key, the last wins. The map looks keys up by value. */
  async collectAsMap<K, V>(this: Pairs<K, V>, options?: ActionOptions): Promise<Map<K, V>> {
    const gather = async (): Promise<Map<K, V>> =>
      resultMap((await this.collect()).map(asPair) as [K, V][]);
    return act(this, 'collectAsMap', [options], gather);
  }

  /** The number of pairs for each key, as a map that looks keys up by value. */
  async countByKey<K, V>(this: Pairs<K, V>, options?: ActionOptions): Promise<Map<K, number>> {
    return act(this, 'countByKey', [options], () => this.keys().countByValue());
  }

  /** As `reduceByKey`, but the driver does the last merging, and there is no shuffle. */
  async reduceByKeyLocally<K, V>(
    this: Pairs<K, V>,
    merge: (a: V, b: V) => Tupled<V>,
    options?: ActionOptions,
  ): Promise<Map<K, V>> {
    const taken = userFunction('reduceByKeyLocally', merge);
    return act(this, 'reduceByKeyLocally', [options], (lineage) =>
      reduceLocally<K, V>(lineage, combineValues(undefined, taken), taken.value),
    );
  }

  /** A key's values. If the RDD is partitioned by hash, only one partition is read. */
  async lookup<K, V>(this: Pairs<K, V>, key: NoInfer<K>, options?: ActionOptions): Promise<V[]> {
    return act(this, 'lookup', [options], (lineage) => lookup<V>(lineage, key));
  }
}

setRDDPrototype(RDD.prototype);
Object.defineProperty(RDD.prototype, 'toDF', {
  value(this: RDD<unknown>, ...args: never[]) {
    return hook('toDF')(this, ...args);
  },
  writable: true,
  configurable: true,
});
