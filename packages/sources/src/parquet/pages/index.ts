/**
 * Decodes the commonest column chunks straight into vectors: flat columns, plain or with a
 * dictionary. That spares the copies into and out of parquet-wasm, which reads everything else, and
 * the work on rows that a filter has dropped.
 */
import { totalLength, type Memory, type Vector } from '@firesteel/columnar';
import type { ColumnPiece } from '../pieces';
import { emptyArena, type Arena } from './arena';
import { sumOf, unpackChunk, type ChunkFormat, type UnpackedChunk } from './chunk';
import { loadCodec } from './codecs';
import { pagesOf, type Page } from './headers';
import { valueFormatOf, VectorReader, type ValueFormat } from './vectors';

/** Keeps every address in the arena, and every count of bits, within 31 bits. */
const MAX_VALUES = 2 ** 25;
const MAX_BYTES = 2 ** 29;

export interface Decoding {
  /** In the row group. */
  readonly rows: number;
  /** The rows that are wanted, if not all. There is at least one. */
  readonly selection?: Int32Array;
  readonly memory: Memory;
}

export interface Sifted {
  /** Which of the wanted rows passed. */
  readonly passing: Int32Array;
  /** Their values, unless there are none. */
  readonly vector?: Vector;
}

/** Its methods give nothing if a page turns out to be of a kind that is not read here. */
export class FlatChunk {
  constructor(
    private readonly pages: readonly Page[],
    private readonly format: ValueFormat & ChunkFormat,
    private readonly decoding: Decoding,
  ) {}

  /** The wanted rows. */
  read(): Vector | undefined {
    const arena = emptyArena();
    const chunk = this.unpackWanted(arena);
    return chunk && this.vectorOf(arena, chunk, this.length);
  }

  /** A null and then the dictionary, if it has every value and is much shorter than the wanted rows. */
  dictionary(): Vector | undefined {
    const [first, ...others] = this.pages;
    if (first.kind !== 'dictionary' || 2 * first.length > this.length) return undefined;
    if (others.some((page) => page.encoding !== 'dictionary')) return undefined;
    const arena = emptyArena();
    const chunk = unpackChunk(arena, [first], this.format)!;
    const { codes, entryCount } = chunk;
    arena.kernels.series(0, codes, codes + 4 * entryCount);
    return this.vectorOf(arena, { ...chunk, hasNulls: true }, entryCount);
  }

  /** The wanted rows that have one of these entries of `dictionary()`. */
  sift(entries: Int32Array): Sifted | undefined {
    if (entries.length === 0) return { passing: new Int32Array(0) };
    const arena = emptyArena();
    const chunk = this.unpackWanted(arena);
    if (!chunk) return undefined;
    const flags = arena.allocate(chunk.entryCount);
    const bytes = arena.view(Uint8Array, flags, chunk.entryCount).fill(0);
    for (let i = 0; i < entries.length; i++) bytes[entries[i]] = 1;

    const places = arena.allocate(4 * this.length);
    const { codes } = chunk;
    const count = arena.kernels.findFlagged(flags, codes, codes + 4 * this.length, places);
    const passing = this.decoding.memory.array(Int32Array, count);
    if (count === 0) return { passing };
    passing.set(arena.view(Int32Array, places, count));
    const kept = { ...chunk, codes: arena.gather(4, codes, places, count) };
    return { passing, vector: this.vectorOf(arena, kept, count) };
  }

  private get length(): number {
    return this.decoding.selection?.length ?? this.decoding.rows;
  }

  private unpackWanted(arena: Arena): UnpackedChunk | undefined {
    const chunk = unpackChunk(arena, this.pages, this.format);
    const { selection } = this.decoding;
    if (!chunk || !selection) return chunk;
    const codes = arena.gather(4, chunk.codes, arena.copyIn(selection), selection.length);
    return { ...chunk, codes };
  }

  private vectorOf(arena: Arena, chunk: UnpackedChunk, length: number): Vector {
    return new VectorReader(arena, chunk, length, this.decoding.memory).read(this.format);
  }
}

/** Nothing, if the chunk is not of a kind that is read here. */
export async function openFlatChunk(
  { node, chunks }: ColumnPiece,
  bytes: Uint8Array,
  decoding: Decoding,
): Promise<FlatChunk | undefined> {
  const { rows } = decoding;
  if (node.role !== 'leaf' || node.repetition === 'REPEATED' || rows === 0) return undefined;
  const format = valueFormatOf(node);
  const codec = format && (await loadCodec(chunks[0].codec));
  const isOptional = node.repetition === 'OPTIONAL';
  const pages = codec && pagesOf(bytes, isOptional);
  if (!pages || totalLength(pages.filter((page) => page.kind === 'data')) !== rows)
    return undefined;
  if (totalLength(pages) > MAX_VALUES || sumOf(pages, (page) => page.size) > MAX_BYTES)
    return undefined;
  return new FlatChunk(pages, { ...format, isOptional, codec }, decoding);
}

export async function decodeFlatChunk(
  column: ColumnPiece,
  bytes: Uint8Array,
  decoding: Decoding,
): Promise<Vector | undefined> {
  return (await openFlatChunk(column, bytes, decoding))?.read();
}
