import type { Rows } from './engines';

/** Spark's rules round a decimal quotient to 6 places or more, where DuckDB gives a double. */
const ROUNDING = 5.1e-7;
const RELATIVE_ERROR = 1e-12;

function asText(cell: unknown): string {
  return cell instanceof Date ? cell.toISOString().slice(0, 10) : String(cell);
}

function sameCell(ours: unknown, theirs: unknown): boolean {
  if (asText(ours) === asText(theirs)) return true;
  if (typeof theirs !== 'number' || ours === null) return false;
  return Math.abs(Number(asText(ours)) - theirs) <= ROUNDING + RELATIVE_ERROR * Math.abs(theirs);
}

function sameRow(ours: unknown[], theirs: unknown[]): boolean {
  return ours.length === theirs.length && ours.every((cell, i) => sameCell(cell, theirs[i]));
}

/**
 * Says how two answers differ, if they do. Rows may come in another order, since ties in an ORDER BY
 * may. Only DuckDB's doubles are compared with a tolerance: integers and decimals must be equal.
 */
export function differenceBetween(ours: Rows, theirs: Rows): string | undefined {
  if (ours.length !== theirs.length) return `${ours.length} rows against DuckDB's ${theirs.length}`;
  const unmatched = [...theirs];
  for (const row of ours) {
    const index = unmatched.findIndex((other) => sameRow(row, other));
    if (index < 0) return `DuckDB has no row [${row.map(asText).join(', ')}]`;
    unmatched.splice(index, 1);
  }
  return undefined;
}
