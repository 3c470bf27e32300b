import { SparkError } from '@firesteel/base';
import type { Value } from '../values';
import type { Vector } from '../vector';

type Growable = Uint8Array | Int32Array | Float64Array | BigInt64Array;

/** A longer copy of a typed array, filled up with zeros. */
export function grow<T extends Growable>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(length);
  longer.set(array as never);
  return longer;
}

/** Offsets are 32-bit. */
export const MAX_VECTOR_BYTES = 2 ** 31 - 1;

export function checkVectorBytes(size: number): void {
  if (size <= MAX_VECTOR_BYTES) return;
  throw new SparkError(
    'COLUMN_TOO_LARGE',
    'One column of one partition holds over 2 GB of text or bytes. Use more partitions.',
  );
}

/**
 * Collects values of one type into a vector. Each layout has its own `append`, with its own fields,
 * so that a loop which calls it stays monomorphic and inlines it.
 */
export abstract class VectorBuilder<T extends Value = Value> {
  length = 0;
  nulls: Uint8Array | null = null;

  constructor(protected capacity: number) {}

  /** Adds a value that is not null. */
  abstract append(value: T): void;
  /** The vector so far. It shares the builder's arrays, in which later values land past its end. */
  abstract finish(): Vector;
  protected abstract resize(capacity: number): void;
  /** Fills the slot of a null. */
  protected abstract appendFiller(): void;

  appendNull(): void {
    this.appendFiller();
    this.nulls ??= new Uint8Array(this.capacity);
    this.nulls[this.length - 1] = 1;
  }

  appendValue(value: T | null): void {
    if (value === null) this.appendNull();
    else this.append(value);
  }

  protected expand(): void {
    this.capacity = Math.max(16, 2 * this.capacity);
    if (this.nulls !== null) this.nulls = grow(this.nulls, this.capacity);
    this.resize(this.capacity);
  }

  protected finishNulls(): Uint8Array | null {
    return this.nulls && this.nulls.subarray(0, this.length);
  }
}
