/** Parquet's PLAIN encoding, which dictionaries and the pages without one use. */
import {
  exactVectorFrom,
  exactVectorFromWords,
  layoutOf,
  type Memory,
  type Vector,
} from '@firesteel/columnar';
import { readBigEndian } from '../convert';
import type { ParquetLeaf } from '../schema';
import { copyWords, damaged, SLACK, type Scratch } from './scratch';

/** Reads `length` values from the bytes between `start` and `end`, which it may overwrite. */
export type PlainReader = (page: Scratch, start: number, end: number, length: number) => Vector;

/** Nothing, for the rarer types, which parquet-wasm reads. */
export function plainReaderFor(leaf: ParquetLeaf, memory: Memory): PlainReader | undefined {
  const { physical, type, width, unsigned, perSecond = 1e6 } = leaf;
  if (unsigned || perSecond !== 1e6) return undefined;

  function ints(page: ArrayBuffer, length: number): Vector {
    const values = memory.array(Int32Array, length);
    values.set(new Int32Array(page, 0, length));
    return { layout: 'int', length, nulls: null, values };
  }

  function doubles(stored: Float32Array | Float64Array): Vector {
    const values = memory.array(Float64Array, stored.length);
    values.set(stored);
    return { layout: 'double', length: stored.length, nulls: null, values };
  }

  function exacts(words: number): PlainReader {
    return fixedWidth(4 * words, (page, length) => {
      const values = memory.array(Float64Array, length);
      return exactVectorFromWords(new Int32Array(page), words, length, null, values);
    });
  }

  switch (`${physical} as ${layoutOf(type)}`) {
    case 'INT32 as int':
      return fixedWidth(4, ints);
    case 'INT32 as exact':
      return exacts(1);
    case 'INT64 as exact':
      return exacts(2);
    case 'FLOAT as double':
      return fixedWidth(4, (page, length) => doubles(new Float32Array(page, 0, length)));
    case 'DOUBLE as double':
      return fixedWidth(8, (page, length) => doubles(new Float64Array(page, 0, length)));
    case 'FIXED_LEN_BYTE_ARRAY as exact':
      return fixedWidth(width!, (page, length) => bigEndian(new Uint8Array(page), width!, length));
    case 'BYTE_ARRAY as string':
      return byteArrays('string');
    case 'BYTE_ARRAY as binary':
      return byteArrays('binary');
    default:
      return undefined;
  }
}

/** Moves the values to the start of the page's memory, where a typed array can view them. */
function fixedWidth(
  width: number,
  read: (page: ArrayBuffer, length: number) => Vector,
): PlainReader {
  return ({ bytes }, start, end, length) => {
    if (length * width > end - start) throw damaged('a page');
    if (start > 0) bytes.copyWithin(0, start, end);
    return read(bytes.buffer, length);
  };
}

function bigEndian(bytes: Uint8Array, width: number, length: number): Vector {
  return exactVectorFrom(length, null, (row) =>
    readBigEndian(bytes, row * width, (row + 1) * width),
  );
}

/** Each value is its length in four bytes, then its bytes. */
function byteArrays(layout: 'string' | 'binary'): PlainReader {
  return ({ view }, start, end, length) => {
    if (4 * length > end - start) throw damaged('a page');
    const offsets = new Int32Array(length + 1);
    const bytes = new Uint8Array(end - start - 4 * length + SLACK);
    const target = new DataView(bytes.buffer);
    for (let row = 0, at = start; row < length; row++) {
      const size = view.getInt32(at, true);
      if (size < 0 || size > end - at - 4 * (length - row)) throw damaged('a string');
      copyWords(view, at + 4, target, offsets[row], size);
      offsets[row + 1] = offsets[row] + size;
      at += 4 + size;
    }
    return {
      layout,
      length,
      nulls: null,
      entries: { bytes: bytes.subarray(0, offsets[length]), offsets },
      codes: null,
    };
  };
}
