import { SparkError } from '@firesteel/base';
import type { ColumnAtNode, SortKeyNode } from '@firesteel/planner';
import { expectOptions, spread } from '../arguments';
import { columnNode, isColumn } from '../column/expression';
import { isRecord } from '../values/inference';

/** The last argument of `orderBy`. */
export interface SortOptions {
  /** For all the keys, or for each. */
  readonly ascending: boolean | readonly boolean[];
}

/** The column at a position, counted from 1. */
export function positionNode(position: number): ColumnAtNode {
  if (Number.isInteger(position) && position > 0) return { kind: 'columnAt', index: position - 1 };
  throw new SparkError(
    position === 0 ? 'ZERO_INDEX' : 'INDEX_NOT_POSITIVE',
    `Columns are counted from 1, so there is no column ${position}.`,
  );
}

/** A name, a Column, or a position, which is negative for a descending order. */
export function sortKey(key: unknown, isAscending = true): SortKeyNode {
  if (typeof key === 'number') {
    const descending = key < 0 || !isAscending;
    return { expression: positionNode(Math.abs(key)), descending, nullsFirst: !descending };
  }
  const expression = isColumn(key) ? key.node : columnNode(key);
  if (!isAscending) return { expression, descending: true, nullsFirst: false };
  return { expression, descending: false, nullsFirst: true, ...(isColumn(key) && key.direction) };
}

export function sortKeys(method: string, args: readonly unknown[]): SortKeyNode[] {
  const hasOptions = isRecord(args.at(-1)) && !isColumn(args.at(-1));
  const options = hasOptions ? (args.at(-1) as SortOptions) : undefined;
  const { ascending = true } = expectOptions(method, options, ['ascending']);
  const keys = spread(hasOptions ? args.slice(0, -1) : args);
  const directions = Array.isArray(ascending) ? ascending : keys.map(() => ascending);
  if (keys.length === 0)
    throw new SparkError('CANNOT_BE_EMPTY', `Give ${method}() at least one column.`);
  if (directions.length !== keys.length) {
    const reason = `\`ascending\` has ${directions.length} values for ${keys.length} columns.`;
    throw new SparkError('LENGTH_SHOULD_BE_THE_SAME', reason);
  }
  return keys.map((key, i) => sortKey(key, Boolean(directions[i])));
}
