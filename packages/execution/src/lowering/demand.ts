/** What the nodes above a plan need of it. A plan may always give more. */
import type { Column } from '@firesteel/planner';
import type { SharedTable } from '../joins/shared';
import type { KeySet } from '../joins/key-set';
import { withTable, type Flow } from './flow';

/** A join above will drop every row whose `column` is not among these keys. */
export interface KeyFilter {
  readonly column: Column;
  readonly keys: Omit<KeySet, 'words'>;
  readonly table: SharedTable;
}

export interface Demand {
  readonly filters: readonly KeyFilter[];
  /** Only this many of the first rows are read. */
  readonly rows?: number;
}

export const EVERYTHING: Demand = { filters: [] };

/** The filters that can be stated over other columns, which `translate` gives. */
export function translateFilters(
  filters: readonly KeyFilter[],
  translate: (column: Column) => Column | undefined,
): KeyFilter[] {
  return filters.flatMap((filter) => {
    const column = translate(filter.column);
    return column ? [{ ...filter, column }] : [];
  });
}

export function applyFilters(flow: Flow, filters: readonly KeyFilter[]): Flow {
  return filters.reduce((filtered, { column, table }) => {
    return withTable(filtered, table, (position) => ({
      kind: 'keyFilter',
      column,
      table: position,
    }));
  }, flow);
}
