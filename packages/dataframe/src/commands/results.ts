import { BOOLEAN, INT, STRING, type DataType } from '@firesteel/columnar';
import type { LiteralNode, QueryNode } from '@firesteel/planner';

export type Cell = string | boolean | null;

export function withoutRows(input: QueryNode): QueryNode {
  return { kind: 'limit', input, limit: { kind: 'literal', type: INT, value: 0 } };
}

/** No columns and no rows. */
export const NO_RESULT = withoutRows({ kind: 'oneRow' });

/** Constant rows. Columns hold text, but for those whose names start with `is`. */
export function resultOf(columns: readonly string[], rows: readonly Cell[][]): QueryNode {
  const typeOf = (name: string): DataType => (/^is[A-Z]/.test(name) ? BOOLEAN : STRING);
  const literals = (row: readonly Cell[]): LiteralNode[] =>
    columns.map((name, index) => ({
      kind: 'literal',
      type: typeOf(name),
      value: row[index] ?? null,
    }));
  if (rows.length > 0) return { kind: 'values', columns, rows: rows.map(literals) };
  return withoutRows({ kind: 'values', columns, rows: [literals([])] });
}
