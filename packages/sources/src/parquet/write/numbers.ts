/** The values of columns whose type has a fixed size. They are kept as words of 32 bits. */
import {
  exactAt,
  isSafe,
  type Exact,
  type ExactVector,
  type FixedVector,
  type Vector,
} from '@firesteel/columnar';
import type { ByteSink } from '../../files/writing/byte-sink';
import { PairDictionary } from '../../files/writing/dictionaries';
import { IntList, packBits } from './runs';
import type { Physical } from './schema';
import { MOST_DICTIONARY_ENTRIES, writeCodes, type EncodedValues, type Values } from './values';

export type NumberType = Exclude<Physical, 'bytes'>;

const WORDS = { boolean: 1, int32: 1, float: 1, int64: 2, double: 2, int128: 4 };
const WORD = 2 ** 32;

function bytesOf({ buffer, byteOffset, byteLength }: Int32Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function swapBytes(word: number): number {
  return (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
}

/** Two's complement: little-endian in two words, and big-endian in four. */
function storeLarge(value: bigint, words: Int32Array, at: number, count: number): void {
  for (let i = 0; i < count; i++) {
    const word = Number(BigInt.asIntN(32, value >> BigInt(32 * i)));
    if (count === 2) words[at + i] = word;
    else words[at + count - 1 - i] = swapBytes(word);
  }
}

function storeExact(vector: ExactVector, rows: Int32Array, words: Int32Array, count: number): void {
  const { values } = vector;
  for (let i = 0, at = 0; i < rows.length; i++, at += count) {
    const value = values[rows[i]];
    const high = Math.floor(value / WORD);
    if (!isSafe(value)) storeLarge(exactAt(vector, rows[i]) as bigint, words, at, count);
    else if (count === 2) {
      words[at] = value - high * WORD;
      words[at + 1] = high;
    } else {
      words[at] = words[at + 1] = high >> 31;
      words[at + 2] = swapBytes(high);
      words[at + 3] = swapBytes(value | 0);
    }
  }
}

function store(type: NumberType, vector: FixedVector, rows: Int32Array, words: Int32Array): void {
  const { values } = vector;
  const { buffer, byteOffset } = words;
  if (type === 'int64' || type === 'int128') {
    storeExact(vector as ExactVector, rows, words, WORDS[type]);
  } else if (type === 'double') {
    const doubles = new Float64Array(buffer, byteOffset, rows.length);
    for (let i = 0; i < rows.length; i++) doubles[i] = values[rows[i]];
  } else if (type === 'float') {
    const floats = new Float32Array(buffer, byteOffset, rows.length);
    for (let i = 0; i < rows.length; i++) floats[i] = values[rows[i]];
  } else for (let i = 0; i < rows.length; i++) words[i] = values[rows[i]];
}

/** The least and the greatest of some rows. Both are NaN if any is. */
function rangeOf(vector: FixedVector, rows: Int32Array): [Exact, Exact] {
  const { values } = vector;
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < rows.length; i++) {
    const value = values[rows[i]];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (value !== value) return [NaN, NaN];
  }
  if (vector.layout !== 'exact' || (isSafe(least) && isSafe(greatest))) return [least, greatest];
  // Several integers share such a double.
  const exactly = (nearest: number): Exact[] =>
    Array.from(
      rows.filter((row) => values[row] === nearest),
      (row) => exactAt(vector, row),
    );
  return [
    exactly(least).reduce((a, b) => (b < a ? b : a)),
    exactly(greatest).reduce((a, b) => (b > a ? b : a)),
  ];
}

function boundBytes(type: NumberType, value: Exact): Uint8Array {
  if (type === 'boolean') return Uint8Array.of(Number(value));
  const words = new Int32Array(WORDS[type]);
  if (type === 'float') new Float32Array(words.buffer)[0] = Number(value);
  else if (type === 'double') new Float64Array(words.buffer)[0] = Number(value);
  else if (type === 'int32') words[0] = Number(value);
  else storeLarge(BigInt(value), words, 0, words.length);
  return bytesOf(words);
}

/** Fills in the codes, unless there are too many distinct values for them to pay. */
function dictionaryOf(words: Int32Array, codes: Int32Array): PairDictionary | undefined {
  const dictionary = new PairDictionary();
  const limit = Math.min(MOST_DICTIONARY_ENTRIES, codes.length / 2);
  const isWide = words.length > codes.length;
  for (let i = 0; i < codes.length; i++) {
    codes[i] = isWide
      ? dictionary.codeOf(words[2 * i], words[2 * i + 1])
      : dictionary.codeOf(words[i], 0);
    if (dictionary.size > limit) return undefined;
  }
  return dictionary;
}

export class NumberValues implements Values {
  private readonly words = new IntList();
  private least: Exact = Infinity;
  private greatest: Exact = -Infinity;

  /** `codes` is scratch space, which the columns of a file share. */
  constructor(
    private readonly type: NumberType,
    private readonly codes: IntList,
  ) {}

  get bytes(): number {
    return 4 * this.words.length;
  }

  add(vector: Vector, rows: Int32Array): void {
    store(
      this.type,
      vector as FixedVector,
      rows,
      this.words.extend(rows.length * WORDS[this.type]),
    );
    const [least, greatest] = rangeOf(vector as FixedVector, rows);
    if (least < this.least || Number.isNaN(least)) this.least = least;
    if (greatest > this.greatest) this.greatest = greatest;
  }

  finish(page: ByteSink): EncodedValues {
    const [words, bounds] = [this.words.take(), this.takeBounds()];
    if (this.type === 'boolean') {
      packBits(words, 0, words.length, 1, page);
      return { bounds };
    }
    const width = WORDS[this.type];
    this.codes.extend(words.length / width);
    const codes = this.codes.take();
    const table = width <= 2 && words.length > 0 ? dictionaryOf(words, codes) : undefined;
    if (!table) {
      page.append(bytesOf(words));
      return { bounds };
    }
    writeCodes(codes, table.size, page);
    const pairs = table.words.subarray(0, 2 * table.size);
    const entries = width === 2 ? pairs : pairs.filter((_, i) => i % 2 === 0);
    return { bounds, dictionary: { bytes: bytesOf(entries), size: table.size } };
  }

  /** SQL puts NaN above all, and Parquet leaves it out, so a chunk that has one gets no bounds. */
  private takeBounds(): EncodedValues['bounds'] {
    const { type, least, greatest } = this;
    [this.least, this.greatest] = [Infinity, -Infinity];
    if (!(least <= greatest)) return undefined;
    return [
      boundBytes(type, least === 0 ? -0 : least),
      boundBytes(type, greatest === 0 ? 0 : greatest),
    ];
  }
}
