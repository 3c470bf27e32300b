/**
 * V8 stores an array as small integers, doubles or any values, and remembers at each place in the
 * code the widest kind made there. A function that has met a wider kind than its own arrays have
 * converts every one of them from then on, which made `reduceByKey` over `[sum, count]` a third
 * slower. So each kind is made at a place of its own here, though the lines look the same.
 */

function isSmallInteger(value: unknown): boolean {
  return typeof value === 'number' && (value | 0) === value && !Object.is(value, -0);
}

export function pairOf(first: unknown, second: unknown): unknown[] {
  if (typeof first !== 'number' || typeof second !== 'number') return [first, second];
  if (isSmallInteger(first) && isSmallInteger(second)) return [first | 0, second | 0];
  return [first, second];
}

/** The same items, in the narrowest kind of array that holds them. */
export function narrowed(items: unknown[]): unknown[] {
  if (!items.every((item) => typeof item === 'number')) return items;
  if (items.every(isSmallInteger)) {
    const integers: number[] = [];
    for (const item of items) integers.push(item | 0);
    return integers;
  }
  const doubles: number[] = [];
  for (const item of items) doubles.push(item);
  return doubles;
}
