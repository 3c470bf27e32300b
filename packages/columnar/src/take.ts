import { FRESH_MEMORY, type Memory } from './memory';
import type { Batch, BytesVector, ListVector, Vector } from './vector';

/** Stands for a row of nulls among the rows to take. */
export const NO_ROW = -1;

export interface TakeOptions {
  /** False saves a pass over the rows, if none of them can be `NO_ROW`. */
  readonly mayHaveNoRow?: boolean;
  /** For the numbers and the codes. */
  readonly memory?: Memory;
}

/** The given rows of a vector, in the given order. Strings keep sharing their bytes. */
export function take(vector: Vector, rows: Int32Array, options: TakeOptions = {}): Vector {
  const { mayHaveNoRow = true, memory = FRESH_MEMORY } = options;
  const { length } = rows;
  const hasNulls = vector.nulls !== null || (mayHaveNoRow && hasNoRow(rows));
  const nulls = hasNulls ? takeNulls(vector.nulls, rows) : null;
  switch (vector.layout) {
    case 'boolean':
      return { layout: 'boolean', length, nulls, values: takeBytes(vector.values, rows) };
    case 'int':
      return { layout: 'int', length, nulls, values: takeInts(vector.values, rows, memory) };
    case 'double':
      return { layout: 'double', length, nulls, values: takeDoubles(vector.values, rows, memory) };
    case 'exact': {
      const values = takeDoubles(vector.values, rows, memory);
      return {
        layout: 'exact',
        length,
        nulls,
        values,
        wide: vector.wide && takeWide(vector.wide, rows),
      };
    }
    case 'string':
    case 'binary':
      return takeEntries(vector, rows, nulls, memory);
    case 'array':
    case 'map':
      return takeLists(vector, rows, nulls);
    case 'struct':
      return {
        layout: 'struct',
        length,
        nulls,
        children: vector.children.map((child) => take(child, rows, options)),
      };
  }
}

export function takeBatch(batch: Batch, rows: Int32Array, given: TakeOptions = {}): Batch {
  const options = { ...given, mayHaveNoRow: given.mayHaveNoRow ?? hasNoRow(rows) };
  return {
    length: rows.length,
    columns: batch.columns.map((column) => take(column, rows, options)),
  };
}

/** The row numbers from `start` up to, but not including, `end`. */
export function rowRange(start: number, end: number): Int32Array {
  const rows = new Int32Array(end - start);
  for (let i = 0; i < rows.length; i++) rows[i] = start + i;
  return rows;
}

/** Some neighbouring rows. Numbers and strings go on sharing their memory. */
export function sliceVector(vector: Vector, start: number, end: number): Vector {
  if (start === 0 && end === vector.length) return vector;
  const length = end - start;
  const nulls = vector.nulls && vector.nulls.subarray(start, end);
  switch (vector.layout) {
    case 'boolean':
    case 'int':
    case 'double':
      return {
        layout: vector.layout,
        length,
        nulls,
        values: vector.values.subarray(start, end),
      } as Vector;
    case 'exact': {
      const wide = vector.wide && vector.wide.subarray(2 * start, 2 * end);
      return { layout: 'exact', length, nulls, values: vector.values.subarray(start, end), wide };
    }
    case 'string':
    case 'binary': {
      const codes = vector.codes?.subarray(start, end) ?? rowRange(start, end);
      return { layout: vector.layout, length, nulls, entries: vector.entries, codes };
    }
    default:
      return take(vector, rowRange(start, end));
  }
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  const stop = Math.min(end, batch.length);
  return {
    length: stop - start,
    columns: batch.columns.map((column) => sliceVector(column, start, stop)),
  };
}

/** Several times as fast as `includes`. */
function hasNoRow(rows: Int32Array): boolean {
  for (let i = 0; i < rows.length; i++) if (rows[i] < 0) return true;
  return false;
}

function takeNulls(nulls: Uint8Array | null, rows: Int32Array): Uint8Array {
  const taken = new Uint8Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (row < 0) taken[i] = 1;
    else if (nulls !== null) taken[i] = nulls[row];
  }
  return taken;
}

// One loop for each kind of array: a shared one would be polymorphic, and several times slower.
// Node 20 checks each array again in every turn of a loop, so the hottest take four rows a turn.

function takeBytes(values: Uint8Array, rows: Int32Array): Uint8Array {
  const taken = new Uint8Array(rows.length);
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) taken[i] = values[rows[i]];
  return taken;
}

function takeInts(values: Int32Array, rows: Int32Array, memory: Memory): Int32Array {
  const taken = memory.array(Int32Array, rows.length);
  let i = 0;
  for (; i + 4 <= rows.length; i += 4) {
    if ((rows[i] | rows[i + 1] | rows[i + 2] | rows[i + 3]) < 0) break;
    taken[i] = values[rows[i]];
    taken[i + 1] = values[rows[i + 1]];
    taken[i + 2] = values[rows[i + 2]];
    taken[i + 3] = values[rows[i + 3]];
  }
  for (; i < rows.length; i++) taken[i] = rows[i] >= 0 ? values[rows[i]] : 0;
  return taken;
}

function takeDoubles(values: Float64Array, rows: Int32Array, memory: Memory): Float64Array {
  const taken = memory.array(Float64Array, rows.length);
  let i = 0;
  for (; i + 4 <= rows.length; i += 4) {
    if ((rows[i] | rows[i + 1] | rows[i + 2] | rows[i + 3]) < 0) break;
    taken[i] = values[rows[i]];
    taken[i + 1] = values[rows[i + 1]];
    taken[i + 2] = values[rows[i + 2]];
    taken[i + 3] = values[rows[i + 3]];
  }
  for (; i < rows.length; i++) taken[i] = rows[i] >= 0 ? values[rows[i]] : 0;
  return taken;
}

function takeWide(words: BigInt64Array, rows: Int32Array): BigInt64Array {
  const taken = new BigInt64Array(2 * rows.length);
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] < 0) continue;
    taken[2 * i] = words[2 * rows[i]];
    taken[2 * i + 1] = words[2 * rows[i] + 1];
  }
  return taken;
}

function takeEntries(
  vector: BytesVector,
  rows: Int32Array,
  nulls: Uint8Array | null,
  memory: Memory,
): Vector {
  // A null row's code is 0, so there has to be an entry 0.
  const hasEntries = vector.entries.offsets.length > 1;
  const entries = hasEntries
    ? vector.entries
    : { bytes: new Uint8Array(0), offsets: new Int32Array(2) };
  const codes =
    vector.codes === null ? rowsAsCodes(rows, memory) : takeInts(vector.codes, rows, memory);
  return { layout: vector.layout, length: rows.length, nulls, entries, codes };
}

function rowsAsCodes(rows: Int32Array, memory: Memory): Int32Array {
  const codes = memory.array(Int32Array, rows.length);
  for (let i = 0; i < rows.length; i++) codes[i] = Math.max(rows[i], 0);
  return codes;
}

function takeLists(vector: ListVector, rows: Int32Array, nulls: Uint8Array | null): Vector {
  const source = vector.offsets;
  const offsets = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => {
    offsets[i + 1] = offsets[i] + (row < 0 ? 0 : source[row + 1] - source[row]);
  });
  const elements = new Int32Array(offsets[rows.length]);
  rows.forEach((row, i) => {
    for (let at = offsets[i]; at < offsets[i + 1]; at++)
      elements[at] = source[row] + at - offsets[i];
  });
  const children = vector.children.map((child) => take(child, elements));
  return { layout: vector.layout, length: rows.length, nulls, offsets, children };
}
