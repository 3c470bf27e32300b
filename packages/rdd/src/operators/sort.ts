import type { Snapshot } from '@firesteel/closure';
import { checkBoolean, optionalFunction, readOptions, type UserFunction } from '../arguments';
import { compareKeys, countBelow } from '../keys/order';
import { Partitioner } from '../keys/partitioner';
import type { Lineage } from '../lineage/lineage';
import { coalesced, deferred, narrow, shuffled } from '../lineage/primitives';
import { ExternalSorter } from '../memory/external-sort';
import { collect } from '../scheduler/run';
import { flatten, forEach, fromPromise, mapCursor } from '../task/cursor';
import type { Operator } from '../task/program';
import { asPair, immediate, step, watched } from './calls';
import {
  defaultPartitionCount,
  routeByKey,
  toPartitioning,
  type Partitioning,
  type PartitionOptions,
} from './partitioning';
import { Random } from './random';
import { portableOverSnapshots } from './portable';

export interface Ordering {
  readonly ascending: boolean;
  /** Sorts by this function of the key. */
  readonly keyfunc?: Snapshot<UserFunction>;
}

export interface Sorting extends Ordering {
  readonly partitioning: Partitioning;
}

type SortOptions = PartitionOptions & { ascending: unknown; keyfunc: unknown };

export function readSorting(
  method: string,
  args: readonly unknown[],
  order: readonly (keyof SortOptions)[],
): Sorting {
  const options = readOptions<SortOptions>(method, args, order);
  return {
    ascending: checkBoolean(method, 'ascending', options.ascending ?? true),
    keyfunc: optionalFunction(method, options.keyfunc),
    partitioning: toPartitioning(method, options),
  };
}

/** A record beside what it is sorted by, so that a key function runs once a record. */
export interface Ranked {
  readonly rank: unknown;
  readonly record: unknown;
}

/** Stable in both directions. */
function sortRanked<R extends { rank: unknown }>(records: R[], ascending: boolean): R[] {
  const sign = ascending ? 1 : -1;
  return records.sort((a, b) => sign * compareKeys(a.rank, b.rank));
}

function applyKey(keyfunc: UserFunction | undefined, value: unknown): unknown {
  return keyfunc ? immediate(keyfunc(value)) : value;
}

export const sortPartition = portableOverSnapshots(
  'rdd.sortPartition',
  (ascending: boolean, keyfunc: UserFunction | undefined): Operator =>
    ([input], context) => {
      const chunks = fromPromise(context, async () => {
        const sorter = new ExternalSorter(context, ascending);
        // A record goes beside its rank, so that the key function runs once for it.
        const add = (record: unknown): void =>
          sorter.add(keyfunc ? [applyKey(keyfunc, asPair(record)[0]), record] : asPair(record));
        await forEach(input, watched(context, add));
        return sorter.sorted();
      });
      const pairs = flatten(context, chunks);
      return keyfunc ? mapCursor(pairs, (pair) => pair[1]) : pairs;
    },
);

/** A key drawn from a partition, and how many of its records it stands for. */
interface KeySample {
  readonly rank: unknown;
  readonly weight: number;
}

/** Reservoir sampling: one pass, with no need to count first. */
const sampleSortKeys = portableOverSnapshots(
  'rdd.sampleSortKeys',
  (size: number, keyfunc: UserFunction | undefined): Operator =>
    ([input], context) =>
      fromPromise(context, async () => {
        const random = new Random(BigInt(context.partition));
        const reservoir: unknown[] = [];
        let seen = 0;
        const offer = (record: unknown): void => {
          const place = seen < size ? seen : Math.floor(random.uniform() * (seen + 1));
          if (place < size) reservoir[place] = applyKey(keyfunc, asPair(record)[0]);
          seen++;
        };
        await forEach(input, watched(context, offer));
        return reservoir.map((rank): KeySample => ({ rank, weight: seen / reservoir.length }));
      }),
);

const SAMPLES_PER_RANGE = 100;

/** Keys that cut the records into `count` ranges of about the same size. */
async function findBounds(
  parent: Lineage,
  count: number,
  { keyfunc }: Ordering,
): Promise<unknown[]> {
  const size = Math.ceil(SAMPLES_PER_RANGE * Math.max(1, count / parent.plan.partitionCount));
  const sampled = step(parent, 'sample keys', sampleSortKeys(size, keyfunc));
  const samples = sortRanked(await collect<KeySample>(sampled), true);
  const total = samples.reduce((sum, { weight }) => sum + weight, 0);
  const bounds: unknown[] = [];
  let passed = 0;
  for (const { rank, weight } of samples) {
    passed += weight;
    while (bounds.length < count - 1 && passed * count > total * (bounds.length + 1)) {
      bounds.push(rank);
    }
  }
  return bounds;
}

const rangeOfKey = portableOverSnapshots(
  'rdd.rangeOfKey',
  (bounds: unknown[], ascending: boolean, keyfunc: UserFunction | undefined) => (key: unknown) => {
    const below = countBelow(bounds, applyKey(keyfunc, key));
    return ascending ? below : bounds.length - below;
  },
);

async function shuffleIntoRanges(
  parent: Lineage,
  count: number,
  order: Ordering,
): Promise<Lineage> {
  const rangeOf = rangeOfKey(
    await findBounds(parent, count, order),
    order.ascending,
    order.keyfunc,
  );
  return shuffled(parent, {
    label: 'shuffle by range',
    partitionCount: count,
    partitioner: new Partitioner(count, rangeOf),
    router: routeByKey(count, rangeOf),
  });
}

export function sortByKey(parent: Lineage, order: Sorting): Lineage {
  const operator = sortPartition(order.ascending, order.keyfunc);
  const options = { label: 'sortByKey', parents: [parent], captures: [operator] };
  return deferred(parent.driver, options, async () => {
    const count = order.partitioning.count ?? defaultPartitionCount([parent]);
    const ranges =
      count === 1 ? coalesced(parent, 1) : await shuffleIntoRanges(parent, count, order);
    return narrow([ranges], { label: 'sort', operator, keepsKeys: true });
  });
}

/** The first `size` records of a partition in some order, in a buffer of at most twice that. */
const leadingRecords = portableOverSnapshots(
  'rdd.leading',
  (size: number, ascending: boolean, keyfunc: UserFunction | undefined): Operator =>
    ([input], context) =>
      fromPromise(context, async () => {
        const sign = ascending ? 1 : -1;
        let kept: Ranked[] = [];
        let worst: Ranked | undefined;
        const prune = (): Ranked[] => (kept = sortRanked(kept, ascending).slice(0, size));
        const offer = (record: unknown): void => {
          const rank = applyKey(keyfunc, record);
          if (worst && sign * compareKeys(rank, worst.rank) >= 0) return;
          if (kept.push({ rank, record }) >= 2 * size) worst = prune().at(-1);
        };
        await forEach(input, watched(context, offer));
        return prune();
      }),
);

/** Of equal records, the earlier comes first. */
export async function takeOrdered<T>(parent: Lineage, size: number, order: Ordering): Promise<T[]> {
  const leaders = step(parent, 'takeOrdered', leadingRecords(size, order.ascending, order.keyfunc));
  const ranked = sortRanked(await collect<Ranked>(leaders), order.ascending);
  return ranked.slice(0, size).map(({ record }) => record as T);
}
