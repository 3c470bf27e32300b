/** Reading the buffers of an Arrow array, whose sizes and offsets are not taken on trust. */
import type { ArrayClass } from '../memory';
import type { ArrowData, ArrowType } from './types';

/** Some neighbouring rows of an array. */
export interface Run {
  readonly data: ArrowData;
  readonly start: number;
  readonly length: number;
  readonly nulls: Uint8Array | null;
}

/** Throws a plain error, which the caller puts down to its table or its file. */
export function demand(condition: boolean, fault: string): void {
  if (!condition) throw new Error(fault);
}

/** Some elements of a buffer. They are copied only if they are not aligned. */
export function elementsOf<T>(
  buffer: ArrayBufferView,
  type: ArrayClass<T>,
  start: number,
  count: number,
): T {
  const size = type.BYTES_PER_ELEMENT;
  demand(
    start >= 0 && count >= 0 && (start + count) * size <= buffer.byteLength,
    'a buffer is too short',
  );
  const at = buffer.byteOffset + start * size;
  if (at % size === 0) return new type(buffer.buffer, at, count);
  return new type(buffer.buffer.slice(at, at + count * size), 0, count);
}

/** The run's own values, each of which is `width` elements. */
export function valuesIn<T>({ data, start, length }: Run, type: ArrayClass<T>, width = 1): T {
  return elementsOf(data.values, type, start * width, length * width);
}

/** Integers of any width, as 32-bit ones. One that is too large for that becomes -1. */
export function integersOf(
  buffer: ArrayBufferView,
  { bitWidth, isSigned }: Pick<ArrowType, 'bitWidth' | 'isSigned'>,
  start: number,
  count: number,
): Int32Array {
  if (bitWidth === 32) return elementsOf<Int32Array>(buffer, Int32Array, start, count);
  if (bitWidth === 64) {
    const words = elementsOf<Int32Array>(buffer, Int32Array, 2 * start, 2 * count);
    const integers = new Int32Array(count);
    for (let i = 0; i < count; i++) integers[i] = words[2 * i + 1] === 0 ? words[2 * i] : -1;
    return integers;
  }
  const [signed, unsigned] = bitWidth === 8 ? [Int8Array, Uint8Array] : [Int16Array, Uint16Array];
  const type: ArrayClass<ArrayLike<number>> = isSigned ? signed : unsigned;
  return new Int32Array(elementsOf(buffer, type, start, count));
}

/** Offsets from 0, and where the first of them was. */
export interface Offsets {
  readonly first: number;
  readonly offsets: Int32Array;
}

function largeOffsetsOf({ data, start, length }: Run): Offsets {
  const words = elementsOf<Int32Array>(data.valueOffsets, Int32Array, 2 * start, 2 * length + 2);
  const offsetAt = (i: number): number => words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0);
  const first = offsetAt(0);
  const offsets = new Int32Array(length + 1);
  for (let i = 1; i <= length; i++) {
    offsets[i] = offsetAt(i) - first;
    demand(offsets[i] === offsetAt(i) - first, 'neighbouring values take over 2 GB');
  }
  return { first, offsets };
}

function smallOffsetsOf({ data, start, length }: Run): Offsets {
  const own = elementsOf<Int32Array>(data.valueOffsets, Int32Array, start, length + 1);
  const [first] = own;
  return { first, offsets: first === 0 ? own : own.map((offset) => offset - first) };
}

export function offsetsOf(run: Run, isLarge: boolean): Offsets {
  const found = isLarge ? largeOffsetsOf(run) : smallOffsetsOf(run);
  const { offsets } = found;
  for (let i = 1; i < offsets.length; i++) demand(offsets[i] >= offsets[i - 1], 'offsets decrease');
  return found;
}
