/** Unpacks a column chunk's pages in the arena: into its stored values, and each row's code. */
import { damaged, type Address, type Arena } from './arena';
import { UNCOMPRESSED, type Codec } from './codecs';
import type { Page } from './headers';

/** Wider codes could straddle more than the four bytes that are read for each. */
const MAX_CODE_BITS = 25;

export interface UnpackedChunk {
  /**
   * A blank for the nulls, then the dictionary, then the values of plain pages. Strings are listed by
   * their addresses, and any other values lie end to end.
   */
  readonly entries: Address;
  readonly entryCount: number;
  /** No less than all the entries take. */
  readonly entryBytes: number;
  /** Each row's entry. */
  readonly codes: Address;
  readonly hasNulls: boolean;
  readonly hasDictionary: boolean;
}

export interface ChunkFormat {
  /** The bytes in each value. Strings have none. */
  readonly width?: number;
  readonly isOptional: boolean;
  readonly codec: Codec;
}

/** Nothing, if the chunk turns out to be of a kind that is not read here. */
export function unpackChunk(
  arena: Arena,
  pages: readonly Page[],
  format: ChunkFormat,
): UnpackedChunk | undefined {
  const unpacker = new Unpacker(arena, pages, format);
  return pages.every((page) => unpacker.read(page)) ? unpacker.finish() : undefined;
}

export function sumOf(pages: readonly Page[], measure: (page: Page) => number): number {
  return pages.reduce((sum, page) => sum + measure(page), 0);
}

class Unpacker {
  private readonly values: Address;
  /** Each page is decompressed here, so that plain values are in place already, or nearly. */
  private valuesEnd: Address;
  private readonly strings: Address;
  private entryCount = 1;
  private dictionary?: { readonly first: number; readonly length: number };
  private readonly codes: Address;
  private codesEnd: Address;
  private hasNulls = false;
  /** Room for any one page's compressed bytes, or for its codes. */
  private readonly spare: Address;

  constructor(
    private readonly arena: Arena,
    pages: readonly Page[],
    private readonly format: ChunkFormat,
  ) {
    const blank = format.width ?? 4;
    const listBytes = 4 + 4 * sumOf(pages, (page) => page.length);
    this.values = arena.allocate(blank + sumOf(pages, (page) => page.size));
    this.valuesEnd = this.values + blank;
    this.strings = arena.allocate(format.width ? 4 : listBytes);
    this.codes = this.codesEnd = arena.allocate(listBytes);
    const spareBytes = pages.reduce((most, { body, length, levels }) => {
      return Math.max(most, body.length, 4 * length, levels?.length ?? 0);
    }, 0);
    this.spare = arena.allocate(spareBytes);
    arena.bytes.fill(0, this.values, this.valuesEnd);
    arena.view(Int32Array, this.strings, 1)[0] = this.values;
  }

  read(page: Page): boolean {
    const codec = page.isCompressed ? this.format.codec : UNCOMPRESSED;
    codec(page, this.arena, this.valuesEnd, this.spare);
    const end = this.valuesEnd + page.size;
    if (page.kind === 'dictionary') {
      this.dictionary = { first: this.entryCount, length: page.length };
      this.keepValues(this.valuesEnd, end, page.length);
      return true;
    }
    return page.length === 0 || this.readData(page, end);
  }

  finish(): UnpackedChunk {
    const { entryCount, codes, hasNulls } = this;
    return {
      entries: this.format.width ? this.values : this.strings,
      entryCount,
      entryBytes: this.valuesEnd - this.values,
      codes,
      hasNulls,
      hasDictionary: this.dictionary !== undefined,
    };
  }

  private readData(page: Page, end: Address): boolean {
    const { kernels } = this.arena;
    const [rows, rowsEnd] = [this.codesEnd, (this.codesEnd += 4 * page.length)];
    const { start, present } = this.readLevels(page, rows, end);
    const isFull = present === page.length;
    this.hasNulls ||= !isFull;
    if (present === 0) return true;

    const codes = isFull ? rows : this.spare;
    if (page.encoding === 'plain') {
      kernels.series(this.entryCount, codes, codes + 4 * present);
      this.keepValues(start, end, present);
    } else if (!this.readCodes(start, end, codes, codes + 4 * present)) return false;
    if (!isFull) kernels.spread(codes, rows, rowsEnd);
    return true;
  }

  /** Writes a 0 for each null and a 1 for each value. Returns where the values start, and their number. */
  private readLevels(page: Page, to: Address, end: Address): { start: Address; present: number } {
    const { arena, valuesEnd, spare } = this;
    if (!this.format.isOptional) return { start: valuesEnd, present: page.length };
    let [from, size] = [spare, page.levels?.length ?? 0];
    if (page.levels) arena.bytes.set(page.levels, spare);
    else
      [from, size] = [valuesEnd + 4, new DataView(arena.bytes.buffer).getUint32(valuesEnd, true)];
    const start = page.levels ? valuesEnd : from + size;
    const toEnd = to + 4 * page.length;
    if (start > end || !arena.kernels.decodeRuns(from, from + size, 1, 0, to, toEnd)) {
      throw damaged("a page's nulls");
    }
    return { start, present: arena.kernels.sum(to, toEnd) };
  }

  private readCodes(from: Address, fromEnd: Address, to: Address, end: Address): boolean {
    const { arena, dictionary } = this;
    const bits = arena.bytes[from];
    if (!dictionary || bits > MAX_CODE_BITS) return false;
    const { first, length } = dictionary;
    if (bits === 0) arena.view(Int32Array, to, (end - to) / 4).fill(first);
    else if (!arena.kernels.decodeRuns(from + 1, fromEnd, bits, first, to, end)) {
      throw damaged('a run of codes');
    }
    if (from >= fromEnd || arena.kernels.greatest(to, end) >= first + length) {
      throw damaged('a dictionary code');
    }
    return true;
  }

  /** Makes entries of the `count` plain values from `start` on. */
  private keepValues(start: Address, end: Address, count: number): void {
    if (count === 0) return;
    const { arena, format } = this;
    if (format.width) {
      const size = format.width * count;
      if (size > end - start) throw damaged('a page');
      if (start > this.valuesEnd) arena.bytes.copyWithin(this.valuesEnd, start, start + size);
      this.valuesEnd += size;
    } else {
      const list = this.strings + 4 * this.entryCount;
      this.valuesEnd = arena.kernels.findStrings(start, end, list, list + 4 * count);
      if (this.valuesEnd === 0) throw damaged('a string');
    }
    this.entryCount += count;
  }
}
