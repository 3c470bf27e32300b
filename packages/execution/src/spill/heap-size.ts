import type { Value } from '@firesteel/columnar';

/** A slot in an array or a set, and the box of a number. */
const VALUE_BYTES = 24;
/** An array with its first spare slots, or a typed array with its buffer. */
const OBJECT_BYTES = 160;

/** About the memory that a value takes as JavaScript objects, erring high. */
export function heapSize(value: Value): number {
  if (typeof value === 'string') return 2 * VALUE_BYTES + 2 * value.length;
  if (typeof value !== 'object' || value === null) return VALUE_BYTES;
  if (value instanceof Uint8Array) return OBJECT_BYTES + value.length;
  if (!Array.isArray(value)) return heapSize(Object.values(value));
  let bytes = OBJECT_BYTES;
  for (const element of value) bytes += heapSize(element);
  return bytes;
}
