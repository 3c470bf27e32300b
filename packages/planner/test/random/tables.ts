import { Random } from './random';

export const SCHEMA = 'a INT, b INT, c BIGINT, s STRING';
export const WORDS = ['', 'ash', 'elm', 'oak'];

export interface Row {
  a: number | null;
  b: number | null;
  c: number | null;
  s: string | null;
}

/** Few values, so that keys repeat and match, and many nulls. */
function rows(count: number, nullPercent: number): Row[] {
  const random = new Random(count);
  const orNull = <T>(value: T) => (random.chance(nullPercent) ? null : value);
  return Array.from({ length: count }, () => ({
    a: orNull(random.below(4)),
    b: orNull(random.below(6) - 1),
    c: orNull(random.below(5)),
    s: orNull(random.pick(...WORDS)),
  }));
}

export const TABLES = new Map([
  ['big', rows(14, 15)],
  ['sparse', rows(8, 40)],
  ['dense', rows(6, 0)],
  ['small', rows(3, 20)],
  ['blank', rows(0, 0)],
]);
