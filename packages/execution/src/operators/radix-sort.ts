/**
 * Sorts rows a 32-bit word of their keys at a time: by the first word, then each run that ties by
 * the next. Short runs, and keys that have no such words, go to a comparison sort. All of it is
 * stable.
 */
import {
  rowRange,
  takeBatch,
  type Batch,
  type BytesVector,
  type Vector,
} from '@firesteel/columnar';
import { rowComparator, type OrderKey, type RowComparator } from './row-order';

/** Below this, comparing is faster than counting. */
const MIN_RADIX_ROWS = 64;
/** How many words of a string are tried. Strings that tie for longer are compared. */
const STRING_WORDS = 8;
const SIGN = 0x80000000;

/** One word of a row's key. As unsigned numbers, words are in the order of the rows. */
type Word = (row: number) => number;

/** The numbers of a batch's rows, in order. Rows that tie keep their order. */
export function sortedRows(batch: Batch, keys: readonly OrderKey[]): Int32Array {
  const rows = rowRange(0, batch.length);
  new RadixSort(batch, keys).sort(rows, 0);
  return rows;
}

export function sortBatch(batch: Batch, keys: readonly OrderKey[], limit = batch.length): Batch {
  return takeBatch(batch, sortedRows(batch, keys).subarray(0, limit));
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function doubleWord(values: Float64Array, index: 0 | 1): Word {
  return (row) => {
    const value = values[row];
    if (value !== value) return -1;
    // Adding 0 turns -0 into 0. The bits of negative numbers are in reverse order.
    double[0] = value + 0;
    return value < 0 ? ~doubleWords[index] : doubleWords[index] ^ (index === 1 ? SIGN : 0);
  };
}

/** Three bytes, then how many of them are there, so that a string precedes those that it begins. */
function stringWord({ entries: { bytes, offsets }, codes }: BytesVector, index: number): Word {
  return (row) => {
    const entry = codes === null ? row : codes[row];
    const start = offsets[entry] + 3 * index;
    const count = Math.max(0, Math.min(3, offsets[entry + 1] - start));
    let word = count;
    for (let i = 0; i < count; i++) word |= bytes[start + i] << (24 - 8 * i);
    return word;
  };
}

/** The words of a vector's values, and whether values are equal if all of those are. */
function valueWords(vector: Vector): { words: Word[]; areAll: boolean } {
  switch (vector.layout) {
    case 'boolean':
      return { words: [(row) => vector.values[row]], areAll: true };
    case 'int':
      return { words: [(row) => vector.values[row] ^ SIGN], areAll: true };
    case 'double':
    case 'exact': {
      const words = [doubleWord(vector.values, 1), doubleWord(vector.values, 0)];
      return { words, areAll: vector.layout === 'double' || vector.wide === null };
    }
    case 'string':
    case 'binary': {
      const needed = Math.ceil(longestEntry(vector) / 3);
      const words = Array.from({ length: Math.min(needed, STRING_WORDS) }, (_, i) =>
        stringWord(vector, i),
      );
      return { words, areAll: needed <= STRING_WORDS };
    }
    default:
      return { words: [], areAll: false };
  }
}

function longestEntry({ entries: { offsets }, codes, length }: BytesVector): number {
  let longest = 0;
  for (let row = 0; row < length; row++) {
    const entry = codes === null ? row : codes[row];
    longest = Math.max(longest, offsets[entry + 1] - offsets[entry]);
  }
  return longest;
}

class RadixSort {
  private readonly words: Word[] = [];
  /** Whether rows that tie in all the words may still differ. */
  private readonly needsComparing: boolean = false;
  private readonly compare: RowComparator;

  constructor(batch: Batch, keys: readonly OrderKey[]) {
    this.compare = rowComparator(keys, batch);
    for (const { index, descending, nullsFirst } of keys) {
      const { nulls } = batch.columns[index];
      const { words, areAll } = valueWords(batch.columns[index]);
      const flip = descending ? -1 : 0;
      if (nulls) this.words.push((row) => nulls[row] ^ Number(nullsFirst));
      for (const word of words) {
        this.words.push((row) => (nulls !== null && nulls[row] !== 0 ? 0 : word(row) ^ flip));
      }
      this.needsComparing = !areAll;
      if (!areAll) break;
    }
  }

  /** Sorts rows that tie in the words before `depth`. */
  sort(rows: Int32Array, depth: number): void {
    if (depth === this.words.length && !this.needsComparing) return;
    if (depth === this.words.length || rows.length < MIN_RADIX_ROWS) {
      rows.sort(this.compare);
      return;
    }
    const word = this.words[depth];
    const words = new Int32Array(rows.length);
    for (let i = 0; i < rows.length; i++) words[i] = word(rows[i]);
    sortByWords(words, rows);
    for (let start = 0, end = 1; start < rows.length; end++) {
      if (end < rows.length && words[end] === words[start]) continue;
      if (end - start > 1) this.sort(rows.subarray(start, end), depth + 1);
      start = end;
    }
  }
}

/** Sorts both arrays by the first, with a counting sort for each byte in which its words differ. */
function sortByWords(words: Int32Array, rows: Int32Array): void {
  const { length } = words;
  let differing = 0;
  for (let i = 1; i < length; i++) differing |= words[i] ^ words[0];
  if (differing === 0) return;

  const [movedWords, movedRows] = [new Int32Array(length), new Int32Array(length)];
  for (let shift = 0; shift < 32; shift += 8) {
    if (((differing >>> shift) & 0xff) === 0) continue;
    const next = new Int32Array(257);
    for (let i = 0; i < length; i++) next[((words[i] >>> shift) & 0xff) + 1]++;
    for (let byte = 0; byte < 256; byte++) next[byte + 1] += next[byte];
    for (let i = 0; i < length; i++) {
      const to = next[(words[i] >>> shift) & 0xff]++;
      movedWords[to] = words[i];
      movedRows[to] = rows[i];
    }
    words.set(movedWords);
    rows.set(movedRows);
  }
}
