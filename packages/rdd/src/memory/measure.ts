import { portable } from '@firesteel/closure';
import type { BlockSet } from '../backend/backend';
import type { Lineage, Shuffle } from '../lineage/lineage';
import { indexes, narrow } from '../lineage/primitives';
import { prepare, runJob } from '../scheduler/run';
import { PAUSE } from '../task/cursor';
import type { Operator } from '../task/program';

/** Gives no records. With `starts`, it has its input begin, which is when a cache is written. */
const touch = portable('rdd.touch', (starts: boolean): Operator => ([input]) => ({
  next: () => PAUSE,
  refill: async () => (starts && (await input.refill()), false),
}));

async function storedBlocks(lineage: Lineage, partitions: number[]): Promise<BlockSet | undefined> {
  const { cache, plan } = lineage;
  const compute = (chosen: number[]): Promise<unknown> =>
    runJob(narrow([lineage], { label: 'measure', operator: touch(Boolean(cache)) }), chosen);
  if (cache) {
    const missing = partitions.filter((partition) => !cache.blocks.has(partition));
    if (missing.length > 0) await compute(missing);
    return cache.blocks;
  }
  const shuffle = plan.dependencies.find((parent): parent is Shuffle => 'router' in parent);
  if (shuffle) await compute(partitions.slice(0, 1));
  return shuffle?.blocks;
}

/** The encoded size of each partition of a cached or shuffled RDD, which is first written if need be. */
export async function measurePartitions(lineage: Lineage): Promise<number[] | undefined> {
  const partitions = indexes((await prepare(lineage)).partitionCount);
  const blocks = await storedBlocks(lineage, partitions);
  return blocks?.bytesOf && partitions.map((partition) => blocks.bytesOf!(partition));
}
