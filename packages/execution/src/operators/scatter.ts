/** The sending side of shuffles: each splits batches into pieces, paired with their partitions. */
import { portable } from '@firesteel/closure';
import { takeBatch, type Batch, type IntVector } from '@firesteel/columnar';
import type { TaskContext } from '@firesteel/rdd';
import { partitionOf } from '../codegen/keys';
import { inPiles } from '../spill/pile';
import type { Batches } from './batches';
import { rangesOf } from './ranges';
import type { OrderKey } from './row-order';

type Piece = [partition: number, piece: Batch];
export type Pieces = AsyncIterable<Piece>;

/** Each piece costs about as much as this many rows do, on its way through a shuffle. */
const ROWS_PER_PIECE = 2048;

/** A counting sort of the rows by their partitions, which keeps their order in each. */
function* split(batch: Batch, partitions: Int32Array, count: number): Iterable<Piece> {
  const starts = new Int32Array(count + 1);
  const rows = sortByPartition(partitions, starts);
  for (let partition = 0; partition < count; partition++) {
    const own = rows.subarray(starts[partition], starts[partition + 1]);
    if (own.length > 0)
      yield [
        partition,
        own.length === batch.length ? batch : takeBatch(batch, own, { mayHaveNoRow: false }),
      ];
  }
}

/** Fills `starts` with where each partition's rows begin. */
function sortByPartition(partitions: Int32Array, starts: Int32Array): Int32Array {
  for (let row = 0; row < partitions.length; row++) starts[partitions[row] + 1]++;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  const next = starts.slice();
  const rows = new Int32Array(partitions.length);
  for (let row = 0; row < partitions.length; row++) rows[next[partitions[row]]++] = row;
  return rows;
}

/** Rows that one `seed` puts together, another spreads out again. */
export function splitByHash(
  batch: Batch,
  hashes: Int32Array,
  count: number,
  seed = 0,
): Iterable<Piece> {
  const factor = Math.imul(seed, 0x3c6ef372) + 1;
  const partitions = new Int32Array(hashes.length);
  for (let row = 0; row < hashes.length; row++) {
    partitions[row] = partitionOf(Math.imul(hashes[row], factor), count);
  }
  return split(batch, partitions, count);
}

/** Batches that are long enough to be cut in `count` pieces, as far as memory allows. */
function worthSplitting(batches: Batches, count: number, context: TaskContext): Batches {
  return inPiles(batches, { rows: count * ROWS_PER_PIECE, bytes: context.memory.limit / 16 });
}

export const scatterToOne = portable('execution.scatterToOne', () => {
  return async function* (batches: Batches): Pieces {
    for await (const batch of batches) yield [0, batch];
  };
});

/** The last column is the hash. Only its first `width` columns are sent on. */
export const scatterByHash = portable('execution.scatterByHash', (count: number, width: number) => {
  return async function* (batches: Batches, context: TaskContext): Pieces {
    for await (const { length, columns } of worthSplitting(batches, count, context)) {
      const hashes = (columns.at(-1) as IntVector).values;
      const rows = { length, columns: columns.slice(0, width) };
      if (count === 1) yield [0, rows];
      else yield* splitByHash(rows, hashes, count);
    }
  };
});

/** The column at `index` holds each row's partition. */
export const scatterById = portable('execution.scatterById', (index: number, count: number) => {
  return async function* (batches: Batches, context: TaskContext): Pieces {
    for await (const batch of worthSplitting(batches, count, context)) {
      const ids = (batch.columns[index] as IntVector).values;
      yield* split(batch, ids.subarray(0, batch.length), count);
    }
  };
});

export const scatterEvenly = portable('execution.scatterEvenly', (count: number) => {
  return async function* (batches: Batches, context: TaskContext): Pieces {
    let next = context.partition;
    for await (const batch of worthSplitting(batches, count, context)) {
      const partitions = new Int32Array(batch.length).map(() => next++ % count);
      yield* split(batch, partitions, count);
    }
  };
});

/** Partition `i` takes the rows after bound `i - 1`, up to and including bound `i`. */
export const scatterByRange = portable(
  'execution.scatterByRange',
  (keys: readonly OrderKey[], bounds: Batch) => {
    const count = bounds.length + 1;
    return async function* (batches: Batches, context: TaskContext): Pieces {
      for await (const batch of worthSplitting(batches, count, context)) {
        yield* split(batch, rangesOf(batch, keys, bounds), count);
      }
    };
  },
);
