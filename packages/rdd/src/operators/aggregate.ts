import { SparkError } from '@firesteel/base';
import { portable, snapshot, type Snapshot } from '@firesteel/closure';
import type { UserFunction } from '../arguments';
import { keyText } from '../keys/identity';
import { KeyTable } from '../keys/key-table';
import { resultMap } from '../keys/value-map';
import type { Lineage } from '../lineage/lineage';
import { deferred, indexes, narrow, shuffled } from '../lineage/primitives';
import { ResultMeter } from '../memory/result-size';
import type { Job } from '../scheduler/job';
import { collect, prepare, runJob } from '../scheduler/run';
import { forEachInSlices } from '../scheduler/slices';
import { filterCursor, forEach, fromPromise, PAUSE } from '../task/cursor';
import type { Operator, Router } from '../task/program';
import { asPair, copier, immediate, step, watched, type Pair } from './calls';
import { sumValues } from './combine';
import { limitRecords, numberRecords, pairWith, valuesOfPairs } from './records';
import { portableOverSnapshots } from './portable';

/** Actions: each task boils its partition down, and the driver merges what they return. */

/** Folds a partition into one record. Starting from `PAUSE` means from its first record, if any. */
export function folding<S>(start: () => S, add: (state: S, record: unknown) => S): Operator {
  return ([input], context) =>
    fromPromise(context, async () => {
      let state = start();
      const visit = (record: unknown): void => {
        state = state === PAUSE ? (record as S) : immediate(add(state, record));
      };
      await forEach(input, watched(context, visit));
      return state === PAUSE ? [] : [state];
    });
}

const reducePartition = portableOverSnapshots('rdd.reduce', (merge: UserFunction) =>
  folding<unknown>(() => PAUSE, merge),
);

const foldPartition = portableOverSnapshots('rdd.fold', (zero: unknown, add: UserFunction) =>
  folding(() => copier(zero)(), add),
);

const countPartition = portable('rdd.count', () =>
  folding(
    () => 0,
    (total) => total + 1,
  ),
);

export function emptyCollection(method: string): SparkError {
  return new SparkError(
    'EMPTY_COLLECTION',
    `\`${method}\` has no answer for an empty RDD. Check with \`isEmpty\` first.`,
  );
}

export async function count(parent: Lineage, job?: Job): Promise<number> {
  const counts = await collect<number>(step(parent, 'count', countPartition()), job);
  return counts.reduce((sum, part) => sum + part, 0);
}

/** Neighbours go together, so that the order of merging is that of the partitions. */
const routeToGroup = portable(
  'rdd.routeToGroup',
  (groupSize: number): Router =>
    (send, { partition }) =>
    (record) =>
      send(Math.floor(partition / groupSize), record),
);

/** Merges partial results in rounds of tasks, until few are left for the driver. */
function mergeInRounds(partials: Lineage, merge: Snapshot<UserFunction>, depth: number): Lineage {
  if (depth === 1) return partials;
  const operator = reducePartition(merge);
  const options = { label: 'tree', parents: [partials], captures: [operator] };
  return deferred(partials.driver, options, ([{ partitionCount: total }]) => {
    const groupSize = Math.max(2, Math.ceil(total ** (1 / depth)));
    let merged = partials;
    for (let left = total; left > groupSize + left / groupSize;) {
      left = Math.ceil(left / groupSize);
      const router = routeToGroup(groupSize);
      const groups = shuffled(merged, { label: 'shuffle', partitionCount: left, router });
      merged = narrow([groups], { label: 'merge', operator });
    }
    return merged;
  });
}

interface Merging {
  readonly method: string;
  readonly merge: Snapshot<UserFunction>;
  /** The levels of merging. With 1, the driver does it all. */
  readonly depth: number;
}

export async function reduce<T>(parent: Lineage, { method, merge, depth }: Merging): Promise<T> {
  const reduced = step(parent, method, reducePartition(merge));
  const partials = await collect(mergeInRounds(reduced, merge, depth));
  if (partials.length === 0) throw emptyCollection(method);
  return partials.reduce((a, b) => immediate(merge.value(a, b))) as T;
}

/** As in PySpark, the zero is used once more on the driver, except by `treeAggregate`. */
export async function aggregate<U>(
  parent: Lineage,
  zero: U,
  add: Snapshot<UserFunction>,
  { method, merge, depth }: Merging,
): Promise<U> {
  const driverZero = copier(zero)();
  const folded = step(parent, method, foldPartition(snapshot(zero, method), add));
  const partials = await collect(mergeInRounds(folded, merge, depth));
  if (method !== 'treeAggregate' || partials.length === 0) partials.unshift(driverZero);
  return partials.reduce((a, b) => immediate(merge.value(a, b))) as U;
}

/** An entry as a pair, and in a `Map` that is growing. */
const MAP_ENTRY_BYTES = 150;

/** Combines pairs by key in each task, and then on the driver, with no shuffle. */
export async function reduceLocally<K, V>(
  pairs: Lineage,
  operator: Operator,
  merge: UserFunction,
): Promise<Map<K, V>> {
  const table = new KeyTable<unknown>();
  const { values } = table;
  const meter = new ResultMeter(MAP_ENTRY_BYTES);
  await forEachInSlices(await collect<Pair>(step(pairs, 'combine', operator)), ([key, value]) => {
    const place = table.placeOf(key);
    if (place === values.length) meter.add([key]);
    values[place] = place < values.length ? immediate(merge(values[place], value)) : value;
  });
  return resultMap([...table.entries()] as [K, V][]);
}

export function countByValue<T>(parent: Lineage): Promise<Map<T, number>> {
  const ones = step(parent, 'countByValue', pairWith(1));
  return reduceLocally(ones, sumValues(), (a, b) => (a as number) + (b as number));
}

const SCAN_GROWTH = 4;

/** Tries one partition, then ever more, until it has enough. */
export async function take<T>(parent: Lineage, wanted: number): Promise<T[]> {
  const { partitionCount } = await prepare(parent);
  const job = parent.driver.scheduler.newJob(parent);
  let taken: T[] = [];
  for (let scanned = 0; scanned < partitionCount && taken.length < wanted;) {
    const missing = wanted - taken.length;
    const estimate = taken.length === 0 ? Infinity : Math.ceil((missing * scanned) / taken.length);
    const width = Math.min(estimate, Math.max(1, scanned * SCAN_GROWTH), partitionCount - scanned);
    const partitions = indexes(width).map((offset) => scanned + offset);
    const found = await runJob<T>(step(parent, 'take', limitRecords(missing)), partitions, job);
    taken = taken.concat(found.flat().slice(0, missing) as T[]);
    scanned += width;
  }
  return taken;
}

const pairsWithKey = portable(
  'rdd.pairsWithKey',
  (text: string): Operator =>
    ([input]) =>
      filterCursor(input, (record) => keyText(asPair(record)[0]) === text),
);

export async function lookup<V>(parent: Lineage, key: unknown): Promise<V[]> {
  const matches = step(parent, 'lookup', pairsWithKey(keyText(key)));
  const { partitioner } = await prepare(parent);
  // A user's partition function might see other outer values now than the shuffle did.
  const isHashed = partitioner && !partitioner.partitionFunc;
  const partitions = isHashed ? [partitioner.getPartition(key)] : undefined;
  return (await runJob<V>(step(matches, 'values', valuesOfPairs()), partitions)).flat() as V[];
}

/** Needs a job first, to count the records of every partition but the last. */
export function zipWithIndex(parent: Lineage): Lineage {
  return deferred(parent.driver, { label: 'zipWithIndex', parents: [parent] }, async ([plan]) => {
    const allButLast = indexes(plan.partitionCount).slice(0, -1);
    const counts = await runJob<number>(step(parent, 'count', countPartition()), allButLast);
    const splits = [0];
    for (const [size] of counts) splits.push(splits.at(-1)! + size);
    return narrow([parent], { label: 'number', operator: numberRecords(1), splits });
  });
}

export function zipWithUniqueId(parent: Lineage): Lineage {
  const options = { label: 'zipWithUniqueId', parents: [parent] };
  return deferred(parent.driver, options, ([{ partitionCount }]) => {
    const operator = numberRecords(partitionCount);
    return narrow([parent], { label: 'number', operator, splits: indexes(partitionCount) });
  });
}
