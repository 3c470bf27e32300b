import { portable } from '@firesteel/closure';
import type { Lineage } from '../lineage/lineage';
import { narrow } from '../lineage/primitives';
import { gatherByKey } from '../memory/by-key';
import { mapList } from '../memory/spool';
import { flatten, mapCursor, type Cursor } from '../task/cursor';
import type { Operator } from '../task/program';
import { step, type Pair } from './calls';
import { GroupTable, type Group, type Side } from './group-table';
import { keyed, placed, type Partitioning } from './partitioning';
import { pairWith } from './records';

/** Grouping, and what is made from it: joins and set operations. */

/** For each key, its values from each input. */
const groupInputs = portable(
  'rdd.cogroup',
  (streamsGroups: boolean): Operator =>
    (inputs, context) =>
      gatherByKey(context, inputs, () => new GroupTable(context, inputs.length, streamsGroups)),
);

function grouped(
  parents: readonly Lineage[],
  options: { label: string; partitioning: Partitioning },
  streamsGroups: boolean,
  finish?: Operator,
): Lineage {
  return keyed(parents, options, (placement) => {
    const sides = parents.map((parent) => placed(parent, placement));
    const operator = groupInputs(streamsGroups);
    const groups = narrow(sides, { label: 'group', operator, keepsKeys: true });
    return finish ? narrow([groups], { label: 'emit', operator: finish, keepsKeys: true }) : groups;
  });
}

/** With `finish`, no group reaches the user whole, so one may be larger than memory. */
export function cogroup(
  parents: readonly Lineage[],
  label: string,
  partitioning: Partitioning,
  finish?: Operator,
): Lineage {
  return grouped(parents, { label, partitioning }, finish !== undefined, finish);
}

const onlySide = portable(
  'rdd.onlySide',
  (): Operator =>
    ([groups]) =>
      mapCursor(groups, (group) => [(group as Group)[0], (group as Group)[1][0]]),
);

export function groupByKey(parent: Lineage, label: string, partitioning: Partitioning): Lineage {
  return grouped([parent], { label, partitioning }, false, onlySide());
}

/** An operator that turns each group of two sides into any number of records. */
function expanding(expand: (key: unknown, left: Side, right: Side) => Iterable<unknown>): Operator {
  return ([groups], context) =>
    flatten(
      context,
      mapCursor(groups as Cursor<Group>, (group) => expand(group[0], group[1][0], group[1][1])),
    );
}

function* product(key: unknown, left: Side, right: Side): Generator<Pair> {
  for (const a of left) for (const b of right) yield [key, [a, b]];
}

/** A side that is kept shows up, beside `null`, even where the other side lacks the key. */
export const joinGroups = portable('rdd.join', (keepsLeft: boolean, keepsRight: boolean) =>
  expanding((key, left, right) => {
    if (right.length === 0) return keepsLeft ? mapList(left, (value) => [key, [value, null]]) : [];
    if (left.length === 0) return keepsRight ? mapList(right, (value) => [key, [null, value]]) : [];
    if (right.length > 1 || !Array.isArray(right)) return product(key, left, right);
    return mapList(left, (value) => [key, [value, right[0]]]);
  }),
);

export const unmatchedPairs = portable('rdd.subtractByKey', () =>
  expanding((key, left, right) =>
    right.length === 0 ? mapList(left, (value) => [key, value]) : [],
  ),
);

export const unmatchedKeys = portable('rdd.subtract', () =>
  expanding((key, left, right) => (right.length === 0 ? mapList(left, () => key) : [])),
);

export const matchedKeys = portable('rdd.intersection', () =>
  expanding((key, left, right) => (left.length > 0 && right.length > 0 ? [key] : [])),
);

/** Groups whole records, as keys, and has `choose` say which are left. */
export function compareRecords(
  parents: readonly Lineage[],
  label: string,
  partitioning: Partitioning,
  choose: Operator,
): Lineage {
  const pairs = parents.map((parent) => step(parent, 'pair', pairWith(null)));
  return step(grouped(pairs, { label: 'cogroup', partitioning }, true), label, choose);
}
