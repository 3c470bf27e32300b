/** Takes nested vectors apart into leaves, with the levels by which Parquet puts them together again. */
import type { ListVector, Vector } from '@firesteel/columnar';

/** The places that a column has in its leaves, on the way down to them. */
export interface Slots {
  /**
   * A row of the vector at hand. Where a null or an empty list has ended the way, it is the
   * complement (`~`) of the definition level that was reached.
   */
  readonly rows: Int32Array;
  /** False promises that no way has ended. */
  readonly hasGaps: boolean;
  /** Absent outside any list, where all are 0. */
  readonly repetitions: Int32Array | null;
}

interface Levels {
  readonly definition: number;
  readonly repetition: number;
}

function withoutNulls(slots: Slots, { nulls }: Vector, definition: number): Slots {
  if (nulls === null) return slots;
  const rows = slots.rows.slice();
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] >= 0 && nulls[rows[i]] !== 0) rows[i] = ~definition;
  }
  return { ...slots, rows, hasGaps: true };
}

/** A slot for each element, and one for each list that has none. */
function intoElements(slots: Slots, { offsets }: ListVector, levels: Levels): Slots {
  const lists = slots.rows;
  let count = 0;
  for (let i = 0; i < lists.length; i++) {
    count += lists[i] < 0 ? 1 : Math.max(1, offsets[lists[i] + 1] - offsets[lists[i]]);
  }
  const rows = new Int32Array(count);
  const repetitions = new Int32Array(count).fill(levels.repetition + 1);
  for (let i = 0, at = 0; i < lists.length; i++) {
    const list = lists[i];
    repetitions[at] = slots.repetitions === null ? 0 : slots.repetitions[i];
    if (list < 0) rows[at++] = list;
    else if (offsets[list] === offsets[list + 1]) rows[at++] = ~levels.definition;
    else
      for (let element = offsets[list]; element < offsets[list + 1]; element++)
        rows[at++] = element;
  }
  return { rows, hasGaps: true, repetitions };
}

function* descend(
  vector: Vector,
  given: Slots,
  above: Levels,
  isKey: boolean,
): Generator<[Vector, Slots]> {
  const slots = isKey ? given : withoutNulls(given, vector, above.definition);
  const levels = { ...above, definition: above.definition + (isKey ? 0 : 1) };
  if (vector.layout === 'struct') {
    for (const child of vector.children) yield* descend(child, slots, levels, false);
  } else if ('children' in vector) {
    const elements = intoElements(slots, vector, levels);
    const inside = { definition: levels.definition + 1, repetition: levels.repetition + 1 };
    for (const [i, child] of vector.children.entries()) {
      yield* descend(child, elements, inside, vector.layout === 'map' && i === 0);
    }
  } else yield [vector, slots];
}

/** Each leaf of a column, with the slots that some of its rows have there. */
export function shred(column: Vector, rows: Int32Array): Iterable<[Vector, Slots]> {
  const slots = { rows, hasGaps: false, repetitions: null };
  return descend(column, slots, { definition: 0, repetition: 0 }, false);
}
