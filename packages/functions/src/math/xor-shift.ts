import type { Exact } from '@firesteel/columnar';
import { MURMUR3 } from '../hashing/murmur3';

const MURMUR_SEED = 0x3c074a61;

/** Spark's generator of random numbers, so that a seed gives the numbers here that it gives there. */
export class XorShiftRandom {
  private high: number;
  private low: number;
  private spareGaussian?: number;

  constructor(seed: Exact) {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(BigInt.asIntN(64, BigInt(seed)));
    this.low = MURMUR3.bytes(bytes, MURMUR_SEED);
    this.high = MURMUR3.bytes(bytes, this.low);
  }

  /** On the 64-bit state: `x ^= x << 21`, `x ^= x >>> 35` and `x ^= x << 4`. */
  nextWord(): number {
    const high = this.high ^ ((this.high << 21) | (this.low >>> 11));
    const low = this.low ^ (this.low << 21) ^ (high >>> 3);
    this.high = high ^ ((high << 4) | (low >>> 28));
    this.low = low ^ (low << 4);
    return this.low;
  }

  private nextBits(bits: number): number {
    return this.nextWord() & (-1 >>> (32 - bits));
  }

  nextDouble(): number {
    return (this.nextBits(26) * 2 ** 27 + this.nextBits(27)) / 2 ** 53;
  }

  /** Marsaglia's polar method, which makes two at a time. */
  nextGaussian(): number {
    const spare = this.spareGaussian;
    this.spareGaussian = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const [x, y] = [2 * this.nextDouble() - 1, 2 * this.nextDouble() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareGaussian = y * factor;
      return x * factor;
    }
  }
}
