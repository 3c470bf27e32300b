/** Sort keys as 32-bit words. As unsigned numbers, one after another, they are in the order of the rows. */
import type { Batch, BytesVector, Vector } from '@firesteel/columnar';
import type { OrderKey } from './row-order';

/** How many words of a string are tried. Strings that tie for longer are compared. */
const STRING_WORDS = 8;
const SIGN = 0x80000000;

/** For a range of places, writes one word of the key of `rows[i]` to `words[i]`. */
export type WordReader = (rows: Int32Array, words: Int32Array, start: number, end: number) => void;

export interface KeyWords {
  readonly readers: readonly WordReader[];
  /** Whether keys are equal if all of those words are. */
  readonly areAll: boolean;
}

export function keyWords(batch: Batch, keys: readonly OrderKey[]): KeyWords {
  const readers: WordReader[] = [];
  for (const { index, descending, nullsFirst } of keys) {
    const { nulls } = batch.columns[index];
    const own = valueWords(batch.columns[index]);
    if (nulls) readers.push(inDirection(byteWord(nulls), nullsFirst, null));
    readers.push(...own.readers.map((read) => inDirection(read, descending, nulls)));
    if (!own.areAll) return { readers, areAll: false };
  }
  return { readers, areAll: true };
}

/** One word that every batch would give for the same value, if the key has one. Nulls get any. */
export function leadingWord(batch: Batch, { index, descending }: OrderKey): WordReader | undefined {
  const [read] = valueWords(batch.columns[index]).readers;
  return read && inDirection(read, descending, null);
}

/** Reverses the order if asked to, and gives all nulls one word. */
function inDirection(read: WordReader, reverses: boolean, nulls: Uint8Array | null): WordReader {
  if (!reverses && nulls === null) return read;
  const flip = reverses ? -1 : 0;
  return (rows, words, start, end) => {
    read(rows, words, start, end);
    for (let i = start; i < end; i++) {
      words[i] = nulls !== null && nulls[rows[i]] !== 0 ? 0 : words[i] ^ flip;
    }
  };
}

function valueWords(vector: Vector): KeyWords {
  switch (vector.layout) {
    case 'boolean':
      return { readers: [byteWord(vector.values)], areAll: true };
    case 'int':
      return { readers: [intWord(vector.values)], areAll: true };
    case 'double':
    case 'exact': {
      const readers = [doubleWord(vector.values, 1), doubleWord(vector.values, 0)];
      return { readers, areAll: vector.layout === 'double' || vector.wide === null };
    }
    case 'string':
    case 'binary': {
      const needed = Math.ceil(longestEntry(vector) / 3);
      const length = Math.min(needed, STRING_WORDS);
      const readers = Array.from({ length }, (_, i) => stringWord(vector, i));
      return { readers, areAll: needed <= STRING_WORDS };
    }
    default:
      return { readers: [], areAll: false };
  }
}

function byteWord(values: Uint8Array): WordReader {
  return (rows, words, start, end) => {
    for (let i = start; i < end; i++) words[i] = values[rows[i]];
  };
}

function intWord(values: Int32Array): WordReader {
  return (rows, words, start, end) => {
    for (let i = start; i < end; i++) words[i] = values[rows[i]] ^ SIGN;
  };
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function doubleWord(values: Float64Array, index: 0 | 1): WordReader {
  const sign = index === 1 ? SIGN : 0;
  return (rows, words, start, end) => {
    for (let i = start; i < end; i++) {
      const value = values[rows[i]];
      // Adding 0 turns -0 into 0. The bits of negative numbers are in reverse order.
      double[0] = value + 0;
      const word = value < 0 ? ~doubleWords[index] : doubleWords[index] ^ sign;
      words[i] = value === value ? word : -1;
    }
  };
}

/** Three bytes, then how many of them are there, so that a string precedes those that it begins. */
function stringWord(
  { entries: { bytes, offsets }, codes }: BytesVector,
  index: number,
): WordReader {
  return (rows, words, start, end) => {
    for (let i = start; i < end; i++) {
      const entry = codes === null ? rows[i] : codes[rows[i]];
      const at = offsets[entry] + 3 * index;
      const count = Math.max(0, Math.min(3, offsets[entry + 1] - at));
      let word = count;
      for (let byte = 0; byte < count; byte++) word |= bytes[at + byte] << (24 - 8 * byte);
      words[i] = word;
    }
  };
}

function longestEntry({ entries: { offsets }, codes, length }: BytesVector): number {
  let longest = 0;
  for (let row = 0; row < length; row++) {
    const entry = codes === null ? row : codes[row];
    longest = Math.max(longest, offsets[entry + 1] - offsets[entry]);
  }
  return longest;
}
