/** XXH64. Hashes are unsigned. */
import type { HashAlgorithm } from './hasher';

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;

/** V8 computes in machine words, without allocating, what it sees wrapped like this. */
function wrap(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}

function rotate(value: bigint, bits: bigint): bigint {
  const word = wrap(value);
  return wrap(word << bits) | (word >> (64n - bits));
}

function round(lane: bigint, word: bigint): bigint {
  return wrap(rotate(lane + wrap(word * PRIME_2), 31n) * PRIME_1);
}

function mixLong(hash: bigint, word: bigint): bigint {
  return wrap(rotate(hash ^ round(0n, word), 27n) * PRIME_1 + PRIME_4);
}

function mixInt(hash: bigint, word: number): bigint {
  return wrap(rotate(hash ^ wrap(BigInt(word >>> 0) * PRIME_1), 23n) * PRIME_2 + PRIME_3);
}

function finish(hash: bigint): bigint {
  let bits = wrap((hash ^ (hash >> 33n)) * PRIME_2);
  bits = wrap((bits ^ (bits >> 29n)) * PRIME_3);
  return bits ^ (bits >> 32n);
}

/** Hashes `view` up to `end`, a multiple of 32, in four lanes. */
function stripes(view: DataView, end: number, seed: bigint): bigint {
  const lanes = [seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1];
  for (let at = 0; at < end; at += 8) {
    const lane = (at / 8) % 4;
    lanes[lane] = round(lanes[lane], view.getBigUint64(at, true));
  }
  const [a, b, c, d] = lanes;
  const joined = rotate(a, 1n) + rotate(b, 7n) + rotate(c, 12n) + rotate(d, 18n);
  return lanes.reduce((hash, lane) => wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4), joined);
}

export const XXHASH64: HashAlgorithm<bigint> = {
  int: (value, seed) => finish(mixInt(seed + PRIME_5 + 4n, value)),
  long: (value, seed) => finish(mixLong(seed + PRIME_5 + 8n, BigInt(value))),
  bytes(bytes, seed) {
    const { length } = bytes;
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    let at = length - (length % 32);
    let hash = wrap((at > 0 ? stripes(view, at, seed) : seed + PRIME_5) + BigInt(length));
    for (; at + 8 <= length; at += 8) hash = mixLong(hash, view.getBigUint64(at, true));
    for (; at + 4 <= length; at += 4) hash = mixInt(hash, view.getUint32(at, true));
    for (; at < length; at++)
      hash = wrap(rotate(hash ^ (BigInt(bytes[at]) * PRIME_5), 11n) * PRIME_1);
    return finish(hash);
  },
};
