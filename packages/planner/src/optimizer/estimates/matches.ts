/** How many pairs of rows agree in the keys of a join. */
import type { Profile } from './profiles';

export type KeyProfiles = readonly [left: Profile, right: Profile];

/** Keys that compare the same two tables. */
interface CompoundKey {
  readonly sides: KeyProfiles;
  values: number;
}

export function countMatches(
  leftRows: number,
  rightRows: number,
  keys: readonly KeyProfiles[],
): number {
  const compounds: CompoundKey[] = [];
  for (const sides of keys) {
    const [left, right] = sides;
    const values = countValues(left, leftRows, right, rightRows);
    const compound = compounds.find((each) => {
      return each.sides[0].source === left.source && each.sides[1].source === right.source;
    });
    if (compound) {
      // Together the columns are at best the primary key of the smaller table.
      const product = Math.min(compound.values * values, left.sourceRows, right.sourceRows);
      compound.values = Math.max(compound.values, values, product);
    } else {
      compounds.push({ sides, values });
    }
  }
  // Further keys are seldom independent of the first, so each counts for less than the one before.
  return compounds
    .map((compound) => compound.values)
    .sort((a, b) => b - a)
    .reduce((pairs, values, i) => pairs / values ** (0.5 ** i), leftRows * rightRows);
}

/** The number of values that the two sides of a key are drawn from. */
function countValues(left: Profile, leftRows: number, right: Profile, rightRows: number): number {
  const shared = Math.min(left.distinct, right.distinct) * Math.max(left.kept, right.kept);
  // Knowing no better, take one side for a foreign key, which has no values that the other lacks.
  if (left.isGuess || right.isGuess || haveSameRange(left, right)) return Math.max(1, shared);
  return Math.max(1, shared, spreadOf(left, leftRows), spreadOf(right, rightRows));
}

/**
 * The values that a filtered side ranges over. A query mostly picks those that the other side has,
 * such as the years with sales in a calendar, but not only those.
 */
function spreadOf({ distinct, kept }: Profile, rows: number): number {
  const all = distinct * kept;
  return rows >= all ? all : rows ** 0.75 * all ** 0.25;
}

function haveSameRange({ range: a }: Profile, { range: b }: Profile): boolean {
  return a !== undefined && a.min === b?.min && a.max === b.max;
}
