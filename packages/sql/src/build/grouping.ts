import type { SourcePosition } from '@firesteel/base';
import type { ExpressionNode, GroupByNode } from '@firesteel/planner';
import { syntaxError } from '../errors';
import { limitError, LIMITS } from '../limits';
import { asOrdinal } from './literals';

export type GroupingSet = readonly ExpressionNode[];

/** A rollup is every prefix of its items, and a cube is every subset. */
export function expand(
  word: 'ROLLUP' | 'CUBE',
  items: GroupingSet[],
  position: SourcePosition,
): GroupingSet[] {
  if (items.length >= LIMITS.groupingSets) throw limitError('groupingSets', position);
  if (items.some((item) => item.length === 0)) {
    throw syntaxError(`${word} cannot hold an empty set.`, position);
  }
  if (word === 'ROLLUP') {
    return [...items.map((_, dropped) => items.slice(0, items.length - dropped).flat()), []];
  }
  const factors = items.map((item) => [item, []]);
  return product(factors, position);
}

/** Every way to take one set from each factor, which is what commas in `GROUP BY` mean. */
export function product(factors: GroupingSet[][], position: SourcePosition): GroupingSet[] {
  const count = factors.reduce((total, sets) => total * sets.length, 1);
  if (count > LIMITS.groupingSets) throw limitError('groupingSets', position);
  return factors.reduce(
    (sofar, sets) => sofar.flatMap((left) => sets.map((right) => [...left, ...right])),
    [[]],
  );
}

/** `listed` holds the keys written before `GROUPING SETS`, which fix the order of the keys. */
export function groupBySets(
  sets: GroupingSet[],
  listed: GroupingSet,
  position: SourcePosition,
): GroupByNode {
  if (sets.length > LIMITS.groupingSets) throw limitError('groupingSets', position);
  const keys = [...new Set([...listed, ...sets.flat()])];
  const indexes = new Map(keys.map((key, index) => [key, index]));
  return {
    keys: keys.map(asOrdinal),
    sets: sets.map((set) => set.map((key) => indexes.get(key)!)),
    position,
  };
}
