/**
 * Batches as bytes, for shuffles, caches, broadcasts and results. Never for users' files: the
 * format has no version, and uses the machine's byte order.
 *
 * A block is a count of header numbers, the header, then every typed array on an 8-byte boundary.
 * Decoding makes views and copies nothing, so threads that share a block share its vectors.
 */
import { compactEntries } from './concat';
import type { ArrayClass } from './memory';
import { entryCount, type Batch, type BytesVector, type Layout, type Vector } from './vector';

const LAYOUTS: readonly Layout[] = [
  'boolean',
  'int',
  'double',
  'exact',
  'string',
  'binary',
  'array',
  'map',
  'struct',
];
const ABSENT = -1;

type AnyArray = Uint8Array | Int32Array | Float64Array | BigInt64Array;

function align(size: number): number {
  return Math.ceil(size / 8) * 8;
}

class BlockWriter {
  private readonly header: number[] = [];
  private readonly arrays: AnyArray[] = [];

  batches(batches: readonly Batch[]): this {
    this.header.push(batches.length);
    for (const batch of batches) {
      this.header.push(batch.length);
      this.vectors(batch.columns);
    }
    return this;
  }

  finish(allocate: (size: number) => Uint8Array): Uint8Array {
    const arrays = [Int32Array.from([this.header.length].concat(this.header)), ...this.arrays];
    const block = allocate(arrays.reduce((sum, array) => sum + align(array.byteLength), 0));
    let at = 0;
    for (const array of arrays) {
      block.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
      const end = at + align(array.byteLength);
      block.fill(0, at + array.byteLength, end);
      at = end;
    }
    return block;
  }

  private vectors(vectors: readonly Vector[]): void {
    this.header.push(vectors.length);
    for (const vector of vectors) this.vector(vector);
  }

  private vector(source: Vector): void {
    const vector = 'entries' in source ? compactEntries(source) : source;
    this.header.push(LAYOUTS.indexOf(vector.layout), vector.length);
    for (const array of arraysOf(vector)) {
      this.header.push(array === null ? ABSENT : array.length);
      if (array !== null) this.arrays.push(array);
    }
    if ('children' in vector) this.vectors(vector.children);
  }
}

/** A vector's own arrays, in the order of the format. */
function arraysOf(vector: Vector): (AnyArray | null)[] {
  switch (vector.layout) {
    case 'boolean':
    case 'int':
    case 'double':
      return [vector.nulls, vector.values];
    case 'exact':
      return [vector.nulls, vector.values, vector.wide];
    case 'string':
    case 'binary':
      return [vector.nulls, vector.entries.bytes, vector.entries.offsets, vector.codes];
    case 'array':
    case 'map':
      return [vector.nulls, vector.offsets];
    case 'struct':
      return [vector.nulls];
  }
}

class BlockReader {
  private readonly header: Int32Array;
  private headerAt = 0;
  private dataAt: number;

  constructor(private readonly block: Uint8Array) {
    const [count] = new Int32Array(block.buffer, block.byteOffset, 1);
    this.header = new Int32Array(block.buffer, block.byteOffset + 4, count);
    this.dataAt = block.byteOffset + align(4 + 4 * count);
  }

  batches(): Batch[] {
    return this.list(() => ({ length: this.number(), columns: this.list(() => this.vector()) }));
  }

  private vector(): Vector {
    const layout = LAYOUTS[this.number()];
    const length = this.number();
    const nulls = this.optional(Uint8Array);
    switch (layout) {
      case 'boolean':
        return { layout, length, nulls, values: this.array(Uint8Array) };
      case 'int':
        return { layout, length, nulls, values: this.array(Int32Array) };
      case 'double':
        return { layout, length, nulls, values: this.array(Float64Array) };
      case 'exact':
        return {
          layout,
          length,
          nulls,
          values: this.array(Float64Array),
          wide: this.optional(BigInt64Array),
        };
      case 'string':
      case 'binary': {
        const entries = { bytes: this.array(Uint8Array), offsets: this.array(Int32Array) };
        return { layout, length, nulls, entries, codes: this.optional(Int32Array) };
      }
      case 'array':
      case 'map':
        return {
          layout,
          length,
          nulls,
          offsets: this.array(Int32Array),
          children: this.list(() => this.vector()),
        };
      case 'struct':
        return { layout, length, nulls, children: this.list(() => this.vector()) };
    }
  }

  private number(): number {
    return this.header[this.headerAt++];
  }

  private list<T>(read: () => T): T[] {
    return Array.from({ length: this.number() }, read);
  }

  private array<T>(type: ArrayClass<T>): T {
    return this.optional(type)!;
  }

  private optional<T>(type: ArrayClass<T>): T | null {
    const length = this.number();
    if (length === ABSENT) return null;
    const array = new type(this.block.buffer, this.dataAt, length);
    this.dataAt += align(length * type.BYTES_PER_ELEMENT);
    return array;
  }
}

export function encodeBatches(batches: readonly Batch[]): Uint8Array {
  return new BlockWriter().batches(batches).finish((size) => new Uint8Array(size));
}

const LARGEST_REUSED_BLOCK = 2 ** 23;
let reusedBlock = new Uint8Array(0);

/** As `encodeBatches`, but the next call overwrites the result. */
export function encodeBatchesForCopying(batches: readonly Batch[]): Uint8Array {
  return new BlockWriter().batches(batches).finish((size) => {
    if (size > LARGEST_REUSED_BLOCK) return new Uint8Array(size);
    if (size > reusedBlock.length) reusedBlock = new Uint8Array(2 ** Math.ceil(Math.log2(size)));
    return reusedBlock.subarray(0, size);
  });
}

export function decodeBatches(block: Uint8Array): Batch[] {
  return new BlockReader(block.byteOffset % 8 === 0 ? block : new Uint8Array(block)).batches();
}

/** About what some vectors take once encoded, which leaves out the strings that no row uses. */
export function byteSize(vectors: readonly Vector[]): number {
  let size = 0;
  for (const vector of vectors) {
    for (const array of arraysOf(vector)) size += array?.byteLength ?? 0;
    if ('children' in vector) size += byteSize(vector.children);
    if ('entries' in vector) size -= unusedBytes(vector);
  }
  return size;
}

function unusedBytes({ entries, length }: BytesVector): number {
  const unusedShare = 1 - Math.min(1, length / Math.max(1, entryCount(entries)));
  return Math.floor(unusedShare * (entries.bytes.byteLength + entries.offsets.byteLength));
}
