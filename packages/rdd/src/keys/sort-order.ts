import { compareKeys } from './order';

/** Sorts many keys at once, much faster than a comparison of boxed keys can. */

const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;
/** Below this, the passes of a radix sort cost more than comparisons. */
const SHORT_RUN = 64;
const CHARACTERS_PER_WORD = 4;
/** Strings that share a longer start than this are left to comparisons. */
const DEEPEST_CHARACTER = 256;

const double = new Float64Array(1);
const doubleWords = new Uint32Array(double.buffer);

/** A stable sort of `order` by 32-bit words, which it reads in step with `order`. Both are sorted. */
function sortByWords(order: Uint32Array, words: Uint32Array): void {
  let varying = 0;
  for (let index = 1; index < words.length; index++) varying |= words[index] ^ words[0];
  if (varying === 0) return;
  const movedOrder = new Uint32Array(order.length);
  const movedWords = new Uint32Array(order.length);
  const starts = new Uint32Array(DIGIT_MASK + 2);
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    if (((varying >>> shift) & DIGIT_MASK) === 0) continue;
    starts.fill(0);
    for (let index = 0; index < words.length; index++) {
      starts[((words[index] >>> shift) & DIGIT_MASK) + 1]++;
    }
    for (let digit = 1; digit <= DIGIT_MASK; digit++) starts[digit] += starts[digit - 1];
    for (let index = 0; index < words.length; index++) {
      const place = starts[(words[index] >>> shift) & DIGIT_MASK]++;
      movedOrder[place] = order[index];
      movedWords[place] = words[index];
    }
    order.set(movedOrder);
    words.set(movedWords);
  }
}

/** Half of a number's bits, changed so that the order of the words is that of the numbers. */
function numberWord(key: number, half: number): number {
  if (Number.isNaN(key)) return ~0;
  // Adding 0 turns -0 into 0.
  double[0] = key + 0;
  if (key < 0) return ~doubleWords[half];
  return half === 1 ? doubleWords[1] ^ (1 << 31) : doubleWords[0];
}

/** Four characters of a Latin-1 string, with zeros past its end. */
function stringWord(key: string, start: number): number {
  let word = 0;
  for (let index = start; index < start + CHARACTERS_PER_WORD; index++) {
    word = (word << 8) | (index < key.length ? key.charCodeAt(index) : 0);
  }
  return word;
}

class KeySorter {
  private readonly flip: number;

  constructor(
    private readonly keys: readonly unknown[],
    private readonly sign: number,
  ) {
    this.flip = sign < 0 ? ~0 : 0;
  }

  sortNumbers(order: Uint32Array): void {
    const keys = this.keys as number[];
    const words = new Uint32Array(order.length);
    for (const half of [0, 1]) {
      for (let index = 0; index < order.length; index++) {
        words[index] = numberWord(keys[order[index]], half) ^ this.flip;
      }
      sortByWords(order, words);
    }
  }

  /** The strings are equal before `start`. Those that are equal for a further word are sorted anew. */
  sortStrings(order: Uint32Array, words: Uint32Array, start: number): void {
    if (order.length < SHORT_RUN || start > DEEPEST_CHARACTER) return this.sortAny(order);
    const keys = this.keys as string[];
    let longest = 0;
    for (let index = 0; index < order.length; index++) {
      const key = keys[order[index]];
      longest = Math.max(longest, key.length);
      words[index] = stringWord(key, start) ^ this.flip;
    }
    // They may yet differ in length, by characters that are zero.
    if (longest <= start) return this.sortAny(order);
    sortByWords(order, words);
    for (let from = 0, to = 1; from < order.length; from = to++) {
      while (to < order.length && words[to] === words[from]) to++;
      if (to - from === 1) continue;
      const next = start + CHARACTERS_PER_WORD;
      this.sortStrings(order.subarray(from, to), words.subarray(from, to), next);
    }
  }

  sortAny(order: Uint32Array): void {
    const { keys, sign } = this;
    if (order.length >= SHORT_RUN / 4) {
      // An array's sort, unlike a typed array's, takes one pass over what is already in order.
      order.set(Array.from(order).sort((a, b) => sign * compareKeys(keys[a], keys[b])));
      return;
    }
    for (let index = 1; index < order.length; index++) {
      const moved = order[index];
      let place = index;
      for (; place > 0 && sign * compareKeys(keys[moved], keys[order[place - 1]]) < 0; place--) {
        order[place] = order[place - 1];
      }
      order[place] = moved;
    }
  }
}

const isNumber = (key: unknown): boolean => typeof key === 'number';
const isLatin1 = (key: unknown): boolean => typeof key === 'string' && !/[\u0100-\uffff]/.test(key);

/** The places of the keys, in the order of `compareKeys` or its reverse. Equal keys keep theirs. */
export function sortOrder(keys: readonly unknown[], ascending: boolean): Uint32Array {
  const order = new Uint32Array(keys.length);
  for (let index = 0; index < order.length; index++) order[index] = index;
  const sorter = new KeySorter(keys, ascending ? 1 : -1);
  if (keys.length < SHORT_RUN) sorter.sortAny(order);
  else if (keys.every(isNumber)) sorter.sortNumbers(order);
  else if (keys.every(isLatin1)) sorter.sortStrings(order, new Uint32Array(order.length), 0);
  else sorter.sortAny(order);
  return order;
}
