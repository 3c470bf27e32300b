import { SparkError } from '@firesteel/base';
import type { Driver } from '../driver';
import type { Lineage, Plan } from '../lineage/lineage';
import { indexes } from '../lineage/primitives';
import { pack } from '../shared/variable';
import { decodeBlock } from '../task/codec';
import type { Job } from './job';

const LARGE_FUNCTION_BYTES = 2 ** 20;

async function takeValues(driver: Driver, captures: unknown[]): Promise<void> {
  const { length } = (await pack(driver, captures)).bytes;
  if (length < LARGE_FUNCTION_BYTES) return;
  driver.warnOnce(
    `A job's functions use ${Math.round(length / 2 ** 20)} MB of outer values, which every task decodes anew. Share large values with \`sc.broadcast\`.`,
  );
}

/** Takes the values that an RDD's functions use, at once, and then works out its plan. */
export async function prepare(lineage: Lineage): Promise<Plan> {
  lineage.driver.checkRunning();
  await lineage.capture((captures) => takeValues(lineage.driver, captures));
  return lineage.resolve();
}

function checkPartitions(partitions: readonly number[], count: number): void {
  const wrong = partitions.findIndex(
    (index) => !Number.isInteger(index) || index < 0 || index >= count,
  );
  if (wrong < 0) return;
  throw new SparkError(
    'INVALID_PARAMETER_VALUE.PARTITION',
    `There is no partition ${partitions[wrong]}: the RDD has ${count}, counted from 0.`,
  );
}

/** The records of each of the chosen partitions, or of all. */
export async function runJob<T>(
  lineage: Lineage,
  partitions?: readonly number[],
  job?: Job,
): Promise<T[][]> {
  const { partitionCount, codec } = await prepare(lineage);
  if (partitions) checkPartitions(partitions, partitionCount);
  const { scheduler } = lineage.driver;
  const chosen = partitions ?? indexes(partitionCount);
  const results = await scheduler.computeBlocks(lineage, chosen, job ?? scheduler.newJob(lineage));
  return results.map((blocks) =>
    joinArrays(blocks.map((block) => decodeBlock(block, codec) as T[])),
  );
}

export async function collect<T>(lineage: Lineage, job?: Job): Promise<T[]> {
  return joinArrays(await runJob<T>(lineage, undefined, job));
}

/** Several times as fast as `flat`. */
function joinArrays<T>(arrays: T[][]): T[] {
  if (arrays.length === 1) return arrays[0];
  const joined: T[] = [];
  for (const array of arrays) for (const element of array) joined.push(element);
  return joined;
}

/**
 * The records in order, a block at a time. Up to `ahead` partitions are computed beyond the one
 * being read. Leaving the loop cancels them.
 */
export async function* streamChunks<T>(lineage: Lineage, ahead: number): AsyncGenerator<T[]> {
  const { partitionCount, codec } = await prepare(lineage);
  const { scheduler } = lineage.driver;
  const job = scheduler.newJob(lineage);
  const started: { job: Job; blocks: Promise<Uint8Array[][]> }[] = [];

  function start(partition: number): void {
    // A failure far ahead must not stop the partitions before it: the reader may never get there.
    const part = job.branch();
    const blocks = scheduler.computeBlocks(lineage, [partition], part);
    blocks.catch(() => {});
    started.push({ job: part, blocks });
  }

  try {
    for (let partition = 0; partition < partitionCount; partition++) {
      while (started.length <= ahead && partition + started.length < partitionCount) {
        start(partition + started.length);
      }
      const [blocks] = await started.shift()!.blocks;
      for (const block of blocks) yield decodeBlock(block, codec) as T[];
    }
  } finally {
    for (const part of started) {
      part.job.abort(new SparkError('SPARK_JOB_CANCELLED', 'No more results are wanted.'));
    }
  }
}
