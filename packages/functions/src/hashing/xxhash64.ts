/** XXH64. Each function turns the seed that it is given into the hash, in place. */
import { wordAt, type HashAlgorithm } from './hasher';
import { Word64 } from './word64';

const PRIME_1 = Word64.of(0x9e3779b185ebca87n);
const PRIME_2 = Word64.of(0xc2b2ae3d27d4eb4fn);
const PRIME_3 = Word64.of(0x165667b19e3779f9n);
const PRIME_4 = Word64.of(0x85ebca77c2b2ae63n);
const PRIME_5 = Word64.of(0x27d4eb2f165667c5n);

/** What each of the four lanes adds to the seed, and how far it is rotated at the end. */
const LANES = [
  { offset: new Word64().copy(PRIME_1).add(PRIME_2), rotation: 1 },
  { offset: PRIME_2, rotation: 7 },
  { offset: new Word64(), rotation: 12 },
  { offset: Word64.of(-1n).multiply(PRIME_1), rotation: 18 },
].map((lane) => ({ ...lane, state: new Word64() }));
const STRIPE = 32;

const scratch = new Word64();

function longAt(bytes: Uint8Array, at: number): Word64 {
  return scratch.set(wordAt(bytes, at + 4), wordAt(bytes, at));
}

function scramble(word: Word64): Word64 {
  return word.multiply(PRIME_2).rotate(31).multiply(PRIME_1);
}

function start(seed: Word64, length: number): Word64 {
  return seed.add(PRIME_5).add(scratch.set(0, length));
}

function mixLong(hash: Word64, word: Word64): Word64 {
  return hash.xor(scramble(word)).rotate(27).multiply(PRIME_1).add(PRIME_4);
}

function mixInt(hash: Word64, word: number): Word64 {
  return hash.xor(scratch.set(0, word).multiply(PRIME_1)).rotate(23).multiply(PRIME_2).add(PRIME_3);
}

function mixByte(hash: Word64, byte: number): Word64 {
  return hash.xor(scratch.set(0, byte).multiply(PRIME_5)).rotate(11).multiply(PRIME_1);
}

function finish(hash: Word64): Word64 {
  return hash.foldRight(33).multiply(PRIME_2).foldRight(29).multiply(PRIME_3).foldRight(32);
}

/** Hashes a whole number of stripes. */
function mixStripes(hash: Word64, bytes: Uint8Array, from: number, to: number): Word64 {
  for (const { state, offset } of LANES) state.copy(hash).add(offset);
  for (let at = from, lane = 0; at < to; at += 8, lane = (lane + 1) % LANES.length) {
    LANES[lane].state.add(longAt(bytes, at).multiply(PRIME_2)).rotate(31).multiply(PRIME_1);
  }
  hash.set(0, 0);
  for (const { state, rotation } of LANES) hash.add(scratch.copy(state).rotate(rotation));
  for (const { state } of LANES) hash.xor(scramble(state)).multiply(PRIME_1).add(PRIME_4);
  return hash;
}

export const XXHASH64: HashAlgorithm<Word64> = {
  int: (value, seed) => finish(mixInt(start(seed, 4), value)),
  long: (value, seed) => finish(mixLong(start(seed, 8), scratch.load(value))),
  bytes(bytes, hash, from = 0, to = bytes.length) {
    const length = to - from;
    let at = to - (length % STRIPE);
    if (length < STRIPE) start(hash, length);
    else mixStripes(hash, bytes, from, at).add(scratch.set(0, length));
    for (; at + 8 <= to; at += 8) mixLong(hash, longAt(bytes, at));
    for (; at + 4 <= to; at += 4) mixInt(hash, wordAt(bytes, at));
    for (; at < to; at++) mixByte(hash, bytes[at]);
    return finish(hash);
  },
};
