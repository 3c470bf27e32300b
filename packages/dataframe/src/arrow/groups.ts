import {
  comparatorFor,
  sliceBatch,
  structType,
  valueAt,
  type Batch,
  type Field,
  type Value,
} from '@firesteel/columnar';

export interface Group {
  readonly key: readonly Value[];
  /** Its rows, without the keys. */
  readonly batches: Batch[];
}

/** The first row after `start` that is not in its group, in steps that double and then halve. */
function endOfGroup(start: number, length: number, belongs: (row: number) => boolean): number {
  let [last, step] = [start, 1];
  for (; last + step < length && belongs(last + step); step *= 2) last += step;
  for (step >>= 1; step > 0; step >>= 1)
    if (last + step < length && belongs(last + step)) last += step;
  return last + 1;
}

/** The groups of rows that are sorted by their last columns, which are the `keys`. */
export async function* groupsOf(
  batches: AsyncIterable<Batch>,
  keys: readonly Field[],
): AsyncIterable<Group> {
  const compare = comparatorFor(structType(keys));
  let group: Group | undefined;
  for await (const { length, columns } of batches) {
    const width = columns.length - keys.length;
    const rows = { length, columns: columns.slice(0, width) };
    const keyAt = (row: number): Value[] => keys.map((_, i) => valueAt(columns[width + i], row));
    for (let start = 0; start < length;) {
      const key = keyAt(start);
      if (group && compare(group.key, key) !== 0) {
        yield group;
        group = undefined;
      }
      const end = endOfGroup(start, length, (row) => compare(key, keyAt(row)) === 0);
      (group ??= { key, batches: [] }).batches.push(sliceBatch(rows, start, end));
      start = end;
    }
  }
  if (group) yield group;
}
