import { portable } from '@firesteel/closure';
import { KeyTable } from '../keys/key-table';
import type { Lineage } from '../lineage/lineage';
import { narrow } from '../lineage/primitives';
import { forEach, fromPromise, mapCursor } from '../task/cursor';
import type { Operator } from '../task/program';
import { asPair, step, watched, type Pair } from './calls';
import { keyed, placed, type Partitioning } from './partitioning';
import { flatMapping, pairWith } from './records';

/** Grouping, and what is made from it: joins and set operations. */

type Group = [key: unknown, sides: unknown[][]];

/** For each key, an array of its values from each input. */
const groupInputs = portable(
  'rdd.cogroup',
  (): Operator => (inputs, context) =>
    fromPromise(context, async () => {
      const table = new KeyTable<unknown[][]>();
      const emptySides = (): unknown[][] => inputs.map(() => []);
      for (const [side, input] of inputs.entries()) {
        const add = (record: unknown): void => {
          const pair = asPair(record);
          table.valueFor(pair[0], emptySides)[side].push(pair[1]);
        };
        await forEach(input, watched(context, add));
      }
      return table.entries();
    }),
);

export function cogroup(
  parents: readonly Lineage[],
  label: string,
  partitioning: Partitioning,
  finish?: Operator,
): Lineage {
  return keyed(parents, { label, partitioning }, (placement) => {
    const sides = parents.map((parent) => placed(parent, placement));
    const groups = narrow(sides, { label: 'group', operator: groupInputs(), keepsKeys: true });
    return finish ? narrow([groups], { label: 'emit', operator: finish, keepsKeys: true }) : groups;
  });
}

const onlySide = portable(
  'rdd.onlySide',
  (): Operator =>
    ([groups]) =>
      mapCursor(groups, (group) => [(group as Group)[0], (group as Group)[1][0]]),
);

export function groupByKey(parent: Lineage, label: string, partitioning: Partitioning): Lineage {
  return cogroup([parent], label, partitioning, onlySide());
}

function* product(key: unknown, left: unknown[], right: unknown[]): Generator<Pair> {
  for (const a of left) for (const b of right) yield [key, [a, b]];
}

/** A side that is kept shows up, beside `null`, even where the other side lacks the key. */
export const joinGroups = portable('rdd.join', (keepsLeft: boolean, keepsRight: boolean) =>
  flatMapping((group) => {
    const [key, [left, right]] = group as Group;
    if (right.length === 0) return keepsLeft ? left.map((value) => [key, [value, null]]) : [];
    if (left.length === 0) return keepsRight ? right.map((value) => [key, [null, value]]) : [];
    if (right.length === 1) return left.map((value) => [key, [value, right[0]]]);
    return product(key, left, right);
  }),
);

export const unmatchedPairs = portable('rdd.subtractByKey', () =>
  flatMapping((group) => {
    const [key, [left, right]] = group as Group;
    return right.length === 0 ? left.map((value) => [key, value]) : [];
  }),
);

export const unmatchedKeys = portable('rdd.subtract', () =>
  flatMapping((group) => {
    const [key, [left, right]] = group as Group;
    return right.length === 0 ? left.map(() => key) : [];
  }),
);

export const matchedKeys = portable('rdd.intersection', () =>
  flatMapping((group) => {
    const [key, [left, right]] = group as Group;
    return left.length > 0 && right.length > 0 ? [key] : [];
  }),
);

/** Groups whole records, as keys, and has `choose` say which are left. */
export function compareRecords(
  parents: readonly Lineage[],
  label: string,
  partitioning: Partitioning,
  choose: Operator,
): Lineage {
  const pairs = parents.map((parent) => step(parent, 'pair', pairWith(null)));
  return step(cogroup(pairs, 'cogroup', partitioning), label, choose);
}
