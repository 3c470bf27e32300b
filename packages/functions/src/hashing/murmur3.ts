/** MurmurHash3 (x86, 32 bits), with Spark's handling of a string's last bytes. */
import { highWord, lowWord } from '../numbers/words';
import { wordAt, type HashAlgorithm } from './hasher';

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

function finish(hash: number, length: number): number {
  let bits = hash ^ length;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

export const MURMUR3: HashAlgorithm<number> = {
  int: (value, seed) => finish(mix(seed, value), 4),
  long: (value, seed) => finish(mix(mix(seed, lowWord(value)), highWord(value)), 8),
  bytes(bytes, seed, start = 0, end = bytes.length) {
    let hash = seed;
    let at = start;
    for (; at + 4 <= end; at += 4) hash = mix(hash, wordAt(bytes, at));
    // The standard packs these into one word. Spark mixes each, sign extended, as a word of its own.
    for (; at < end; at++) hash = mix(hash, (bytes[at] << 24) >> 24);
    return finish(hash, end - start);
  },
};
