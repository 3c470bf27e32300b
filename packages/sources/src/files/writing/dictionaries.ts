/** Tables that number distinct values from 0, in the order in which they come. */
import { entryCount, type BytesVector } from '@firesteel/columnar';
import { ByteSink } from './byte-sink';

const EMPTY = -1;
const GOLDEN_RATIO = 0x9e3779b1 | 0;

/** Open addressing. A subclass probes `slots` for its value, and calls `insert` at an empty one. */
abstract class Dictionary {
  size = 0;
  protected slots = new Int32Array(64).fill(EMPTY);
  protected shift = 32 - 6;
  private readonly hashes: number[] = [];

  protected insert(slot: number, hash: number): number {
    this.slots[slot] = this.size;
    this.hashes.push(hash);
    if (4 * ++this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  private grow(): void {
    const slots = (this.slots = new Int32Array(4 * this.slots.length).fill(EMPTY));
    this.shift -= 2;
    this.hashes.forEach((hash, code) => {
      let slot = hash >>> this.shift;
      while (slots[slot] !== EMPTY) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = code;
    });
  }
}

/** For values of 64 bits, given as two words. */
export class PairDictionary extends Dictionary {
  /** The two words of each value. */
  words = new Int32Array(32);

  codeOf(low: number, high: number): number {
    const { slots, words } = this;
    const hash = Math.imul(low ^ Math.imul(high ^ (high >>> 15), 0x85ebca6b), GOLDEN_RATIO);
    let slot = hash >>> this.shift;
    for (let code = slots[slot]; code !== EMPTY; code = slots[slot]) {
      if (words[2 * code] === low && words[2 * code + 1] === high) return code;
      slot = (slot + 1) & (slots.length - 1);
    }
    this.store(low, high);
    return this.insert(slot, hash);
  }

  private store(low: number, high: number): void {
    if (2 * this.size === this.words.length) {
      const larger = new Int32Array(2 * this.words.length);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[2 * this.size] = low;
    this.words[2 * this.size + 1] = high;
  }
}

/** For strings of bytes. Value `code` runs from `offsets[code]` to `offsets[code + 1]`. */
export class BytesDictionary extends Dictionary {
  readonly content = new ByteSink();
  readonly offsets: number[] = [0];

  /** Writes the codes of some rows to `target`. A vector's own dictionary is hashed only once. */
  encode({ entries, codes }: BytesVector, rows: Int32Array, target: Int32Array): void {
    const { bytes, offsets } = entries;
    const repeats = codes !== null && entryCount(entries) <= 2 * rows.length;
    const known = repeats ? new Int32Array(entryCount(entries)).fill(EMPTY) : null;
    for (let i = 0; i < rows.length; i++) {
      const entry = codes === null ? rows[i] : codes[rows[i]];
      let code = known === null ? EMPTY : known[entry];
      if (code === EMPTY) {
        code = this.codeOf(bytes, offsets[entry], offsets[entry + 1]);
        if (known !== null) known[entry] = code;
      }
      target[i] = code;
    }
  }

  private codeOf(bytes: Uint8Array, start: number, end: number): number {
    const { slots } = this;
    let hash = end - start;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + bytes[at]) | 0;
    hash = Math.imul(hash, GOLDEN_RATIO);
    let slot = hash >>> this.shift;
    for (let code = slots[slot]; code !== EMPTY; code = slots[slot]) {
      if (this.holds(code, bytes, start, end)) return code;
      slot = (slot + 1) & (slots.length - 1);
    }
    this.content.append(bytes, start, end);
    this.offsets.push(this.content.length);
    return this.insert(slot, hash);
  }

  private holds(code: number, bytes: Uint8Array, start: number, end: number): boolean {
    const own = this.content.bytes;
    let at = this.offsets[code];
    if (this.offsets[code + 1] - at !== end - start) return false;
    for (let i = start; i < end; i++) if (own[at++] !== bytes[i]) return false;
    return true;
  }
}
