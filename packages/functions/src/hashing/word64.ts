import type { Exact } from '@firesteel/columnar';
import { fromWords, highWord, lowWord } from '../numbers/words';

/** A 64-bit integer that wraps around. It changes in place: a `bigint` would allocate at each step. */
export class Word64 {
  constructor(
    public high = 0,
    public low = 0,
  ) {}

  static of(value: bigint): Word64 {
    return new Word64().load(BigInt.asIntN(64, value));
  }

  set(high: number, low: number): this {
    this.high = high | 0;
    this.low = low | 0;
    return this;
  }

  copy(other: Word64): this {
    return this.set(other.high, other.low);
  }

  load(value: Exact): this {
    return this.set(highWord(value), lowWord(value));
  }

  add(other: Word64): this {
    const low = (this.low >>> 0) + (other.low >>> 0);
    return this.set(this.high + other.high + Number(low > 0xffffffff), low);
  }

  multiply(other: Word64): this {
    const low = Math.imul(this.low, other.low);
    // The product in a double is off by far less than 2^32, so rounding recovers its upper half.
    const carry = Math.round(((this.low >>> 0) * (other.low >>> 0) - (low >>> 0)) / 2 ** 32);
    return this.set(Math.imul(this.high, other.low) + Math.imul(this.low, other.high) + carry, low);
  }

  xor(other: Word64): this {
    return this.set(this.high ^ other.high, this.low ^ other.low);
  }

  /** To the left, by 1 to 31 bits. */
  rotate(bits: number): this {
    const { high, low } = this;
    return this.set((high << bits) | (low >>> (32 - bits)), (low << bits) | (high >>> (32 - bits)));
  }

  /** `x ^= x >>> bits`, for 1 to 63 bits. */
  foldRight(bits: number): this {
    const { high, low } = this;
    if (bits >= 32) return this.set(high, low ^ (high >>> (bits - 32)));
    return this.set(high ^ (high >>> bits), low ^ ((low >>> bits) | (high << (32 - bits))));
  }

  toExact(): Exact {
    return fromWords(this.high, this.low);
  }
}
