/** What footers say of their values: to estimate sizes, and to skip row groups. */
import {
  comparatorFor,
  decodeUtf8,
  isFloating,
  toExact,
  type DataType,
  type Value,
} from '@firesteel/columnar';
import type { ColumnStatistics, FieldBound, FieldTest } from '@firesteel/planner';
import type { Statistics } from 'hyparquet';
import { mayHold } from '../files/bounds';
import type { ParquetLeaf, ParquetNode } from './schema';

/** hyparquet gives a decimal's bounds as doubles, from which this many digits can be had back. */
const RECOVERABLE = 1e14;

function boundOf(leaf: ParquetLeaf, stored: Statistics['min']): Value | undefined {
  const { type, physical, perSecond = 1e6 } = leaf;
  if (stored instanceof Uint8Array) {
    return type.kind === 'string' && physical === 'BYTE_ARRAY' ? decodeUtf8(stored) : undefined;
  }
  if (type.kind === 'decimal') {
    if (typeof stored !== 'number' || !leaf.hasScaledBounds) return undefined;
    const unscaled = Math.round(stored * 10 ** type.scale);
    return Math.abs(unscaled) < RECOVERABLE ? unscaled + 0 : undefined;
  }
  if (typeof stored === 'bigint') {
    return perSecond > 1e6 ? undefined : toExact(stored * BigInt(1e6 / perSecond));
  }
  const isPlain =
    typeof stored === 'boolean' || (typeof stored === 'number' && !Number.isNaN(stored));
  return isPlain ? stored : undefined;
}

export function chunkStatistics(
  node: ParquetNode,
  stored: Statistics | undefined,
): ColumnStatistics {
  if (!stored || node.role !== 'leaf' || node.repetition === 'REPEATED') return {};
  // The older fields were ordered as signed numbers, which is wrong for any other type.
  const trustsOld = !node.unsigned && !node.physical.endsWith('BYTE_ARRAY');
  return {
    min: boundOf(node, stored.min_value ?? (trustsOld ? stored.min : undefined)),
    max: boundOf(node, stored.max_value ?? (trustsOld ? stored.max : undefined)),
    nulls: stored.null_count === undefined ? undefined : Number(stored.null_count),
  };
}

/** Whether a chunk may hold a value within a bound. */
export function chunkMayHold(
  type: DataType,
  { min, max }: ColumnStatistics,
  bound: FieldBound,
): boolean {
  // NaN is the greatest number in SQL, and writers leave it out of the maximum.
  return mayHold(type, min, isFloating(type) ? undefined : max, bound);
}

/** Whether a chunk of this many rows may hold a value that passes a test. */
export function chunkMayPass(
  type: DataType,
  statistics: ColumnStatistics,
  rows: number,
  { field, operator, values }: FieldTest,
): boolean {
  if (operator !== 'in') return statistics.nulls !== (operator === 'isNull' ? 0 : rows);
  return values.some((value) => chunkMayHold(type, statistics, { field, operator: '=', value }));
}

/** The statistics of all the chunks of a column together. */
export function mergeStatistics(
  type: DataType,
  chunks: readonly ColumnStatistics[],
): ColumnStatistics {
  const compare = comparatorFor(type);
  const extreme = (values: (Value | undefined)[], sign: number): Value | undefined => {
    const known = values.filter((value) => value !== undefined);
    return known.length === 0
      ? undefined
      : known.reduce((a, b) => (sign * compare(a, b) >= 0 ? a : b));
  };
  const hasNullCounts = chunks.every(({ nulls }) => nulls !== undefined);
  return {
    min: extreme(
      chunks.map(({ min }) => min),
      -1,
    ),
    max: extreme(
      chunks.map(({ max }) => max),
      1,
    ),
    nulls: hasNullCounts ? chunks.reduce((sum, { nulls }) => sum + nulls!, 0) : undefined,
  };
}
