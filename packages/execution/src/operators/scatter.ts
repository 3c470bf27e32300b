/** The sending side of shuffles: each splits batches into pieces, paired with their partitions. */
import { portable } from '@firesteel/closure';
import { takeBatch, type Batch, type IntVector } from '@firesteel/columnar';
import { partitionOf } from '../codegen/keys';
import type { Batches } from './batches';
import { rowComparator, type OrderKey } from './row-order';
import { firstWhere } from './search';

export type Pieces = AsyncIterable<[partition: number, piece: Batch]>;

/** A counting sort of the rows by their partitions, which keeps their order in each. */
function* split(batch: Batch, partitions: Int32Array, count: number): Iterable<[number, Batch]> {
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < partitions.length; row++) starts[partitions[row] + 1]++;
  for (let partition = 0; partition < count; partition++)
    starts[partition + 1] += starts[partition];
  const next = starts.slice();
  const rows = new Int32Array(batch.length);
  for (let row = 0; row < partitions.length; row++) rows[next[partitions[row]]++] = row;

  for (let partition = 0; partition < count; partition++) {
    const own = rows.subarray(starts[partition], starts[partition + 1]);
    if (own.length > 0)
      yield [partition, own.length === batch.length ? batch : takeBatch(batch, own)];
  }
}

export const scatterToOne = portable('execution.scatterToOne', () => {
  return async function* (batches: Batches): Pieces {
    for await (const batch of batches) yield [0, batch];
  };
});

/** The last column is the hash. Only its first `width` columns are sent on. */
export const scatterByHash = portable('execution.scatterByHash', (count: number, width: number) => {
  return async function* (batches: Batches): Pieces {
    for await (const { length, columns } of batches) {
      const hashes = (columns.at(-1) as IntVector).values;
      yield* split(
        { length, columns: columns.slice(0, width) },
        partitionsOf(hashes, count),
        count,
      );
    }
  };
});

function partitionsOf(hashes: Int32Array, count: number): Int32Array {
  const partitions = new Int32Array(hashes.length);
  for (let row = 0; row < hashes.length; row++) partitions[row] = partitionOf(hashes[row], count);
  return partitions;
}

export const scatterEvenly = portable('execution.scatterEvenly', (count: number) => {
  return async function* (batches: Batches, context: { partition: number }): Pieces {
    let next = context.partition;
    for await (const batch of batches) {
      yield* split(
        batch,
        new Int32Array(batch.length).map(() => next++ % count),
        count,
      );
    }
  };
});

/** Partition `i` takes the rows after bound `i - 1`, up to and including bound `i`. */
export const scatterByRange = portable(
  'execution.scatterByRange',
  (keys: readonly OrderKey[], bounds: Batch) => {
    return async function* (batches: Batches): Pieces {
      for await (const batch of batches) {
        const compare = rowComparator(keys, batch, bounds);
        const partitions = new Int32Array(batch.length).map((_, row) => {
          return firstWhere(0, bounds.length, (bound) => compare(row, bound) <= 0);
        });
        yield* split(batch, partitions, bounds.length + 1);
      }
    };
  },
);
