import { BATCH_ROWS, concat, take, totalLength, type Vector } from '@firesteel/columnar';
import { readNode, type Dictionaries } from './convert';
import { excerpt } from './excerpt';
import { decodeFlatChunk, type Decoding } from './pages';
import type { ColumnPiece } from './pieces';
import { parquetWasm } from './wasm';
import { WasmArray } from './wasm-array';

/** Decodes the wanted rows of one column of a row group, in vectors that lie end to end. */
export async function decodeColumn(
  column: ColumnPiece,
  chunks: readonly Uint8Array[],
  decoding: Decoding,
): Promise<Vector[]> {
  const flat = await decodeFlatChunk(column, chunks[0], decoding);
  if (flat) return [flat];
  const { rows, selection } = decoding;
  const vectors = decodeInWasm(column, chunks, rows, evenBatchSize(rows));
  if (totalLength(vectors) !== rows) {
    throw new Error(`column \`${column.node.name}\` has ${totalLength(vectors)} of ${rows} rows`);
  }
  return selection ? [take(concat(vectors), selection)] : vectors;
}

/** The length of each batch but the last, if some rows are to be cut evenly. */
export function evenBatchSize(rows: number): number {
  return Math.ceil(rows / Math.ceil(rows / BATCH_ROWS));
}

export function decodeInWasm(
  column: ColumnPiece,
  chunks: readonly Uint8Array[],
  rows: number,
  batchSize: number,
  part?: { readonly offset: number; readonly limit: number },
): Vector[] {
  const { readParquet, wasmMemory } = parquetWasm();
  const stream = readParquet(excerpt(column, rows, chunks), { batchSize, ...part }).intoFFI();
  try {
    const addresses = stream.arrayAddrs();
    const memory = wasmMemory().buffer;
    const dictionaries: Dictionaries = new Map();
    return Array.from(addresses, (address) => {
      return readNode(new WasmArray(memory, address).child(0), column.node, dictionaries);
    });
  } finally {
    stream.free();
  }
}
