/** Lays tables out as batches, so that the batch codec turns them into bytes and back. */
import type { Batch, DoubleVector, IntVector } from '@firesteel/columnar';

export function packInts(values: Int32Array): Batch {
  const { length } = values;
  return { length, columns: [{ layout: 'int', length, nulls: null, values }] };
}

export function unpackInts(batch: Batch): Int32Array {
  return (batch.columns[0] as IntVector).values;
}

export function packNumbers(numbers: readonly number[]): Batch {
  const { length } = numbers;
  return {
    length,
    columns: [{ layout: 'double', length, nulls: null, values: Float64Array.from(numbers) }],
  };
}

export function unpackNumbers(batch: Batch): number[] {
  return Array.from((batch.columns[0] as DoubleVector).values);
}
