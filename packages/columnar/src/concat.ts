import { batchOf, checkVectorBytes } from './builders';
import { FRESH_MEMORY } from './memory';
import { rowRange, take } from './take';
import type { DataType } from './types';
import { copyBytes } from './utf8';
import {
  entryCount,
  type Batch,
  type BytesVector,
  type Entries,
  type ExactVector,
  type FixedVector,
  type ListVector,
  type StructVector,
  type Vector,
} from './vector';

/** All the rows of some batches, in order, as one batch. */
export function concatBatches(types: readonly DataType[], batches: readonly Batch[]): Batch {
  const filled = batches.filter((batch) => batch.length > 0);
  if (filled.length <= 1) return filled[0] ?? batchOf(types, []);
  return {
    length: totalLength(filled),
    columns: types.map((_, i) => concat(filled.map((batch) => batch.columns[i]))),
  };
}

export function totalLength(parts: readonly { readonly length: number }[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

/** Joins one or more vectors of one type. */
export function concat(parts: readonly Vector[], memory = FRESH_MEMORY): Vector {
  const [first] = parts;
  const length = totalLength(parts);
  const nulls = parts.some((part) => part.nulls !== null)
    ? join(new Uint8Array(length), parts, (part) => part.nulls)
    : null;
  const values = (part: Vector): FixedVector['values'] => (part as FixedVector).values;

  switch (first.layout) {
    case 'boolean':
      return {
        layout: 'boolean',
        length,
        nulls,
        values: join(new Uint8Array(length), parts, values),
      };
    case 'int':
      return {
        layout: 'int',
        length,
        nulls,
        values: join(memory.array(Int32Array, length), parts, values),
      };
    case 'double':
      return {
        layout: 'double',
        length,
        nulls,
        values: join(memory.array(Float64Array, length), parts, values),
      };
    case 'exact': {
      const wide = concatWide(parts as ExactVector[], length);
      return {
        layout: 'exact',
        length,
        nulls,
        values: join(memory.array(Float64Array, length), parts, values),
        wide,
      };
    }
    case 'string':
    case 'binary': {
      // Spelled out, since a spread would give the vector another shape, and loops other code.
      const { entries, codes } = concatBytes(parts as BytesVector[]);
      return { layout: first.layout, length, nulls, entries, codes };
    }
    case 'array':
    case 'map':
      return { layout: first.layout, length, nulls, ...concatLists(parts as ListVector[]) };
    case 'struct': {
      const children = first.children.map((_, i) => {
        return concat(parts.map((part) => (part as StructVector).children[i]));
      });
      return { layout: 'struct', length, nulls, children };
    }
  }
}

function join<T extends FixedVector['values']>(
  target: T,
  parts: readonly Vector[],
  arrayOf: (part: Vector) => ArrayLike<number> | null,
): T {
  let at = 0;
  for (const part of parts) {
    target.set(arrayOf(part) ?? [], at);
    at += part.length;
  }
  return target;
}

function concatWide(parts: readonly ExactVector[], length: number): BigInt64Array | null {
  if (parts.every((part) => part.wide === null)) return null;
  const wide = new BigInt64Array(2 * length);
  let at = 0;
  for (const part of parts) {
    wide.set(part.wide ?? [], at);
    at += 2 * part.length;
  }
  return wide;
}

/** Lines up runs of offsets, so that each starts where the one before it ends. */
function concatOffsets(runs: readonly Int32Array[]): Int32Array {
  const offsets = new Int32Array(totalLength(runs) - runs.length + 1);
  let at = 0;
  for (const run of runs) {
    const shift = offsets[at] - run[0];
    checkVectorBytes(run[run.length - 1] + shift);
    for (let i = 1; i < run.length; i++) offsets[++at] = run[i] + shift;
  }
  return offsets;
}

function concatLists(parts: readonly ListVector[]): Pick<ListVector, 'offsets' | 'children'> {
  const used = parts.map(({ offsets, length }) => rowRange(offsets[0], offsets[length]));
  return {
    offsets: concatOffsets(parts.map((part) => part.offsets)),
    children: parts[0].children.map((_, child) => {
      return concat(parts.map((part, i) => take(part.children[child], used[i])));
    }),
  };
}

/** Dictionaries stay dictionaries, and one that several parts share is copied once. */
function concatBytes(vectors: readonly BytesVector[]): Pick<BytesVector, 'entries' | 'codes'> {
  const parts = vectors.map(compactEntries);
  const firstCodes = new Map<Entries, number>();
  let count = 0;
  for (const { entries } of parts) {
    if (firstCodes.has(entries)) continue;
    firstCodes.set(entries, count);
    count += entryCount(entries);
  }
  const entries = concatEntries([...firstCodes.keys()]);
  const isPlain = firstCodes.size === parts.length && parts.every((part) => part.codes === null);
  if (isPlain) return { entries, codes: null };

  const codes = new Int32Array(totalLength(parts));
  let at = 0;
  for (const part of parts) {
    const shift = firstCodes.get(part.entries)!;
    const own = part.codes ?? rowRange(0, part.length);
    for (let row = 0; row < own.length; row++) codes[at++] = own[row] + shift;
  }
  return { entries, codes };
}

function concatEntries(parts: readonly Entries[]): Entries {
  const offsets = concatOffsets(parts.map((part) => part.offsets));
  const bytes = new Uint8Array(offsets[offsets.length - 1]);
  let at = 0;
  for (const part of parts) {
    const used = part.bytes.subarray(part.offsets[0], part.offsets[entryCount(part)]);
    bytes.set(used, at);
    at += used.length;
  }
  return { bytes, offsets };
}

/** Lets go of a dictionary that has more entries than the vector has rows. */
export function compactEntries(vector: BytesVector): BytesVector {
  return entryCount(vector.entries) > vector.length ? withoutCodes(vector) : vector;
}

/** The same rows, holding on to no strings but their own. */
export function compactBatch({ length, columns }: Batch): Batch {
  return { length, columns: columns.map(compact) };
}

function compact(vector: Vector): Vector {
  if ('entries' in vector) return compactEntries(vector);
  return 'children' in vector ? { ...vector, children: vector.children.map(compact) } : vector;
}

/** Short strings are copied this many bytes at once, past their end, which needs no branch. */
const STRIDE = 16;
const LONGEST_BY_STRIDES = 96;

/** The same strings with one entry a row. */
export function withoutCodes(vector: BytesVector): BytesVector {
  const { layout, length, nulls, codes, entries } = vector;
  if (codes === null) return vector;
  const starts = new Int32Array(length);
  const offsets = new Int32Array(length + 1);
  findSpans(entries.offsets, codes, starts, offsets);
  const size = sizesToOffsets(offsets, nulls);
  checkVectorBytes(size);
  const bytes = copySpans(entries.bytes, starts, offsets);
  return { layout, length, nulls, entries: { bytes, offsets }, codes: null };
}

/** Row `i`'s size goes at `i + 1`. */
function findSpans(
  offsets: Int32Array,
  codes: Int32Array,
  starts: Int32Array,
  sizes: Int32Array,
): void {
  for (let row = 0; row < starts.length; row++) {
    starts[row] = offsets[codes[row]];
    sizes[row + 1] = offsets[codes[row] + 1] - starts[row];
  }
}

/** Returns the total. */
function sizesToOffsets(sizes: Int32Array, nulls: Uint8Array | null): number {
  let total = 0;
  for (let row = 1; row < sizes.length; row++) {
    if (nulls === null || nulls[row - 1] === 0) total += sizes[row];
    sizes[row] = total;
  }
  return total;
}

function copySpans(bytes: Uint8Array, starts: Int32Array, offsets: Int32Array): Uint8Array {
  const copy = new Uint8Array(offsets[starts.length] + STRIDE);
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const target = new DataView(copy.buffer);
  const lastSafeEnd = bytes.length - STRIDE;
  for (let row = 0; row < starts.length; row++) {
    let from = starts[row];
    let to = offsets[row];
    const end = from + offsets[row + 1] - to;
    if (end > lastSafeEnd || end - from > LONGEST_BY_STRIDES) {
      copyBytes(bytes, from, end, copy, to);
      continue;
    }
    for (; from < end; from += STRIDE, to += STRIDE) {
      target.setInt32(to, source.getInt32(from, true), true);
      target.setInt32(to + 4, source.getInt32(from + 4, true), true);
      target.setInt32(to + 8, source.getInt32(from + 8, true), true);
      target.setInt32(to + 12, source.getInt32(from + 12, true), true);
    }
  }
  return copy.subarray(0, offsets[starts.length]);
}
