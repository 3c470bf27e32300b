import { SparkError } from '@firesteel/base';
import type { Driver } from '../driver';
import type { Lineage, Plan } from '../lineage/lineage';
import { indexes } from '../lineage/primitives';
import { ResultMeter } from '../memory/result-size';
import { pack } from '../shared/variable';
import { decodeBlock } from '../task/codec';
import { untilCancelled, type Action } from './action';
import { Job } from './job';
import { perform } from './perform';
import { Results } from './results';
import { TimeSlice } from './slices';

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
  const { backend } = lineage.driver;
  if (backend.ready) await untilCancelled(backend.ready());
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

/** Computes the chosen partitions, or all, and hands `take` their records a block at a time. */
function receiveRecords<T>(
  lineage: Lineage,
  { partitions, job }: { partitions?: readonly number[]; job?: Job },
  take: (records: T[], place: number) => void,
): Promise<number> {
  const { driver, label } = lineage;
  async function run(action: Action): Promise<number> {
    const { partitionCount, codec } = await prepare(lineage);
    if (partitions) checkPartitions(partitions, partitionCount);
    const chosen = partitions ?? indexes(partitionCount);
    const results = new Results(lineage, chosen, job ?? new Job(action));
    await results.compute();
    const meter = new ResultMeter();
    const slice = new TimeSlice(action.signal);
    for (const [place, partition] of chosen.entries()) {
      for await (const block of results.read(partition)) {
        if (slice.isOver) await slice.renew();
        const records = decodeBlock(block, codec) as T[];
        // What a codec decodes are views of its block, and not on the heap.
        take(codec ? records : meter.add(records), place);
      }
    }
    return chosen.length;
  }
  return job ? job.action.enter(() => run(job.action)) : perform(driver, label, undefined, run);
}

/** Several times as fast as `flat`, and takes over the first array instead of copying it. */
function append<T>(records: T[] | undefined, more: T[]): T[] {
  if (!records) return more;
  for (const record of more) records.push(record);
  return records;
}

/** The records of each of the chosen partitions, or of all. */
export async function runJob<T>(
  lineage: Lineage,
  partitions?: readonly number[],
  job?: Job,
): Promise<T[][]> {
  const results: T[][] = [];
  const count = await receiveRecords<T>(lineage, { partitions, job }, (records, place) => {
    results[place] = append(results[place], records);
  });
  return indexes(count).map((place) => results[place] ?? []);
}

export async function collect<T>(lineage: Lineage, job?: Job): Promise<T[]> {
  let all: T[] | undefined;
  await receiveRecords<T>(lineage, { job }, (records) => (all = append(all, records)));
  return all ?? [];
}
