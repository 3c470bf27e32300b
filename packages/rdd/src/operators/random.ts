const STATE_SIZE = 624;
const SHIFT = 397;

function mix(word: number, multiplier: number): number {
  return Math.imul(word ^ (word >>> 30), multiplier);
}

function wordsOf(seed: bigint): number[] {
  const words = [];
  for (let rest = seed < 0n ? -seed : seed; words.length === 0 || rest > 0n; rest >>= 32n) {
    words.push(Number(rest & 0xffffffffn));
  }
  return words;
}

function seededState(seed: bigint): Uint32Array {
  const words = wordsOf(seed);
  const state = new Uint32Array(STATE_SIZE);
  state[0] = 19650218;
  for (let index = 1; index < STATE_SIZE; index++) {
    state[index] = mix(state[index - 1], 1812433253) + index;
  }

  let index = 1;
  function stir(multiplier: number, addend: number): void {
    state[index] = (state[index] ^ mix(state[index - 1], multiplier)) + addend;
    if (++index < STATE_SIZE) return;
    state[0] = state[STATE_SIZE - 1];
    index = 1;
  }
  for (let round = 0; round < Math.max(STATE_SIZE, words.length); round++) {
    stir(1664525, words[round % words.length] + (round % words.length));
  }
  for (let round = 1; round < STATE_SIZE; round++) stir(1566083941, -index);
  state[0] = 0x80000000;
  return state;
}

/** The Mersenne Twister, seeded and drawn from as Python does, so a seed picks PySpark's sample. */
export class Random {
  private readonly state: Uint32Array;
  private index = 0;

  constructor(seed: bigint) {
    this.state = seededState(seed);
  }

  /** From 0 up to, but not including, 1. */
  uniform(): number {
    return ((this.word() >>> 5) * 2 ** 26 + (this.word() >>> 6)) / 2 ** 53;
  }

  /** A whole number from 0 up to, but not including, `limit`, which is below 2^32. */
  below(limit: number): number {
    for (;;) {
      const drawn = this.word() >>> Math.clz32(limit);
      if (drawn < limit) return drawn;
    }
  }

  poisson(mean: number): number {
    let count = 0;
    if (mean < 20) {
      const limit = Math.exp(-mean);
      for (let product = this.uniform(); product > limit; product *= this.uniform()) count++;
    } else {
      // The product would underflow, so add up the gaps between events.
      const gap = (): number => -Math.log(1 - this.uniform()) / mean;
      for (let time = gap(); time < 1; time += gap()) count++;
    }
    return count;
  }

  shuffle<T>(items: T[]): T[] {
    for (let index = items.length - 1; index > 0; index--) {
      const other = this.below(index + 1);
      [items[index], items[other]] = [items[other], items[index]];
    }
    return items;
  }

  private word(): number {
    const { state, index } = this;
    this.index = (index + 1) % STATE_SIZE;
    const joined = (state[index] & 0x80000000) | (state[this.index] & 0x7fffffff);
    let word = state[(index + SHIFT) % STATE_SIZE] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    state[index] = word;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  }
}
