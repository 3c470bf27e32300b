/** From stored values in Wasm memory to vectors of the types that the schema gives them. */
import {
  clearNulls,
  copyEntries,
  evenOffsets,
  exactVectorFrom,
  exactVectorFromWords,
  halfToNumber,
  layoutOf,
  MICROSECONDS_PER_DAY,
  toExact,
  toMicroseconds,
  type Entries,
  type Exact,
  type ListVector,
  type StructVector,
  type Vector,
} from '@firesteel/columnar';
import { INT96_BYTES } from './excerpt';
import type { ParquetGroup, ParquetLeaf, ParquetNode } from './schema';
import type { WasmArray } from './wasm-array';

const JULIAN_DAY_OF_1970 = 2_440_588n;
const DATA = 1;

/** The dictionaries seen so far, by address, so that the batches of a chunk share one copy. */
export type Dictionaries = Map<number, Entries>;

function offsetsOf(array: WasmArray): Int32Array {
  return array.view(Int32Array, DATA, array.length + 1);
}

/** Views of the entries of an array of bytes. */
function entriesOf(array: WasmArray, leaf: ParquetLeaf): Entries {
  const { length } = array;
  if (leaf.physical === 'BYTE_ARRAY') {
    const offsets = offsetsOf(array);
    return { offsets, bytes: array.view(Uint8Array, DATA + 1, offsets[length]) };
  }
  const width = leaf.physical === 'INT96' ? INT96_BYTES : leaf.width!;
  const bytes = array.view(Uint8Array, DATA, length * width);
  return { offsets: evenOffsets(length, width), bytes };
}

/** A big-endian two's-complement integer. */
export function readBigEndian(bytes: Uint8Array, start: number, end: number): Exact {
  let value = start < end ? (bytes[start] << 24) >> 24 : 0;
  let at = start + 1;
  for (; at < end && Math.abs(value) < 2 ** 44; at++) value = value * 256 + bytes[at];
  if (at >= end) return value;
  let wide = BigInt(value);
  for (; at < end; at++) wide = (wide << 8n) | BigInt(bytes[at]);
  return toExact(wide);
}

function readExactBytes(array: WasmArray, leaf: ParquetLeaf, nulls: Uint8Array | null): Vector {
  const { bytes, offsets } = entriesOf(array, leaf);
  if (leaf.physical !== 'INT96') {
    return exactVectorFrom(array.length, nulls, (row) => {
      return readBigEndian(bytes, offsets[row], offsets[row + 1]);
    });
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return exactVectorFrom(array.length, nulls, (row) => {
    const days = BigInt(view.getInt32(offsets[row] + 8, true)) - JULIAN_DAY_OF_1970;
    const microseconds = view.getBigInt64(offsets[row], true) / 1000n;
    // Spark lets this sum wrap when it writes the far future, and so must a reader.
    return toExact(BigInt.asIntN(64, days * MICROSECONDS_PER_DAY + microseconds));
  });
}

function readExact(array: WasmArray, leaf: ParquetLeaf, nulls: Uint8Array | null): Vector {
  const { length } = array;
  const { physical, unsigned, perSecond = 1e6 } = leaf;
  if (physical !== 'INT32' && physical !== 'INT64') return readExactBytes(array, leaf, nulls);
  if (unsigned) {
    const values = array.view<Uint32Array | BigUint64Array>(
      physical === 'INT32' ? Uint32Array : BigUint64Array,
      DATA,
      length,
    );
    return exactVectorFrom(length, nulls, (row) => toExact(BigInt(values[row])));
  }
  if (perSecond !== 1e6) {
    return toMicroseconds(array.view(BigInt64Array, DATA, length), perSecond, length, nulls);
  }
  const width = physical === 'INT32' ? 1 : 2;
  return exactVectorFromWords(array.view(Int32Array, DATA, width * length), width, length, nulls);
}

function readDoubles(array: WasmArray, { physical }: ParquetLeaf): Float64Array {
  const { length } = array;
  if (physical === 'DOUBLE') return array.view(Float64Array, DATA, length).slice();
  if (physical === 'FLOAT') return new Float64Array(array.view(Float32Array, DATA, length));
  const bytes = array.view(Uint8Array, DATA, 2 * length);
  return new Float64Array(length).map((_, i) =>
    halfToNumber(bytes[2 * i] | (bytes[2 * i + 1] << 8)),
  );
}

function copyOf({ bytes, offsets }: Entries): Entries {
  return copyEntries(bytes, offsets);
}

function readDictionary(values: WasmArray, leaf: ParquetLeaf, known: Dictionaries): Entries {
  // A null's code is 0, so there has to be an entry 0.
  if (values.length === 0) return { bytes: new Uint8Array(0), offsets: new Int32Array(2) };
  const address = values.bufferAddress(DATA);
  if (!known.has(address)) known.set(address, copyOf(entriesOf(values, leaf)));
  return known.get(address)!;
}

function readLeaf(array: WasmArray, leaf: ParquetLeaf, dictionaries: Dictionaries): Vector {
  const { length } = array;
  const [layout, nulls] = [layoutOf(leaf.type), array.nulls()];
  const copyInts = (): Int32Array =>
    clearNulls(array.view(Int32Array, DATA, length).slice(), nulls);
  switch (layout) {
    case 'boolean':
      return { layout, length, nulls, values: array.bits(DATA, 1) };
    case 'int':
      return { layout, length, nulls, values: copyInts() };
    case 'double':
      return { layout, length, nulls, values: readDoubles(array, leaf) };
    case 'string':
    case 'binary': {
      const values = array.dictionary();
      if (!values)
        return { layout, length, nulls, entries: copyOf(entriesOf(array, leaf)), codes: null };
      const entries = readDictionary(values, leaf, dictionaries);
      return { layout, length, nulls, entries, codes: copyInts() };
    }
    default:
      return readExact(array, leaf, nulls);
  }
}

/** With no annotations, every group arrives as a struct, and lists and maps are unwrapped here. */
function readGroup(array: WasmArray, group: ParquetGroup, dictionaries: Dictionaries): Vector {
  const [length, nulls] = [array.length, array.nulls()];
  const children = group.children.map((child, i) => readNode(array.child(i), child, dictionaries));
  if (group.role === 'struct') return { layout: 'struct', length, nulls, children };

  const { offsets, children: items } = children[0] as ListVector;
  const layout = group.role === 'map' ? 'map' : 'array';
  const inner = group.role === 'list' ? items : (items[0] as StructVector).children;
  return { layout, length, nulls, offsets, children: inner };
}

export function readNode(array: WasmArray, node: ParquetNode, dictionaries: Dictionaries): Vector {
  const read = (values: WasmArray): Vector =>
    node.role === 'leaf'
      ? readLeaf(values, node, dictionaries)
      : readGroup(values, node, dictionaries);
  if (node.repetition !== 'REPEATED') return read(array);
  const offsets = offsetsOf(array).slice();
  const children = [read(array.child(0))];
  return { layout: 'array', length: array.length, nulls: null, offsets, children };
}
