/** Comparing rows by keys that are columns of their batch. */
import {
  comparatorFor,
  compareBytes,
  compareDoubles,
  exactAt,
  valueAt,
  type Batch,
  type BytesVector,
  type DataType,
  type DoubleVector,
  type ExactVector,
  type IntVector,
  type Vector,
} from '@firesteel/columnar';

export interface OrderKey {
  /** The position of the key among the batch's columns. */
  readonly index: number;
  readonly type: DataType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Compares a row of one batch with a row of another. */
export type RowComparator = (left: number, right: number) => number;

export function rowComparator(
  keys: readonly OrderKey[],
  left: Batch,
  right: Batch = left,
): RowComparator {
  const comparators = keys.map((key) =>
    keyComparator(key, left.columns[key.index], right.columns[key.index]),
  );
  if (comparators.length === 1) return comparators[0];
  return (i, j) => {
    for (const compare of comparators) {
      const order = compare(i, j);
      if (order !== 0) return order;
    }
    return 0;
  };
}

function keyComparator(
  { type, descending, nullsFirst }: OrderKey,
  left: Vector,
  right: Vector,
): RowComparator {
  const ascending = valueComparator(type, left, right);
  const compare: RowComparator = descending ? (i, j) => -ascending(i, j) : ascending;
  if (left.nulls === null && right.nulls === null) return compare;
  const nullOrder = nullsFirst ? -1 : 1;
  return (i, j) => {
    const leftIsNull = left.nulls?.[i] ?? 0;
    const rightIsNull = right.nulls?.[j] ?? 0;
    return leftIsNull === 0 && rightIsNull === 0
      ? compare(i, j)
      : nullOrder * (leftIsNull - rightIsNull);
  };
}

function valueComparator(type: DataType, left: Vector, right: Vector): RowComparator {
  switch (left.layout) {
    case 'int': {
      const [a, b] = [left.values, (right as IntVector).values];
      return (i, j) => a[i] - b[j];
    }
    case 'double': {
      const [a, b] = [left.values, (right as DoubleVector).values];
      return (i, j) => compareDoubles(a[i], b[j]);
    }
    case 'exact':
      return exactComparator(left, right as ExactVector);
    case 'string':
    case 'binary':
      return bytesComparator(left, right as BytesVector);
    default: {
      const compare = comparatorFor(type);
      return (i, j) => compare(valueAt(left, i), valueAt(right, j));
    }
  }
}

function exactComparator(left: ExactVector, right: ExactVector): RowComparator {
  return (i, j) => {
    const [a, b] = [exactAt(left, i), exactAt(right, j)];
    return Number(a > b) - Number(a < b);
  };
}

function bytesComparator(left: BytesVector, right: BytesVector): RowComparator {
  const [a, b] = [left.entries, right.entries];
  return (i, j) => {
    const x = left.codes === null ? i : left.codes[i];
    const y = right.codes === null ? j : right.codes[j];
    if (x === y && a === b) return 0;
    return compareBytes(
      a.bytes,
      a.offsets[x],
      a.offsets[x + 1],
      b.bytes,
      b.offsets[y],
      b.offsets[y + 1],
    );
  };
}
