/**
 * Spark sends a row to the partition `hash(key) mod n`. Its hash of one integer, MurmurHash3 with
 * the seed 42, can be undone step by step, which gives a key for any partition that we choose.
 */

const SEED = 42;
const KEY_BYTES = 4;

function rotateRight(value: number, bits: number): number {
  return (value >>> bits) | (value << (32 - bits));
}

/** Undoes a multiplication by an odd number, modulo 2^32. Each round doubles the correct bits. */
function divide(value: number, factor: number): number {
  let inverse = factor;
  for (let round = 0; round < 4; round++) {
    inverse = Math.imul(inverse, 2 - Math.imul(factor, inverse));
  }
  return Math.imul(value, inverse);
}

function undoFinalMix(hash: number): number {
  let state = divide(hash ^ (hash >>> 16), 0xc2b2ae35);
  state = divide(state ^ (state >>> 13) ^ (state >>> 26), 0x85ebca6b);
  return state ^ (state >>> 16) ^ KEY_BYTES;
}

/** The INT whose `hash` in Spark is `partition`. */
export function keyOfPartition(partition: number): number {
  const mixed = rotateRight(divide(undoFinalMix(partition) - 0xe6546b64, 5), 13) ^ SEED;
  return divide(rotateRight(divide(mixed, 0x1b873593), 15), 0xcc9e2d51);
}
