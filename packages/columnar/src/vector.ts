import { BIGINT, INT, type DataType } from './types';
import { decodeUtf8 } from './utf8';
import { isSafe, type Exact, type Value } from './values';

/** Some rows, column by column. Batches and their vectors are shared, and never changed. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Vector[];
  /**
   * Lets the producer reuse the batch's memory, but for its strings' entries. Only a consumer that
   * has kept and passed on none of the vectors may call it, once; none has to.
   */
  readonly release?: () => void;
}

/** The number of rows that producers of batches aim for. */
export const BATCH_ROWS = 65_536;

/** One column's values, in typed arrays only, so that threads can share it. */
export type Vector = FixedVector | BytesVector | ListVector | StructVector;
export type FixedVector = BooleanVector | IntVector | DoubleVector | ExactVector;
export type Layout = Vector['layout'];

interface Nullable {
  readonly length: number;
  /** 1 for each null row, whose slot holds any valid value. May be absent if there is none. */
  readonly nulls: Uint8Array | null;
}

export interface BooleanVector extends Nullable {
  readonly layout: 'boolean';
  readonly values: Uint8Array;
}

export interface IntVector extends Nullable {
  readonly layout: 'int';
  readonly values: Int32Array;
}

export interface DoubleVector extends Nullable {
  readonly layout: 'double';
  readonly values: Float64Array;
}

/** Integers of up to 128 bits. */
export interface ExactVector extends Nullable {
  readonly layout: 'exact';
  /** Each value's nearest double, which is the value itself when it is safe. */
  readonly values: Float64Array;
  /** Low and high words, two a row, valid for unsafe values only. May be absent if there is none. */
  readonly wide: BigInt64Array | null;
}

/** Byte strings, end to end. Entry `i` runs from `offsets[i]` to `offsets[i + 1]`. */
export interface Entries {
  /** A plain `Uint8Array`: a `Buffer` here would make every kernel polymorphic. */
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
}

export interface BytesVector extends Nullable {
  readonly layout: 'string' | 'binary';
  readonly entries: Entries;
  /**
   * Each row's entry; without codes, row `i` is entry `i`. This is dictionary encoding, but entries
   * may repeat or go unused, so filters and joins select strings without copying their bytes.
   */
  readonly codes: Int32Array | null;
}

/** Arrays have one child, the elements. Maps have two, the keys and the values. */
export interface ListVector extends Nullable {
  readonly layout: 'array' | 'map';
  readonly offsets: Int32Array;
  readonly children: readonly Vector[];
}

export interface StructVector extends Nullable {
  readonly layout: 'struct';
  readonly children: readonly Vector[];
}

const LAYOUTS: Record<DataType['kind'], Layout> = {
  void: 'boolean',
  boolean: 'boolean',
  tinyint: 'int',
  smallint: 'int',
  int: 'int',
  date: 'int',
  yearMonth: 'int',
  float: 'double',
  double: 'double',
  bigint: 'exact',
  decimal: 'exact',
  timestamp: 'exact',
  timestamp_ntz: 'exact',
  dayTime: 'exact',
  string: 'string',
  binary: 'binary',
  array: 'array',
  map: 'map',
  struct: 'struct',
  interval: 'struct',
};

export function layoutOf(type: DataType): Layout {
  return LAYOUTS[type.kind];
}

/** The types of a vector's children. */
export function childTypes(type: DataType): DataType[] {
  switch (type.kind) {
    case 'array':
      return [type.element];
    case 'map':
      return [type.key, type.value];
    case 'struct':
      return type.fields.map((field) => field.type);
    case 'interval':
      return [INT, INT, BIGINT];
    default:
      return [];
  }
}

export function entryCount(entries: Entries): number {
  return entries.offsets.length - 1;
}

export function exactAt(vector: Pick<ExactVector, 'values' | 'wide'>, row: number): Exact {
  const { values, wide } = vector;
  if (wide === null || isSafe(values[row])) return values[row];
  return (wide[2 * row + 1] << 64n) | BigInt.asUintN(64, wide[2 * row]);
}

/** Stores an unsafe integer in the `wide` words of an exact vector that is being built. */
export function writeWide(wide: BigInt64Array, row: number, value: bigint): void {
  wide[2 * row] = value;
  wide[2 * row + 1] = value >> 64n;
}

/** Reads any vector, slowly. Hot loops read the typed arrays themselves. */
export function valueAt(vector: Vector, row: number): Value {
  if (vector.nulls !== null && vector.nulls[row] !== 0) return null;
  switch (vector.layout) {
    case 'boolean':
      return vector.values[row] !== 0;
    case 'int':
    case 'double':
      return vector.values[row];
    case 'exact':
      return exactAt(vector, row);
    case 'string':
    case 'binary': {
      const { bytes, offsets } = vector.entries;
      const entry = vector.codes === null ? row : vector.codes[row];
      if (vector.layout === 'binary') return bytes.subarray(offsets[entry], offsets[entry + 1]);
      return decodeUtf8(bytes, offsets[entry], offsets[entry + 1]);
    }
    case 'array':
    case 'map': {
      const [start, end] = [vector.offsets[row], vector.offsets[row + 1]];
      const first = valuesOf(vector.children[0], start, end);
      if (vector.layout === 'array') return first;
      return { keys: first, values: valuesOf(vector.children[1], start, end) };
    }
    case 'struct':
      return vector.children.map((child) => valueAt(child, row));
  }
}

export function valuesOf(vector: Vector, start = 0, end = vector.length): Value[] {
  const values: Value[] = [];
  for (let row = start; row < end; row++) values.push(valueAt(vector, row));
  return values;
}

export function rowsOf(batch: Batch): Value[][] {
  return Array.from({ length: batch.length }, (_, row) => {
    return batch.columns.map((column) => valueAt(column, row));
  });
}
