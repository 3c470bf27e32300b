/**
 * Decodes the commonest column chunks straight into vectors: flat columns, plain or with a
 * dictionary. That spares the copies into and out of parquet-wasm, which reads everything else, and
 * the work on rows that a filter has dropped.
 */
import { totalLength, type Memory, type Vector } from '@firesteel/columnar';
import type { ColumnPiece } from '../pieces';
import { emptyArena } from './arena';
import { sumOf, unpackChunk } from './chunk';
import { loadCodec } from './codecs';
import { pagesOf } from './headers';
import { valueFormatOf, VectorReader } from './vectors';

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

/** The wanted rows as one vector, or nothing if the chunk is not of a kind that is read here. */
export async function decodeFlatChunk(
  { node, chunks }: ColumnPiece,
  bytes: Uint8Array,
  { rows, selection, memory }: Decoding,
): Promise<Vector | undefined> {
  if (node.role !== 'leaf' || node.repetition === 'REPEATED' || rows === 0) return undefined;
  const format = valueFormatOf(node);
  const codec = format && (await loadCodec(chunks[0].codec));
  const isOptional = node.repetition === 'OPTIONAL';
  const pages = codec && pagesOf(bytes, isOptional);
  if (!pages || totalLength(pages.filter((page) => page.kind === 'data')) !== rows)
    return undefined;
  if (totalLength(pages) > MAX_VALUES || sumOf(pages, (page) => page.size) > MAX_BYTES)
    return undefined;

  const arena = emptyArena();
  const chunk = unpackChunk(arena, pages, { width: format.width, isOptional, codec });
  if (!chunk) return undefined;
  if (!selection) return new VectorReader(arena, chunk, rows, memory).read(format);
  const codes = arena.gather(4, chunk.codes, arena.copyIn(selection), selection.length);
  return new VectorReader(arena, { ...chunk, codes }, selection.length, memory).read(format);
}
