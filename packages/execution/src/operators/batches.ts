/** Operators that regroup a partition's batches without looking at their values. */
import { isMainThread } from 'node:worker_threads';
import { portable } from '@firesteel/closure';
import {
  BATCH_ROWS,
  byteSize,
  decodeBatches,
  encodeBatchesForCopying,
  sliceBatch,
  type Batch,
} from '@firesteel/columnar';
import { share } from '@firesteel/rdd';

export type Batches = AsyncIterable<Batch>;

export const batchCodec = portable('execution.batchCodec', () => ({
  encode: encodeBatchesForCopying,
  decode: decodeBatches,
  rowsIn: (batch: Batch) => batch.length,
}));

/** For records that are bytes already. */
export const bytesCodec = portable('execution.bytesCodec', () => ({
  encode: ([bytes]: Uint8Array[]) => bytes,
  decode: (bytes: Uint8Array) => [bytes],
}));

/** For a record of bytes that is to be broadcast. From a thread, it is not copied again on its way. */
export const broadcastCodec = portable('execution.broadcastCodec', () => ({
  encode: ([bytes]: Uint8Array[]) => (isMainThread ? bytes : share([bytes])[0]),
  decode: (bytes: Uint8Array) => [bytes],
}));

/** Wide rows go in shorter batches, of about this size. */
const BATCH_BYTES = 4 * 2 ** 20;

export function rowsPerPiece({ length, columns }: Batch, bytes = BATCH_BYTES): number {
  return Math.min(BATCH_ROWS, Math.ceil((bytes * length) / Math.max(1, byteSize(columns))));
}

/** A batch of any size as batches of the usual one, or of about `bytes`. */
export function* inPieces(batch: Batch, bytes?: number): Iterable<Batch> {
  const step = rowsPerPiece(batch, bytes);
  for (let start = 0; start < batch.length; start += step) {
    yield sliceBatch(batch, start, start + step);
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
