import { portable } from '@firesteel/closure';
import { concatBatches, rowRange, takeBatch, type Batch, type DataType } from '@firesteel/columnar';
import type { TaskContext } from '@firesteel/rdd';
import { sortBatches } from '../spill/external-sort';
import { inRoom } from '../spill/room';
import { inPieces, type Batches } from './batches';
import { sortBatch } from './radix-sort';
import { rowComparator, type OrderKey } from './row-order';

export interface Ordering {
  /** Of all the batches' columns. */
  readonly types: readonly DataType[];
  readonly keys: readonly OrderKey[];
}

export const sortPartition = portable('execution.sort', (keys: readonly OrderKey[]) => {
  return (batches: Batches, context: TaskContext) =>
    inRoom(context, (room) => sortBatches(batches, keys, room));
});

/** Top-k looks at this many rows at a time, so that a cut-off is known before most rows are. */
const TOP_STRIDE = 2048;

/** The first `count` rows of a partition in some order. It holds little more than those. */
export const topRows = portable('execution.top', ({ types, keys }: Ordering, count: number) => {
  return async function* (batches: Batches): Batches {
    let best = concatBatches(types, []);
    let candidates: Batch[] = [];
    let candidateCount = 0;
    function settle(): void {
      best = sortBatch(concatBatches(types, [best, ...candidates]), keys, count);
      [candidates, candidateCount] = [[], 0];
    }

    for await (const batch of batches) {
      for (let start = 0; start < batch.length; start += TOP_STRIDE) {
        let rows = rowRange(start, Math.min(batch.length, start + TOP_STRIDE));
        if (best.length === count) {
          const compare = rowComparator(keys, batch, best);
          rows = rows.filter((row) => compare(row, count - 1) < 0);
        }
        if (rows.length > 0) candidates.push(takeBatch(batch, rows));
        candidateCount += rows.length;
        if (candidateCount >= count) settle();
      }
    }
    settle();
    yield* inPieces(best);
  };
});

/** Every `stride`th row, from which the driver picks the bounds of a range shuffle. */
export const sampleRows = portable('execution.sample', (stride: number) => {
  return async function* (batches: Batches): Batches {
    let row = 0;
    for await (const batch of batches) {
      const rows: number[] = [];
      for (; row < batch.length; row += stride) rows.push(row);
      row -= batch.length;
      if (rows.length > 0) yield takeBatch(batch, Int32Array.from(rows));
    }
  };
});

/** Rows that cut the sorted samples into `count` nearly equal parts. */
export function rangeBounds(
  { types, keys }: Ordering,
  samples: readonly Batch[],
  count: number,
): Batch {
  const sorted = sortBatch(concatBatches(types, samples), keys);
  const rows = rowRange(1, sorted.length > 0 ? count : 1);
  return takeBatch(
    sorted,
    rows.map((part) => (part * sorted.length) / count),
  );
}
