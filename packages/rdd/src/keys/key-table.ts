import { sizeOf } from '../memory/size-of';
import { hashNumber, hashText, isSimpleKey, keyText } from './identity';

const FIRST_CAPACITY_BITS = 6;

/** Differs from run to run, so that no input can be made to collide. Results never depend on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** What the table itself takes for each key, with its arrays' room to grow. */
export const SLOT_BYTES = 56;

/** From this length, V8 makes a slice that points into its source, or a join that points at its parts. */
const SHORTEST_SLICE = 13;

/** A copy, so that a key does not keep the whole block of text that it was cut from in memory. */
function detached(text: string): string {
  return text.length < SHORTEST_SLICE ? text : ` ${text}`.slice(1);
}

/**
 * Keys by value, in the order first seen, each with a value. Callers work with a key's place, so
 * that reading and then updating its value takes one look-up.
 *
 * It is an open-addressing table, since a `Map` is slow to hash strings that were just cut from a
 * line, and stops at 2^24 entries.
 */
export class KeyTable<V> {
  readonly keys: unknown[] = [];
  readonly values: V[] = [];
  /** What is compared for each key: a string or number itself, and any other key's text. */
  private readonly identities: (string | number)[] = [];
  /** Two words a slot: a hash, and one more than the key's place, or 0 if the slot is free. */
  private slots = new Int32Array(2 << FIRST_CAPACITY_BITS);
  /** A hash's high bits pick its slot. The low ones were used to pick the partition. */
  private shift = 32 - FIRST_CAPACITY_BITS;

  /** A composite key is kept twice: as it is, and as its text. */
  static sizeOfKey(key: unknown): number {
    return sizeOf(key) * (isSimpleKey(key) ? 1 : 3);
  }

  /** A new key gets the place `values.length`, and the caller must put its value there. */
  placeOf(key: unknown): number {
    // The lowest bit tells a key's text from a string that happens to be spelled the same.
    if (typeof key === 'string') return this.find(hashText(key, SEED) & ~1, key, key);
    if (typeof key === 'number' && !Number.isNaN(key))
      return this.find(hashNumber(key, SEED), key, key);
    const text = keyText(key);
    return this.find(hashText(text, SEED) | 1, text, key);
  }

  *entries(): Generator<[unknown, V]> {
    for (let place = 0; place < this.keys.length; place++) {
      yield [this.keys[place], this.values[place]];
    }
  }

  private find(hash: number, identity: string | number, key: unknown): number {
    const { slots, identities } = this;
    let slot = (hash >>> this.shift) * 2;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] === hash && identities[slots[slot + 1] - 1] === identity) {
        return slots[slot + 1] - 1;
      }
    }
    const kept = typeof identity === 'string' ? detached(identity) : identity;
    identities.push(kept);
    const count = this.keys.push(key === identity ? kept : key);
    slots[slot] = hash;
    slots[slot + 1] = count;
    if (count * 4 > slots.length) this.grow();
    return count - 1;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(old.length * 2));
    this.shift--;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] >>> this.shift) * 2;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}
