import { grow } from '@firesteel/columnar';
import type { Accumulator } from '@firesteel/functions';

const FIRST_BITS = 8;

/** For `add`: the group gets no slot, because it is found in another way, or not at all. */
export const NO_SLOT = -1;

/**
 * Numbers the groups of an aggregation: open addressing with linear probing. Generated code does
 * the probing, since only it knows the keys, and calls `add` for a group that is new.
 */
export class GroupTable {
  size = 0;
  /** Each group's hash. Accumulators have room for as many groups. */
  hashes: Int32Array;
  /** Two numbers a slot: the hash, and the group plus one. 0 marks an empty slot. */
  slots = new Int32Array(2 << FIRST_BITS);
  /** A hash's slot is `hash >>> shift`. */
  shift = 32 - FIRST_BITS;
  private slotsInUse = 0;

  constructor(
    private readonly accumulators: readonly Accumulator[],
    expected: number,
  ) {
    this.hashes = new Int32Array(Math.max(expected + 1, 1 << (FIRST_BITS - 1)));
    for (const accumulator of accumulators) accumulator.resize(this.hashes.length);
  }

  /** Takes the empty slot whose first number is at `at`, and returns the new group. */
  add(at: number, hash: number): number {
    const group = this.size++;
    this.hashes[group] = hash;
    if (this.size === this.hashes.length) this.makeRoom();
    if (at === NO_SLOT) return group;
    const { slots } = this;
    slots[at] = hash;
    slots[at + 1] = group + 1;
    if (++this.slotsInUse << 2 === slots.length) this.expand();
    return group;
  }

  /** Gives every group a slot, with room for as many groups as the accumulators have. */
  listAll(): void {
    const bits = Math.ceil(Math.log2(this.hashes.length)) + 1;
    this.slots = new Int32Array(2 << bits);
    this.shift = 32 - bits;
    this.slotsInUse = this.size;
    for (let group = 0; group < this.size; group++) this.place(this.hashes[group], group + 1);
  }

  private makeRoom(): void {
    this.hashes = grow(this.hashes, 2 * this.size);
    for (const accumulator of this.accumulators) accumulator.resize(this.hashes.length);
  }

  /** Going by slots, and not by groups, writes the new ones nearly in order. */
  private expand(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.shift--;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] !== 0) this.place(old[from], old[from + 1]);
    }
  }

  private place(hash: number, groupPlusOne: number): void {
    const { slots } = this;
    let at = (hash >>> this.shift) << 1;
    while (slots[at + 1] !== 0) at = (at + 2) & (slots.length - 1);
    slots[at] = hash;
    slots[at + 1] = groupPlusOne;
  }
}
