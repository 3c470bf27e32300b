import { portable } from '@firesteel/closure';
import { byteSize, type Batch } from '@firesteel/columnar';
import { cacheWhileReachable, streamPartitions, type RDD } from '@firesteel/rdd';
import { batchCodec, passOn, type Batches } from './batches';

export interface Size {
  readonly rows: number;
  readonly bytes: number;
  /** The positions of the columns that hold a null. */
  readonly withNulls: readonly number[];
}

const measure = portable('execution.measure', () => {
  return async function* (batches: Batches): AsyncIterable<Size> {
    let [rows, bytes] = [0, 0];
    const withNulls = new Set<number>();
    for await (const batch of batches) {
      batch.columns.forEach(({ nulls }, i) => nulls?.includes(1) && withNulls.add(i));
      rows += batch.length;
      bytes += byteSize(batch.columns);
    }
    yield { rows, bytes, withNulls: [...withNulls] };
  };
});

/** Computes and caches a copy of an RDD. The original may be cached too, for reasons of its own. */
export async function cacheBatches(
  source: RDD<Batch>,
  label: string,
): Promise<{ rdd: RDD<Batch>; size: Size }> {
  const rdd = cacheWhileReachable(
    streamPartitions(source, passOn(), { label, codec: batchCodec() }),
  );
  const sizes = await streamPartitions(rdd, measure(), { label: 'measure' }).collect();
  const size = {
    rows: sizes.reduce((sum, { rows }) => sum + rows, 0),
    bytes: sizes.reduce((sum, { bytes }) => sum + bytes, 0),
    withNulls: [...new Set(sizes.flatMap(({ withNulls }) => withNulls))],
  };
  return { rdd, size };
}
