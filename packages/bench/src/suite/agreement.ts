import type { Cell, Rows } from './protocol';

/** Spark rounds a decimal quotient to 6 places or more, where others give a double. A query may add a few. */
const ROUNDING = 4 * 5e-7;
/** Sums of doubles in another order differ in their last digits. */
const RELATIVE_ERROR = 1e-10;

/** Engines give a decimal quotient different numbers of places, and then agree only in the fewer. */
function sameText(a: string, b: string): boolean {
  const [aPlaces, bPlaces] = [a, b].map((text) => /^-?\d+\.(\d+)$/.exec(text)?.[1].length ?? 0);
  if (aPlaces === bPlaces) return a === b;
  return Math.abs(Number(a) - Number(b)) < 10 ** -Math.max(2, Math.min(aPlaces, bPlaces));
}

function sameCell(a: Cell, b: Cell): boolean {
  if (a === null || b === null) return a === b;
  if (typeof a === 'string' && typeof b === 'string') return sameText(a, b);
  return Math.abs(Number(a) - Number(b)) <= ROUNDING + RELATIVE_ERROR * Math.abs(Number(b));
}

function sameRow(a: Cell[], b: Cell[]): boolean {
  return a.length === b.length && a.every((cell, i) => sameCell(cell, b[i]));
}

function sortedAsText(rows: Rows): Cell[][] {
  return rows.toSorted((a, b) => Number(String(a) > String(b)) - Number(String(a) < String(b)));
}

/**
 * Says how two answers differ, if they do. Rows may come in another order, since ties in an ORDER BY
 * may. Integers, and decimals of one scale, must be equal.
 */
export function differenceBetween(ours: Rows, theirs: Rows): string | undefined {
  if (ours.length !== theirs.length) return `${ours.length} rows against ${theirs.length}`;
  // In nearly the same order, each row's match is found at once.
  const unmatched = sortedAsText(theirs).reverse();
  for (const row of sortedAsText(ours)) {
    const index = unmatched.findLastIndex((other) => sameRow(row, other));
    if (index < 0) return `only Firesteel has the row ${JSON.stringify(row)}`;
    unmatched.splice(index, 1);
  }
  return undefined;
}
