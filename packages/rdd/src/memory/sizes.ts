import type { SparkContext } from '../api/context';
import { driverOf, lineageOf, rddOf } from '../api/handles';
import type { RDD } from '../api/rdd';
import { Lineage, type Plan } from '../lineage/lineage';
import { divideBudget, type MemoryBudget } from './budget';
import { measurePartitions } from './measure';

/** What the packages above need in order to fit their plans to the true size of the data. */

export function budgetOf(context: SparkContext): MemoryBudget {
  const { settings, backend } = driverOf(context);
  return divideBudget(settings, backend.parallelism);
}

/**
 * The encoded bytes in each partition of an RDD that is cached, or that `shuffleTo` made. It writes
 * the cache or the shuffle if need be. Gives `undefined` if the backend does not know sizes.
 */
export function partitionBytes(rdd: RDD<unknown>): Promise<number[] | undefined> {
  return measurePartitions(lineageOf(rdd));
}

/** An RDD with a partition for each group, which has those partitions of `rdd` one after another. */
export function joinPartitions<T>(rdd: RDD<T>, groups: readonly (readonly number[])[]): RDD<T> {
  const parent = lineageOf(rdd);
  const plan = ([{ codec }]: Plan[]): Plan => ({
    partitionCount: groups.length,
    codec,
    dependencies: [parent],
    inputs: (group) => groups[group].map((partition) => ({ parent, partition })),
  });
  return rddOf(new Lineage(parent.driver, { label: 'coalesce', parents: [parent], plan }));
}
