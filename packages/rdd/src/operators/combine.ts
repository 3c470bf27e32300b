import { portable } from '@firesteel/closure';
import type { UserFunction } from '../arguments';
import { KeyTable, SLOT_BYTES } from '../keys/key-table';
import type { Lineage } from '../lineage/lineage';
import { narrow } from '../lineage/primitives';
import { gatherByKey } from '../memory/by-key';
import { filterCursor, mapCursor } from '../task/cursor';
import type { Operator } from '../task/program';
import { copier, step, watched } from './calls';
import { CombineTable, VALUES } from './combine-table';
import { keyed, type Partitioning } from './partitioning';
import { keysOfPairs } from './records';
import { portableOverSnapshots } from './portable';

/** Folds each key's values. With no `create`, the first value starts the fold. */
function combining(create: UserFunction | undefined, merge: UserFunction): Operator {
  return (inputs, context) =>
    gatherByKey(context, inputs, () => new CombineTable(context, create, merge), VALUES);
}

export const combineValues = portableOverSnapshots('rdd.combine', combining);

export const foldValues = portableOverSnapshots(
  'rdd.foldValues',
  (zero: unknown, merge: UserFunction) => {
    // Made on first use, since the driver calls this too, and has only a snapshot of the zero.
    let freshZero: () => unknown;
    return combining((value) => merge((freshZero ??= copier(zero))(), value), merge);
  },
);

const keepFirstValue = portable('rdd.keepFirst', () => combining(undefined, (first) => first));

export const sumValues = portable('rdd.sumValues', () =>
  combining(undefined, (a, b) => (a as number) + (b as number)),
);

interface Combiner {
  /** Turns a partition's pairs into one for each key. */
  readonly withinPartition: Operator;
  /** Does the same for what `withinPartition` gave. */
  readonly acrossPartitions: Operator;
}

/** Combines before the shuffle, so that only one record a key leaves each partition. */
export function combineByKey(
  parent: Lineage,
  label: string,
  { withinPartition, acrossPartitions }: Combiner,
  partitioning: Partitioning,
): Lineage {
  const captures = [withinPartition, acrossPartitions];
  return keyed([parent], { label, partitioning, captures }, (placement) => {
    const combined = narrow([parent], {
      label: 'combine',
      operator: withinPartition,
      keepsKeys: true,
    });
    if (placement.holds(parent)) return combined;
    const operator = acrossPartitions;
    return narrow([placement.shuffle(combined)], { label: 'merge', operator, keepsKeys: true });
  });
}

export function reduceByKey(
  parent: Lineage,
  label: string,
  operator: Operator,
  partitioning: Partitioning,
): Lineage {
  const combiner = { withinPartition: operator, acrossPartitions: operator };
  return combineByKey(parent, label, combiner, partitioning);
}

/**
 * Pairs the records that it has not met lately with `null`. When memory runs out it just forgets,
 * since the repeats that then get through are dropped after the shuffle.
 */
const dropRepeats = portable('rdd.dropRepeats', (): Operator => ([input], context) => {
  const claim = context.memory.claim();
  let seen = new KeyTable();
  let bytes = 0;
  const isNew = watched(context, (record) => {
    const count = seen.keys.length;
    if (seen.placeOf(record) < count) return false;
    bytes += SLOT_BYTES + KeyTable.sizeOfKey(record);
    if (!claim.hold(bytes)) [seen, bytes] = [new KeyTable(), 0];
    return true;
  });
  return mapCursor(filterCursor(input, isNew), (record) => [record, null]);
});

export function distinct(parent: Lineage, partitioning: Partitioning): Lineage {
  const unplaced = step(parent, 'combine', dropRepeats());
  const operator = keepFirstValue();
  const merged = keyed([unplaced], { label: 'distinct', partitioning }, (placement) =>
    narrow([placement.shuffle(unplaced)], { label: 'merge', operator, keepsKeys: true }),
  );
  return step(merged, 'keys', keysOfPairs());
}
