/** Parquet's PLAIN encoding, which dictionaries and the pages without one use. */
import { exactVectorFrom, exactVectorFromWords, layoutOf, type Vector } from '@firesteel/columnar';
import { readBigEndian } from '../convert';
import type { ParquetLeaf } from '../schema';
import { copyWords, damaged, SLACK, type Scratch } from './scratch';

/** Reads `length` values from the bytes between `start` and `end`, which it may overwrite. */
export type PlainReader = (page: Scratch, start: number, end: number, length: number) => Vector;

/** Nothing, for the rarer types, which parquet-wasm reads. */
export function plainReaderFor({
  physical,
  type,
  width,
  unsigned,
  perSecond = 1e6,
}: ParquetLeaf): PlainReader | undefined {
  if (unsigned || perSecond !== 1e6) return undefined;
  const layout = layoutOf(type);
  const nulls = null;
  switch (`${physical} as ${layout}`) {
    case 'INT32 as int':
      return fixedWidth(4, (memory, length) => ({
        layout: 'int',
        length,
        nulls,
        values: new Int32Array(memory, 0, length).slice(),
      }));
    case 'INT32 as exact':
      return fixedWidth(4, (memory, length) =>
        exactVectorFromWords(new Int32Array(memory), 1, length, nulls),
      );
    case 'INT64 as exact':
      return fixedWidth(8, (memory, length) =>
        exactVectorFromWords(new Int32Array(memory), 2, length, nulls),
      );
    case 'FLOAT as double':
      return fixedWidth(4, (memory, length) => doubles(new Float32Array(memory, 0, length)));
    case 'DOUBLE as double':
      return fixedWidth(8, (memory, length) => doubles(new Float64Array(memory, 0, length)));
    case 'FIXED_LEN_BYTE_ARRAY as exact':
      return fixedWidth(width!, (memory, length) =>
        bigEndian(new Uint8Array(memory), width!, length),
      );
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
  read: (memory: ArrayBuffer, length: number) => Vector,
): PlainReader {
  return ({ bytes }, start, end, length) => {
    if (length * width > end - start) throw damaged('a page');
    if (start > 0) bytes.copyWithin(0, start, end);
    return read(bytes.buffer, length);
  };
}

function doubles(values: Float32Array | Float64Array): Vector {
  return { layout: 'double', length: values.length, nulls: null, values: new Float64Array(values) };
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
