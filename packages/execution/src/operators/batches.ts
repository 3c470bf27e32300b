/** Operators that regroup a partition's batches without looking at their values. */
import { portable } from '@firesteel/closure';
import {
  BATCH_ROWS,
  concatBatches,
  decodeBatches,
  encodeBatches,
  sliceBatch,
  type Batch,
  type DataType,
} from '@firesteel/columnar';

export type Batches = AsyncIterable<Batch>;

export const batchCodec = portable('execution.batchCodec', () => ({
  encode: encodeBatches,
  decode: decodeBatches,
}));

/** For records that are bytes already. */
export const bytesCodec = portable('execution.bytesCodec', () => ({
  encode: ([bytes]: Uint8Array[]) => bytes,
  decode: (bytes: Uint8Array) => [bytes],
}));

/** A whole partition as one batch. */
export async function wholePartition(types: readonly DataType[], batches: Batches): Promise<Batch> {
  const all: Batch[] = [];
  for await (const batch of batches) all.push(batch);
  return concatBatches(types, all);
}

/** A batch of any length as batches of the usual one. */
export function* inPieces(batch: Batch): Iterable<Batch> {
  for (let start = 0; start < batch.length; start += BATCH_ROWS) {
    yield sliceBatch(batch, start, start + BATCH_ROWS);
  }
}

/** Skips `offset` rows, gives the next `count`, and then stops reading. */
export async function* limitRows(batches: Batches, count: number, offset = 0): Batches {
  if (count === 0) return;
  let seen = 0;
  for await (const batch of batches) {
    const start = Math.max(0, offset - seen);
    if (start < batch.length) yield sliceBatch(batch, start, offset + count - seen);
    seen += batch.length;
    if (seen >= offset + count) return;
  }
}

export const limit = portable('execution.limit', (count: number, offset: number) => {
  return (batches: Batches) => limitRows(batches, count, offset);
});

export const passOn = portable('execution.passOn', () => (batches: Batches) => batches);
