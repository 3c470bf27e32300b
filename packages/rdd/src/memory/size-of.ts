/**
 * Estimates of what values take on V8's heap. They depend on the value alone, so an operator spills
 * at the same record on every attempt. A part that two values share is counted for both.
 */

export const POINTER_BYTES = 8;
const HEADER_BYTES = 24;
/** A string that was cut from a longer one has a header of its own, beside its characters. */
const STRING_BYTES = 32;
const BOXED_BYTES = 16;
const BUFFER_BYTES = 192;
const HASHED_ENTRY_BYTES = 40;

/** A longer collection is judged by this many of its elements. */
const SAMPLES = 8;
/** Bounds the work on a deep or cyclic value. */
const MOST_OBJECTS = 500;

let objectsLeft = 0;

export function sizeOf(value: unknown): number {
  objectsLeft = MOST_OBJECTS;
  return measure(value);
}

function measure(value: unknown): number {
  if (typeof value === 'string') return STRING_BYTES + value.length;
  if (typeof value === 'number') return (value | 0) === value ? 0 : BOXED_BYTES;
  if (typeof value !== 'object') return typeof value === 'bigint' ? HEADER_BYTES : 0;
  if (value === null) return 0;
  if (--objectsLeft < 0) return 2 * HEADER_BYTES;
  return Array.isArray(value) ? measureArray(value) : measureObject(value);
}

function measureArray(array: readonly unknown[]): number {
  const { length } = array;
  const shell = 2 * HEADER_BYTES + length * POINTER_BYTES;
  const count = Math.min(length, SAMPLES);
  let sampled = 0;
  if (count === length) {
    for (let index = 0; index < length; index++) sampled += measure(array[index]);
    return shell + sampled;
  }
  for (let index = 0; index < count; index++) {
    sampled += measure(array[Math.floor(((index + 0.5) * length) / count)]);
  }
  return shell + (sampled * length) / count;
}

function measureObject(object: object): number {
  if (ArrayBuffer.isView(object) || object instanceof ArrayBuffer) {
    return BUFFER_BYTES + object.byteLength;
  }
  if (object instanceof Map || object instanceof Set) return measureCollection(object);
  if (object instanceof Date) return 4 * HEADER_BYTES;
  let size = HEADER_BYTES;
  let count = 0;
  let sampled = 0;
  for (const name in object) {
    // An object with very many properties is being used as a map.
    if (count++ < MOST_OBJECTS) sampled += measure((object as Record<string, unknown>)[name]);
    else size += HASHED_ENTRY_BYTES + STRING_BYTES + sampled / MOST_OBJECTS;
  }
  return size + count * POINTER_BYTES + sampled;
}

function measureCollection(collection: Map<unknown, unknown> | Set<unknown>): number {
  let count = 0;
  let sampled = 0;
  for (const [key, value] of collection.entries()) {
    sampled += measure(key) + (collection instanceof Map ? measure(value) : 0);
    if (++count === SAMPLES) break;
  }
  return BUFFER_BYTES + collection.size * (HASHED_ENTRY_BYTES + sampled / Math.max(count, 1));
}
