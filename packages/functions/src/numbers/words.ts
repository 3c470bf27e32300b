/** A BIGINT as two signed 32-bit words, on which JavaScript's bitwise operators work. */
import { toExact, type Exact } from '@firesteel/columnar';

const WORD = 2 ** 32;

export function highWord(value: Exact): number {
  return typeof value === 'number' ? Math.floor(value / WORD) | 0 : Number(value >> 32n);
}

export function lowWord(value: Exact): number {
  return typeof value === 'number' ? value | 0 : Number(BigInt.asIntN(32, value));
}

export function fromWords(high: number, low: number): Exact {
  if (Math.abs(high) < 2 ** 21) return high * WORD + (low >>> 0);
  return toExact((BigInt(high) << 32n) | BigInt(low >>> 0));
}
