import { portable } from '@firesteel/closure';
import type { Driver } from '../driver';
import type { Lineage } from '../lineage/lineage';
import { indexes, sliceStart, source, stored } from '../lineage/primitives';
import { clamp } from '../memory/budget';
import { DEFAULT_PARALLELISM } from '../settings';
import { blockWriter } from '../task/codec';
import { flatten, fromChunks } from '../task/cursor';
import type { Operator } from '../task/program';

const LARGEST_BATCH = 1024;

/** Encodes the records at once. PySpark slices batches, not records, and so does this. */
export function parallelize(driver: Driver, records: readonly unknown[], count: number): Lineage {
  const batchSize = Math.max(1, Math.min(Math.floor(records.length / count), LARGEST_BATCH));
  const batchCount = Math.ceil(records.length / batchSize);
  const startOf = (slice: number): number =>
    Math.min(sliceStart(slice, count, batchCount) * batchSize, records.length);

  const partitions = indexes(count).map((slice) => {
    const blocks: Uint8Array[] = [];
    const writer = blockWriter((block) => blocks.push(block));
    const end = startOf(slice + 1);
    for (let index = startOf(slice); index < end; index++) writer.write(records[index]);
    writer.flush();
    return blocks;
  });
  return stored(driver, 'parallelize', partitions);
}

/** Numbers a refill. They are made only as they are read, so loading them all costs nothing. */
const RANGE_CHUNK = 2 ** 20;

function* numbers(first: number, stride: number, length: number): Generator<number[]> {
  for (let index = 0; index < length;) {
    const some = [];
    while (index < length && some.length < LARGEST_BATCH) some.push(first + index++ * stride);
    yield some;
  }
}

interface RangeSplit {
  readonly from: number;
  readonly to: number;
  /** A guess at the size of the records that will be made of it. */
  readonly bytes: number;
}

const BYTES_PER_NUMBER = 32;

const countUp = portable(
  'rdd.range',
  (start: number, stride: number): Operator =>
    (_inputs, context, split) => {
      const { from, to } = split as RangeSplit;
      const arrays = fromChunks(context, async function* () {
        for (let first = from; first < to; first += RANGE_CHUNK) {
          yield numbers(start + first * stride, stride, Math.min(RANGE_CHUNK, to - first));
        }
      });
      return flatten(context, arrays);
    },
);

const LONGEST_SLICE = 2 ** 23;
const MOST_SLICES = 1024;

/** One for each worker, or for a long range the same number for each. */
function defaultSlices({ settings, defaultParallelism }: Driver, length: number): number {
  const wanted = clamp(Math.ceil(length / LONGEST_SLICE), 1, MOST_SLICES);
  const even = Math.ceil(wanted / defaultParallelism) * defaultParallelism;
  return settings.get(DEFAULT_PARALLELISM) ?? even;
}

export function range(
  driver: Driver,
  { start, end, step }: { start: number; end: number; step: number },
  slices: number | undefined,
): Lineage {
  const length = Math.max(0, Math.ceil((end - start) / step));
  const count = slices ?? defaultSlices(driver, length);
  const splits = indexes(count).map((slice): RangeSplit => {
    const [from, to] = [sliceStart(slice, count, length), sliceStart(slice + 1, count, length)];
    return { from, to, bytes: (to - from) * BYTES_PER_NUMBER };
  });
  return source(driver, () => splits, { label: 'range', operator: countUp(start, step) });
}
