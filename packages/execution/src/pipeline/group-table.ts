import { entryCount, type BytesVector, type Entries } from '@firesteel/columnar';
import type { Accumulator } from '@firesteel/functions';

const FIRST_BITS = 8;

/**
 * Numbers the groups of an aggregation: open addressing with linear probing. Generated code does
 * the probing, since only it knows the keys, and calls `add` for a group that is new.
 */
export class GroupTable {
  size = 0;
  /** Two numbers a slot: the hash, and the group plus one. 0 marks an empty slot. */
  slots: Int32Array;
  /** A hash's slot is `hash >>> shift`. */
  shift: number;
  /** The number of groups that fills half of the slots. Accumulators have room for as many. */
  private capacity: number;

  constructor(
    private readonly accumulators: readonly Accumulator[],
    expected: number,
  ) {
    const bits = Math.max(FIRST_BITS, Math.ceil(Math.log2(expected + 1)) + 1);
    this.slots = new Int32Array(2 << bits);
    this.shift = 32 - bits;
    this.capacity = 1 << (bits - 1);
    for (const accumulator of accumulators) accumulator.resize(this.capacity);
  }

  /** Takes the empty slot whose first number is at `at`, and returns the new group. */
  add(at: number, hash: number): number {
    this.slots[at] = hash;
    this.slots[at + 1] = ++this.size;
    if (this.size === this.capacity) this.expand();
    return this.size - 1;
  }

  /** Each group's hash. */
  hashes(): Int32Array {
    const { slots } = this;
    const hashes = new Int32Array(this.size);
    for (let at = 0; at < slots.length; at += 2) {
      if (slots[at + 1] !== 0) hashes[slots[at + 1] - 1] = slots[at];
    }
    return hashes;
  }

  private expand(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const shift = this.shift - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from] >>> shift) << 1;
      while (slots[at + 1] !== 0) at = (at + 2) & (slots.length - 1);
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
    this.slots = slots;
    this.shift = shift;
    this.capacity *= 2;
    for (const accumulator of this.accumulators) accumulator.resize(this.capacity);
  }
}

const MAX_COMBINATIONS = 2 ** 14;

/**
 * Where all keys are strings from small dictionaries, remembers the group (plus one) of each
 * combination of entries, so that most rows neither hash nor compare a string.
 */
export class EntryGroups {
  private dictionaries: readonly Entries[] = [];
  private groups = new Int32Array(0);

  of(vectors: readonly BytesVector[]): Int32Array | null {
    const dictionaries = vectors.map((vector) => vector.entries);
    const combinations = dictionaries.reduce((product, each) => product * entryCount(each), 1);
    if (combinations > MAX_COMBINATIONS) return null;
    if (dictionaries.some((entries, i) => entries !== this.dictionaries[i])) {
      this.dictionaries = dictionaries;
      this.groups = new Int32Array(combinations);
    }
    return this.groups;
  }
}
