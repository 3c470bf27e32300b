import type { Snapshot } from '@firesteel/closure';
import { checkCount, optionalFunction, readOptions, type UserFunction } from '../arguments';
import { hashKey } from '../keys/identity';
import { Partitioner, partitionFor } from '../keys/partitioner';
import type { Lineage, Plan } from '../lineage/lineage';
import { commonPartitioner, deferred, shuffled } from '../lineage/primitives';
import { partitionsToFit } from '../memory/input-size';
import { DEFAULT_PARALLELISM } from '../settings';
import type { Router } from '../task/program';
import { asPair, watched } from './calls';
import { portableOverSnapshots } from './portable';

export interface PartitionOptions<K = unknown> {
  numPartitions: number | Partitioner<K>;
  partitionFunc: (key: K) => number;
}

/** How the user asked for an operation's result to be partitioned. */
export interface Partitioning {
  readonly count?: number;
  readonly partitionFunc?: Snapshot<UserFunction>;
}

export function readPartitioning(method: string, args: readonly unknown[]): Partitioning {
  const options = readOptions<PartitionOptions>(method, args, ['numPartitions', 'partitionFunc']);
  return toPartitioning(method, options);
}

export function toPartitioning(method: string, options: Partial<PartitionOptions>): Partitioning {
  const { numPartitions, partitionFunc } =
    options.numPartitions instanceof Partitioner ? options.numPartitions : options;
  return {
    count:
      numPartitions === undefined
        ? undefined
        : checkCount(method, 'numPartitions', numPartitions, 1),
    partitionFunc: optionalFunction(method, partitionFunc),
  };
}

/** As in PySpark: the setting if there is one, else as many as the inputs have together. Large data gets more. */
export function defaultPartitionCount(parents: readonly Lineage[]): number {
  const total = parents.reduce((sum, parent) => sum + parent.plan.partitionCount, 0);
  const chosen = parents[0].driver.settings.get(DEFAULT_PARALLELISM);
  return chosen ?? Math.max(total, partitionsToFit(parents), 1);
}

export const routeByKey = portableOverSnapshots(
  'rdd.routeByKey',
  (count: number, partitionFunc: UserFunction | undefined): Router =>
    (send, context) => {
      const hash = partitionFunc ?? hashKey;
      return watched(context, (record) =>
        send(partitionFor(hash(asPair(record)[0]), count), record),
      );
    },
);

/** Where an operation by key puts each key. */
export interface Placement {
  /** Whether the RDD's keys are there already. */
  holds(parent: Lineage): boolean;
  /** Sends pairs there. */
  shuffle(pairs: Lineage): Lineage;
}

interface KeyedOptions {
  readonly label: string;
  readonly partitioning: Partitioning;
  readonly captures?: readonly unknown[];
}

/** An operation by key. Whether it must shuffle is known only with its parents' plans. */
export function keyed(
  parents: readonly Lineage[],
  { label, partitioning: { count, partitionFunc }, captures = [] }: KeyedOptions,
  build: (placement: Placement) => Lineage,
): Lineage {
  function place(plans: Plan[]): Placement {
    const kept = count === undefined && !partitionFunc ? commonPartitioner(plans) : undefined;
    const partitionCount = count ?? defaultPartitionCount(parents);
    const partitioner = kept ?? new Partitioner(partitionCount, partitionFunc?.value as never);
    const router = routeByKey(partitionCount, partitionFunc);
    return {
      holds: (parent) => partitioner.equals(parent.plan.partitioner),
      shuffle: (pairs) =>
        shuffled(pairs, { label: 'shuffle', partitionCount, partitioner, router }),
    };
  }
  const all = partitionFunc ? [...captures, partitionFunc] : captures;
  return deferred(parents[0].driver, { label, parents, captures: all }, (plans) =>
    build(place(plans)),
  );
}

/** The pairs in their places, with a shuffle only if they are not there yet. */
export function placed(parent: Lineage, placement: Placement): Lineage {
  return placement.holds(parent) ? parent : placement.shuffle(parent);
}

export function partitionBy(parent: Lineage, label: string, partitioning: Partitioning): Lineage {
  return keyed([parent], { label, partitioning }, (placement) => placed(parent, placement));
}
