/** Strings that repeat sort much faster as their ranks, and are cheaper to move as a dictionary. */
import {
  BytesBuilder,
  entryCount,
  sameBytes,
  type BytesVector,
  type Entries,
} from '@firesteel/columnar';
import { hashBytes } from '../codegen/keys';

/** With fewer rows for each distinct string, ranking costs more than it saves. */
const LEAST_REPEATS = 8;

/** With more strings, the table that finds them outgrows the processor's cache. */
const MOST_STRINGS = 2 ** 16;

class DistinctStrings {
  readonly strings = new BytesBuilder('binary', 256);
  /** A string's number plus one. */
  private readonly slots: Int32Array;
  private readonly shift: number;

  constructor(most: number) {
    const bits = Math.ceil(Math.log2(most + 1)) + 1;
    this.slots = new Int32Array(2 ** bits);
    this.shift = 32 - bits;
  }

  numberOf(bytes: Uint8Array, start: number, end: number): number {
    const { slots, strings } = this;
    let at = hashBytes(0, bytes, start, end) >>> this.shift;
    for (; slots[at] !== 0; at = (at + 1) & (slots.length - 1)) {
      const from = strings.offsets[slots[at] - 1];
      if (strings.offsets[slots[at]] - from !== end - start) continue;
      if (sameBytes(strings.bytes, from, bytes, start, end - start)) return slots[at] - 1;
    }
    strings.appendBytes(bytes, start, end);
    slots[at] = strings.length;
    return strings.length - 1;
  }
}

/** The same strings, with each in the dictionary once. Undefined if they do not repeat enough. */
export function withDistinctEntries(vector: BytesVector): BytesVector | undefined {
  const { layout, length, nulls, codes: ownCodes } = vector;
  const { bytes, offsets } = vector.entries;
  const most = Math.min(MOST_STRINGS, length / LEAST_REPEATS);
  const distinct = new DistinctStrings(most);
  /** For each of the vector's own entries, its new code plus one. */
  const known = ownCodes && entryCount(vector.entries) < length && new Int32Array(offsets.length);
  const codes = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    const entry = ownCodes === null ? row : ownCodes[row];
    let code = known ? known[entry] - 1 : -1;
    if (code < 0) {
      code = distinct.numberOf(bytes, offsets[entry], offsets[entry + 1]);
      if (code >= most) return undefined;
      if (known) known[entry] = code + 1;
    }
    codes[row] = code;
  }
  const entries: Entries = (distinct.strings.finish() as BytesVector).entries;
  return { layout, length, nulls, entries, codes };
}

/** Each row's rank, given the codes in the order of their strings. */
export function ranksOf(codes: Int32Array, sortedCodes: Int32Array): Int32Array {
  const rankOfCode = new Int32Array(sortedCodes.length);
  for (let rank = 0; rank < sortedCodes.length; rank++) rankOfCode[sortedCodes[rank]] = rank;
  const ranks = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) ranks[row] = rankOfCode[codes[row]];
  return ranks;
}
