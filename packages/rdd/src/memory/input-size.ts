import { compressionOf } from '@firesteel/filesystem';
import type { Lineage, Plan } from '../lineage/lineage';
import { indexes } from '../lineage/primitives';
import { clamp, divideBudget, MEGABYTE } from './budget';

/** What a source's split may say about its size: an estimate, or its range of a file. */
interface SizedSplit {
  readonly bytes?: number;
  readonly path?: string;
  readonly start?: number;
  readonly end?: number;
}

const COMPRESSION_RATIO = 4;
/** Records take several times as much on the heap as in a file. */
const HEAP_GROWTH = 4;
/** Whatever the budget, small inputs keep the partition counts that PySpark gives them. */
const SMALLEST_PARTITION = 8 * MEGABYTE;
const LARGEST_PARTITION = 128 * MEGABYTE;
/** The driver tracks a block for each pair of a map task and a partition. Beyond this, tasks spill. */
const MOST_PARTITIONS = 1024;

function splitBytes(split: unknown): number {
  const { bytes, path, start, end } = (split ?? {}) as SizedSplit;
  if (typeof bytes === 'number') return bytes;
  if (typeof path !== 'string' || !Number.isFinite(end! - start!)) return 0;
  return (end! - start!) * (compressionOf(path) ? COMPRESSION_RATIO : 1);
}

const sourceSizes = new WeakMap<Plan, number>();

function sourceBytes(plan: Plan): number {
  if (sourceSizes.has(plan)) return sourceSizes.get(plan)!;
  let bytes = 0;
  for (const partition of indexes(plan.partitionCount)) {
    bytes += splitBytes(plan.split?.(partition));
    for (const input of plan.inputs(partition)) {
      if ('blocks' in input) bytes += input.blocks.bytesOf?.(input.partition) ?? 0;
    }
  }
  sourceSizes.set(plan, bytes);
  return bytes;
}

/** The size of all the sources that these RDDs are made from, each counted once. */
function inputBytes(parents: readonly Lineage[]): number {
  const ancestors = new Set(parents);
  let bytes = 0;
  for (const { plan } of ancestors) {
    if (plan.dependencies.length === 0) bytes += sourceBytes(plan);
    for (const parent of plan.dependencies)
      ancestors.add('router' in parent ? parent.parent : parent);
  }
  return bytes;
}

/** How many partitions these RDDs need together, for a task to hold one without spilling. */
export function partitionsToFit(parents: readonly Lineage[]): number {
  const { settings, backend } = parents[0].driver;
  const { operators } = divideBudget(settings, backend.parallelism).worker;
  const goal = clamp(operators / HEAP_GROWTH, SMALLEST_PARTITION, LARGEST_PARTITION);
  return Math.min(Math.ceil(inputBytes(parents) / goal), MOST_PARTITIONS);
}
