/** Vectors from buffers in Arrow's layout. All of these copy, so the source may be freed or changed. */
import { SparkError } from '@firesteel/base';
import { ExactBuilder } from '../builders';
import { isSafe, toExact, type Exact } from '../values';
import type { Entries, ExactVector } from '../vector';

const WORD = 2 ** 32;
/** A 64-bit integer is surely safe if its high word is nearer to zero than this. */
const SAFE_HIGH_WORD = 2 ** 21 - 1;

/** One byte a bit: 1 where the bit equals `wanted`. */
export function unpackBits(
  bits: Uint8Array,
  offset: number,
  length: number,
  wanted = 1,
): Uint8Array {
  const bytes = new Uint8Array(length);
  const flip = wanted ^ 1;
  for (let row = 0, at = offset; row < length; row++, at++) {
    bytes[row] = ((bits[at >> 3] >> (at & 7)) & 1) ^ flip;
  }
  return bytes;
}

/** One bit a byte: set where the byte equals `wanted`. */
export function packBits(bytes: Uint8Array, wanted = 1): Uint8Array {
  const bits = new Uint8Array(8 * Math.ceil(bytes.length / 64));
  for (let row = 0; row < bytes.length; row++) {
    if (bytes[row] === wanted) bits[row >> 3] |= 1 << (row & 7);
  }
  return bits;
}

/** Arrow lets the slot of a null hold anything, and a vector does not. */
export function clearNulls<T extends Int32Array | Float64Array>(
  values: T,
  nulls: Uint8Array | null,
): T {
  if (nulls === null) return values;
  for (let row = 0; row < nulls.length; row++) if (nulls[row] !== 0) values[row] = 0;
  return values;
}

/** The slow, general way to an exact vector. `read` is not called for nulls. */
export function exactVectorFrom(
  length: number,
  nulls: Uint8Array | null,
  read: (row: number) => Exact,
): ExactVector {
  const builder = new ExactBuilder(length);
  for (let row = 0; row < length; row++) builder.append(nulls?.[row] ? 0 : read(row));
  return { layout: 'exact', length, nulls, values: builder.values, wide: builder.wide };
}

/** Whether all the integers were safe. If not, `values` is of no use. */
function readSafeIntegers(words: Int32Array, width: number, values: Float64Array): boolean {
  for (let row = 0, at = 0; row < values.length; row++, at += width) {
    const high = words[at + 1];
    if (high >= SAFE_HIGH_WORD || high <= -SAFE_HIGH_WORD) return false;
    for (let word = 2; word < width; word++) if (words[at + word] !== high >> 31) return false;
    values[row] = high * WORD + (words[at] >>> 0);
  }
  return true;
}

/** Signed little-endian integers of `width` 32-bit words each. */
export function exactVectorFromWords(
  words: Int32Array,
  width: number,
  length: number,
  nulls: Uint8Array | null,
  values = new Float64Array(length),
): ExactVector {
  if (width === 1) values.set(words.subarray(0, length));
  if (width === 1 || readSafeIntegers(words, width, values)) {
    return { layout: 'exact', length, nulls, values: clearNulls(values, nulls), wide: null };
  }
  return exactVectorFrom(length, nulls, (row) => {
    let value = BigInt(words[(row + 1) * width - 1]);
    for (let word = width - 2; word >= 0; word--) {
      value = (value << 32n) | BigInt(words[row * width + word] >>> 0);
    }
    return toExact(value);
  });
}

/** A 64-bit count in microseconds, rounded down. Each step is exact if the result is safe. */
function nearMicroseconds(high: number, low: number, perSecond: number): number {
  if (perSecond <= 1e6) return (high * WORD + low) * (1e6 / perSecond);
  const thousands = Math.floor(high / 1000);
  return thousands * WORD + Math.floor(((high - 1000 * thousands) * WORD + low) / 1000);
}

/** Counts of seconds, milliseconds or nanoseconds as microseconds, rounded down. */
export function toMicroseconds(
  counts: BigInt64Array,
  perSecond: number,
  length: number,
  nulls: Uint8Array | null,
): ExactVector {
  const divisor = BigInt(perSecond);
  const words = new Int32Array(counts.buffer, counts.byteOffset, 2 * length);
  return exactVectorFrom(length, nulls, (row) => {
    const near = nearMicroseconds(words[2 * row + 1], words[2 * row] >>> 0, perSecond);
    if (isSafe(near)) return near;
    const scaled = counts[row] * 1_000_000n;
    const microseconds = (scaled < 0n ? scaled - divisor + 1n : scaled) / divisor;
    if (BigInt.asIntN(64, microseconds) === microseconds) return toExact(microseconds);
    const reason = `${counts[row] / divisor} seconds is more than a timestamp or an interval can hold.`;
    throw new SparkError('DATETIME_OVERFLOW', reason);
  });
}

/** IEEE 754 half precision. */
export function halfToNumber(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const [exponent, fraction] = [(bits >> 10) & 0x1f, (bits & 0x3ff) / 1024];
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

/** Entries from `count + 1` offsets, which need not start at 0. */
export function copyEntries(bytes: Uint8Array, offsets: Int32Array): Entries {
  const [start, end] = [offsets[0], offsets[offsets.length - 1]];
  return {
    bytes: new Uint8Array(bytes.subarray(start, end)),
    offsets: start === 0 ? offsets.slice() : offsets.map((offset) => offset - start),
  };
}

/** The offsets of `count` runs of one length. */
export function evenOffsets(count: number, size: number): Int32Array {
  return new Int32Array(count + 1).map((_, i) => i * size);
}
