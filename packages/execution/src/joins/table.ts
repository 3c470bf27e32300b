import {
  batchOf,
  decodeBatches,
  encodeBatches,
  INT,
  NO_ROW,
  type Batch,
  type IntVector,
  type Vector,
} from '@firesteel/columnar';
import { asIntegerKeys, type IntegerKeys } from './integer-range';
import { packInts, packNumbers, unpackInts, unpackNumbers } from '../pipeline/packing';
import type { TableLayout } from '../pipeline/spec';
import type { Pile } from '../spill/pile';

/** One side of a join, with its rows chained by key. It is all typed arrays, so threads share it. */
export interface JoinTable {
  readonly rows: Batch;
  /** The first row of each chain, or `NO_ROW`. */
  readonly heads: Int32Array;
  /** The row after each in its chain, or `NO_ROW`. Chains keep the order of the rows. */
  readonly links: Int32Array;
  /** No chain has two rows, so `links` is empty, and a probe is spared a cache miss. */
  readonly isUnique: boolean;
  /** A dense table has the chain of `key` at `key - min`, and only equal keys in it. */
  readonly isDense: boolean;
  readonly min: number;
  /** Any other has it at `hash >>> shift`. */
  readonly shift: number;
  readonly hasNullKey: boolean;
  /** In a full join, 1 for each row that found a match. */
  readonly matched?: Uint8Array;
}

/** A dense table may have this many chains for each row, or `SMALL_RANGE` in all. */
const MAX_SPARSENESS = 8;
const SMALL_RANGE = 2 ** 18;

/** The most that the chains take for each row, with what is needed to make them. */
const CHAIN_BYTES = 48;

/** The memory that it takes to build a table from rows of this size. */
export function bytesToBuild({ rows, bytes }: { rows: number; bytes: number }): number {
  return 2 * bytes + CHAIN_BYTES * rows;
}

/** Empties the pile, which has the layout's columns, and then the hash of its keys. */
export function buildJoinTable(layout: TableLayout, pile: Pile): JoinTable {
  const types = [...layout.columns.map(({ type }) => type), INT];
  const hashed = pile.rows > 0 ? pile.drain() : batchOf(types, []);
  const rows = { length: hashed.length, columns: hashed.columns.slice(0, -1) };
  const strictKeys = layout.keys
    .filter((key) => key.operator !== '<=>')
    .map((key) => rows.columns[layout.columns.findIndex(({ id }) => id === key.column.id)]);
  const skipped = rowsWithNull(strictKeys, rows.length);
  const hasNullKey = skipped?.includes(1) ?? false;

  const integers =
    layout.keys.length === 1 && strictKeys.length === 1 && asIntegerKeys(strictKeys[0]);
  if (
    integers &&
    integers.max - integers.min < Math.max(SMALL_RANGE, MAX_SPARSENESS * rows.length)
  ) {
    const chains = chain(offsetsFromMin(integers), integers.max - integers.min + 1, skipped);
    return { rows, ...chains, isDense: true, min: integers.min, shift: 0, hasNullKey };
  }
  const bits = Math.ceil(Math.log2(rows.length + 1)) + 1;
  const shift = 32 - bits;
  const buckets = bucketsOf((hashed.columns.at(-1) as IntVector).values, shift);
  return { rows, ...chain(buckets, 2 ** bits, skipped), isDense: false, min: 0, shift, hasNullKey };
}

function rowsWithNull(keys: readonly Vector[], length: number): Uint8Array | null {
  const masks = keys.flatMap(({ nulls }) => (nulls === null ? [] : [nulls]));
  if (masks.length <= 1) return masks[0] ?? null;
  return Uint8Array.from({ length }, (_, row) => Number(masks.some((mask) => mask[row] !== 0)));
}

function bucketsOf(hashes: Int32Array, shift: number): Int32Array {
  const buckets = new Int32Array(hashes.length);
  for (let row = 0; row < hashes.length; row++) buckets[row] = hashes[row] >>> shift;
  return buckets;
}

function offsetsFromMin({ values, min }: IntegerKeys): Int32Array {
  const offsets = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) offsets[row] = values[row] - min;
  return offsets;
}

function chain(
  buckets: Int32Array,
  count: number,
  skipped: Uint8Array | null,
): Pick<JoinTable, 'heads' | 'links' | 'isUnique'> {
  const heads = new Int32Array(count).fill(NO_ROW);
  const links = new Int32Array(buckets.length);
  let isUnique = true;
  for (let row = buckets.length - 1; row >= 0; row--) {
    if (skipped !== null && skipped[row] !== 0) continue;
    links[row] = heads[buckets[row]];
    if (links[row] !== NO_ROW) isUnique = false;
    heads[buckets[row]] = row;
  }
  return { heads, links: isUnique ? new Int32Array(0) : links, isUnique };
}

export function encodeJoinTable(table: JoinTable): Uint8Array {
  const numbers = packNumbers([
    Number(table.isDense),
    table.min,
    table.shift,
    Number(table.hasNullKey),
  ]);
  return encodeBatches([table.rows, packInts(table.heads), packInts(table.links), numbers]);
}

export function decodeJoinTable(bytes: Uint8Array): JoinTable {
  const [rows, heads, links, numbers] = decodeBatches(bytes);
  const [isDense, min, shift, hasNullKey] = unpackNumbers(numbers);
  return {
    rows,
    heads: unpackInts(heads),
    links: unpackInts(links),
    isUnique: links.length === 0,
    isDense: isDense === 1,
    min,
    shift,
    hasNullKey: hasNullKey === 1,
  };
}
