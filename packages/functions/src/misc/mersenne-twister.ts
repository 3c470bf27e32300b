import type { Exact } from '@firesteel/columnar';

const SIZE = 624;
const MIDDLE = 397;

/** MT19937 of Matsumoto and Nishimura, which Spark seeds for `shuffle` and `uuid`. */
export class MersenneTwister {
  private readonly state = new Int32Array(SIZE);
  private index = 0;

  constructor(seed: Exact) {
    const { state } = this;
    const key = [32n, 0n].map((shift) => Number(BigInt.asIntN(32, BigInt(seed) >> shift)));
    const mixBefore = (at: number, factor: number): number =>
      Math.imul(state[at - 1] ^ (state[at - 1] >>> 30), factor);
    state[0] = 19650218;
    for (let at = 1; at < SIZE; at++) state[at] = mixBefore(at, 1812433253) + at;
    for (let step = 0; step < 2 * SIZE - 1; step++) {
      const at = 1 + (step % (SIZE - 1));
      state[at] =
        step < SIZE
          ? (state[at] ^ mixBefore(at, 1664525)) + key[step % 2] + (step % 2)
          : (state[at] ^ mixBefore(at, 1566083941)) - at;
      if (at === SIZE - 1) state[0] = state[at];
    }
    state[0] = 0x80000000;
  }

  /** 32 bits, unsigned. */
  nextWord(): number {
    const { state, index } = this;
    this.index = (index + 1) % SIZE;
    const joined = (state[index] & 0x80000000) | (state[this.index] & 0x7fffffff);
    state[index] = state[(index + MIDDLE) % SIZE] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    let word = state[index];
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  }

  /** From 0 up to `bound`. */
  nextInt(bound: number): number {
    if ((bound & (bound - 1)) === 0) return Math.floor((this.nextWord() / 2 ** 32) * bound);
    for (;;) {
      const bits = this.nextWord() >>> 1;
      if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound;
    }
  }
}
