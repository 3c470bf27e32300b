import type { ExactVector, IntVector, Vector } from '@firesteel/columnar';

/** Keys that are all safe integers, and so can address an array directly. */
export interface IntegerKeys {
  readonly values: Float64Array;
  readonly nulls: Uint8Array | null;
  /** With no keys, `max` is below `min`. */
  readonly min: number;
  readonly max: number;
}

export function asIntegerKeys(vector: Vector): IntegerKeys | undefined {
  if (!isSafeIntegers(vector)) return undefined;
  const { nulls } = vector;
  const values = vector.layout === 'int' ? new Float64Array(vector.values) : vector.values;
  let [min, max] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    if (values[row] < min) min = values[row];
    if (values[row] > max) max = values[row];
  }
  return min <= max ? { values, nulls, min, max } : { values, nulls, min: 0, max: -1 };
}

function isSafeIntegers(vector: Vector): vector is IntVector | ExactVector {
  return vector.layout === 'int' || (vector.layout === 'exact' && vector.wide === null);
}
