/** Some rows of a vector as users' values, with short cuts for the common types. */
import { isAscii } from 'node:buffer';
import {
  decodeUtf8,
  entryCount,
  valuesOf,
  type BytesVector,
  type DataType,
  type Entries,
  type Value,
  type Vector,
} from '@firesteel/columnar';

export type ColumnReader = (vector: Vector, start: number, end: number) => ArrayLike<unknown>;

/** A short string may be a slice of a longer one, and keep it alive. This bounds what it can keep. */
const MAX_SHARED_TEXT = 2 ** 16;

/** One call of the decoder for many strings costs far less than one each. */
function plainStrings({ bytes, offsets }: Entries, start: number, end: number): (string | null)[] {
  const strings = new Array<string | null>(end - start);
  for (let row = start; row < end;) {
    const first = offsets[row];
    let stop = row + 1;
    while (stop < end && offsets[stop + 1] - first <= MAX_SHARED_TEXT) stop++;
    const isOneUnitAByte = isAscii(bytes.subarray(first, offsets[stop]));
    const text = isOneUnitAByte ? decodeUtf8(bytes, first, offsets[stop]) : '';
    for (; row < stop; row++) {
      strings[row - start] = isOneUnitAByte
        ? text.slice(offsets[row] - first, offsets[row + 1] - first)
        : decodeUtf8(bytes, offsets[row], offsets[row + 1]);
    }
  }
  return strings;
}

function stringReader(): ColumnReader {
  let dictionary: { entries: Entries; words: (string | null)[] } | undefined;
  return (vector, start, end) => {
    const { entries, codes, nulls, length } = vector as BytesVector;
    if (codes !== null && entryCount(entries) > length) return valuesOf(vector, start, end);
    if (codes === null) return withNulls(plainStrings(entries, start, end), nulls, start);
    if (dictionary?.entries !== entries) {
      dictionary = { entries, words: plainStrings(entries, 0, entryCount(entries)) };
    }
    const strings = new Array<string | null>(end - start);
    for (let row = start; row < end; row++) strings[row - start] = dictionary.words[codes[row]];
    return withNulls(strings, nulls, start);
  };
}

function withNulls(values: unknown[], nulls: Uint8Array | null, start: number): unknown[] {
  if (nulls === null) return values;
  for (let i = 0; i < values.length; i++) if (nulls[start + i] !== 0) values[i] = null;
  return values;
}

/** Whole numbers are given as such, since V8 would keep each of a `Float64Array`'s in a box. */
function numbersOf(values: Int32Array | Float64Array, start: number, end: number): unknown[] {
  const numbers = new Array<unknown>(end - start).fill(null);
  for (let row = start; row < end; row++) {
    const value = values[row];
    numbers[row - start] = Object.is(value | 0, value) ? value | 0 : value;
  }
  return numbers;
}

const PLAIN_NUMBERS = ['tinyint', 'smallint', 'int', 'float', 'double'];

/** `convert` gives the user's form of any value, null included. */
export function columnReader(
  type: DataType,
  isExact: boolean,
  convert: (value: Value) => unknown,
): ColumnReader {
  if (type.kind === 'string') return stringReader();
  const givesNumbers = PLAIN_NUMBERS.includes(type.kind) || (type.kind === 'bigint' && !isExact);
  return (vector, start, end) => {
    const isNarrow = vector.layout !== 'exact' || vector.wide === null;
    if (!givesNumbers || !isNarrow) return valuesOf(vector, start, end).map(convert);
    const { values } = vector as { values: Int32Array | Float64Array };
    return withNulls(numbersOf(values, start, end), vector.nulls, start);
  };
}
