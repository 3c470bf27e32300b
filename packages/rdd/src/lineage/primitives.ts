import { SparkError } from '@firesteel/base';
import type { Driver } from '../driver';
import type { Partitioner } from '../keys/partitioner';
import type { Codec } from '../task/codec';
import type { Operator, Router } from '../task/program';
import { Lineage, type Input, type Plan, type Shuffle } from './lineage';

/** The few kinds of RDD that all others are made of. */

interface Common {
  readonly label: string;
  readonly captures?: readonly unknown[];
}

interface Computed extends Common {
  readonly operator: Operator;
  readonly codec?: Codec;
}

export function indexes(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** Where the `slice`th of `sliceCount` nearly equal slices of `length` things starts. */
export function sliceStart(slice: number, sliceCount: number, length: number): number {
  return Number((BigInt(slice) * BigInt(length)) / BigInt(sliceCount));
}

/** A partition for each split. */
export function source(
  driver: Driver,
  listSplits: () => readonly unknown[] | Promise<readonly unknown[]>,
  { operator, codec, ...common }: Computed,
): Lineage {
  async function plan(): Promise<Plan> {
    const splits = await listSplits();
    return {
      partitionCount: splits.length,
      dependencies: [],
      inputs: () => [],
      split: (partition) => splits[partition],
      operator,
      codec,
    };
  }
  return new Lineage(driver, { ...common, plan });
}

/** Records that the driver has already encoded, as blocks for each partition. */
export function stored(driver: Driver, label: string, partitions: Uint8Array[][]): Lineage {
  const blocks = driver.backend.storeBlocks(partitions);
  const plan: Plan = {
    partitionCount: partitions.length,
    dependencies: [],
    inputs: (partition) => [{ blocks, partition, writer: 0 }],
  };
  return new Lineage(driver, { label, plan: () => plan });
}

interface NarrowOptions extends Computed {
  /** Whether each record keeps the key that it had in the first parent. */
  readonly keepsKeys?: boolean;
  /** Plain data for the operator, for each partition. */
  readonly splits?: readonly unknown[];
}

/** Each partition is computed from the same partition of every parent. */
export function narrow(parents: readonly Lineage[], options: NarrowOptions): Lineage {
  const { label, captures, operator, codec, keepsKeys, splits } = options;
  function plan(plans: Plan[]): Plan {
    const counts = plans.map(({ partitionCount }) => partitionCount);
    if (new Set(counts).size > 1) {
      throw new SparkError(
        'RDD_ZIP_MISMATCH',
        `\`${label}\` needs RDDs with the same number of partitions, but got ${counts.join(' and ')}.`,
      );
    }
    return {
      partitionCount: counts[0],
      partitioner: keepsKeys ? plans[0].partitioner : undefined,
      dependencies: parents,
      inputs: (partition) => parents.map((parent) => ({ parent, partition })),
      split: splits && ((partition) => splits[partition]),
      operator,
      codec,
    };
  }
  return new Lineage(parents[0].driver, { label, captures, parents, plan });
}

interface ShuffleOptions extends Common {
  readonly partitionCount: number;
  readonly router: Router;
  readonly partitioner?: Partitioner;
  readonly codec?: Codec;
}

/** A partition holds what the router sent it, in the order of the parent's partitions. */
export function shuffled(parent: Lineage, options: ShuffleOptions): Lineage {
  const { label, captures, partitionCount, router, partitioner, codec } = options;
  const shuffle: Shuffle = { parent, partitionCount, router, codec };
  const plan: Plan = {
    partitionCount,
    partitioner,
    codec,
    dependencies: [shuffle],
    inputs: (partition) => [{ shuffle, partition }],
  };
  return new Lineage(parent.driver, { label, captures, parents: [parent], plan: () => plan });
}

/** The partitioner of these plans, if they all have the same. */
export function commonPartitioner(plans: readonly Plan[]): Partitioner | undefined {
  const [{ partitioner }] = plans;
  return plans.every((plan) => partitioner?.equals(plan.partitioner)) ? partitioner : undefined;
}

/** The parents' partitions in turn, or side by side if they are partitioned alike. */
export function union(parents: readonly Lineage[]): Lineage {
  function plan(plans: Plan[]): Plan {
    const partitioner = commonPartitioner(plans);
    const partitions: Input[][] = partitioner
      ? indexes(plans[0].partitionCount).map((partition) =>
          parents.map((parent) => ({ parent, partition })),
        )
      : parents.flatMap((parent) =>
          indexes(parent.plan.partitionCount).map((partition) => [{ parent, partition }]),
        );
    return {
      partitionCount: partitions.length,
      partitioner,
      codec: plans[0].codec,
      dependencies: parents,
      inputs: (partition) => partitions[partition],
    };
  }
  return new Lineage(parents[0].driver, { label: 'union', parents, plan });
}

/** Joins neighbouring partitions, so the order of records is kept. */
export function coalesced(parent: Lineage, limit: number): Lineage {
  function plan([{ partitionCount: available, codec }]: Plan[]): Plan {
    const partitionCount = Math.min(limit, available);
    function inputs(partition: number): Input[] {
      const start = sliceStart(partition, partitionCount, available);
      const end = sliceStart(partition + 1, partitionCount, available);
      return indexes(end - start).map((offset) => ({ parent, partition: start + offset }));
    }
    return { partitionCount, codec, dependencies: [parent], inputs };
  }
  return new Lineage(parent.driver, { label: 'coalesce', parents: [parent], plan });
}

/** A partition for each pair of the parents' partitions. */
export function crossed(left: Lineage, right: Lineage, { label, operator }: Computed): Lineage {
  const plan = ([{ partitionCount: height }, { partitionCount: width }]: Plan[]): Plan => ({
    partitionCount: height * width,
    dependencies: [left, right],
    inputs: (partition) => [
      { parent: left, partition: Math.floor(partition / width) },
      { parent: right, partition: partition % width },
    ],
    operator,
  });
  return new Lineage(left.driver, { label, parents: [left, right], plan });
}

/** Stands for an RDD that can be built only once the parents' plans, or some data, are known. */
export function deferred(
  driver: Driver,
  options: Common & { readonly parents?: readonly Lineage[] },
  build: (parents: Plan[]) => Lineage | Promise<Lineage>,
): Lineage {
  async function plan(plans: Plan[]): Promise<Plan> {
    const parent = await build(plans);
    const { partitionCount, partitioner, codec } = await parent.resolve();
    const inputs = (partition: number): Input[] => [{ parent, partition }];
    return { partitionCount, partitioner, codec, dependencies: [parent], inputs };
  }
  return new Lineage(driver, { ...options, plan });
}
