/** Makes vectors of some rows of an unpacked chunk. */
import {
  exactVectorFrom,
  layoutOf,
  toExact,
  type BytesVector,
  type Entries,
  type Exact,
  type Memory,
  type Vector,
} from '@firesteel/columnar';
import { readBigEndian } from '../convert';
import type { ParquetLeaf } from '../schema';
import type { Address, Arena, Conversion } from './arena';
import type { UnpackedChunk } from './chunk';

/** How a leaf's values are stored, and what they become. */
export interface ValueFormat {
  readonly layout: 'int' | 'double' | 'exact' | 'string' | 'binary';
  readonly width?: number;
  readonly conversion?: Conversion;
}

const FORMATS = new Map<string, Omit<ValueFormat, 'layout'>>([
  ['INT32 as int', { width: 4 }],
  ['INT32 as exact', { width: 4, conversion: 'fromInt32' }],
  ['INT64 as exact', { width: 8, conversion: 'fromInt64' }],
  ['FIXED_LEN_BYTE_ARRAY as exact', { conversion: 'fromBigEndian' }],
  ['FLOAT as double', { width: 4, conversion: 'fromFloat' }],
  ['DOUBLE as double', { width: 8 }],
  ['BYTE_ARRAY as string', {}],
  ['BYTE_ARRAY as binary', {}],
]);

/** Nothing, for the rarer types, which parquet-wasm reads. */
export function valueFormatOf(leaf: ParquetLeaf): ValueFormat | undefined {
  const { physical, type, unsigned, perSecond = 1e6 } = leaf;
  const layout = layoutOf(type) as ValueFormat['layout'];
  const format = FORMATS.get(`${physical} as ${layout}`);
  if (!format || unsigned || perSecond !== 1e6) return undefined;
  if (format.conversion !== 'fromBigEndian') return { layout, ...format };
  return leaf.width! > 0 ? { layout, ...format, width: leaf.width } : undefined;
}

/** Reads the rows whose codes are `chunk.codes`, of which there is at least one. */
export class VectorReader {
  constructor(
    private readonly arena: Arena,
    private readonly chunk: UnpackedChunk,
    private readonly length: number,
    private readonly memory: Memory,
  ) {}

  read({ layout, width, conversion }: ValueFormat): Vector {
    const { chunk, length } = this;
    const nulls = chunk.hasNulls ? this.nulls() : null;
    if (layout === 'string' || layout === 'binary') {
      const { entries, codes } = this.strings();
      return { layout, length, nulls, entries, codes };
    }
    if (layout === 'int') {
      const values = this.arena.gather(4, chunk.entries, chunk.codes, length);
      return { layout, length, nulls, values: this.ints(values) };
    }
    const doubles = conversion ? this.convert(conversion, width!) : chunk.entries;
    if (doubles === undefined) return this.wideIntegers(conversion!, width!, nulls);
    const gathered = this.arena.gather(8, doubles, chunk.codes, length);
    const values = this.memory.array(Float64Array, length);
    values.set(this.arena.view(Float64Array, gathered, length));
    return layout === 'exact'
      ? { layout, length, nulls, values, wide: null }
      : { layout, length, nulls, values };
  }

  private ints(address: Address): Int32Array {
    const ints = this.memory.array(Int32Array, this.length);
    ints.set(this.arena.view(Int32Array, address, this.length));
    return ints;
  }

  private nulls(): Uint8Array {
    const { arena, length } = this;
    const flags = arena.allocate(length);
    arena.kernels.flagZeros(this.chunk.codes, flags, flags + length);
    const nulls = this.memory.array(Uint8Array, length);
    nulls.set(arena.view(Uint8Array, flags, length));
    return nulls;
  }

  /** The entries as doubles, unless one is too large for that. */
  private convert(conversion: Conversion, width: number): Address | undefined {
    const { entries, entryCount } = this.chunk;
    const to = this.arena.allocate(8 * entryCount);
    return this.arena.kernels[conversion](entries, width, to, to + 8 * entryCount) ? to : undefined;
  }

  private wideIntegers(conversion: Conversion, width: number, nulls: Uint8Array | null): Vector {
    const { arena, chunk, length } = this;
    const codes = arena.view(Int32Array, chunk.codes, length);
    const view = new DataView(arena.bytes.buffer);
    const readAt = (at: Address): Exact =>
      conversion === 'fromInt64'
        ? toExact(view.getBigInt64(at, true))
        : readBigEndian(arena.bytes, at, at + width);
    return exactVectorFrom(length, nulls, (row) => readAt(chunk.entries + width * codes[row]));
  }

  /** A dictionary stays one, unless the rows' own strings are fewer and take less room. */
  private strings(): Pick<BytesVector, 'entries' | 'codes'> {
    const { arena, chunk, length } = this;
    if (!chunk.hasDictionary || chunk.entryCount > length + 1) {
      const entries = this.pack(arena.gather(4, chunk.entries, chunk.codes, length), length);
      if (entries) return { entries, codes: null };
    }
    return { entries: this.pack(chunk.entries, chunk.entryCount)!, codes: this.ints(chunk.codes) };
  }

  private pack(list: Address, count: number): Entries | undefined {
    const { arena } = this;
    const room = this.chunk.entryBytes;
    const bytes = arena.allocate(room);
    if (!arena.kernels.packStrings(bytes, room, list, list + 4 * count)) return undefined;
    const offsets = new Int32Array(count + 1);
    offsets.set(arena.view(Int32Array, list, count), 1);
    return { bytes: arena.bytes.slice(bytes, bytes + offsets[count]), offsets };
  }
}
