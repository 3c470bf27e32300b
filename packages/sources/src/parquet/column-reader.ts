import { sliceVector, type Memory, type Vector } from '@firesteel/columnar';
import { readNode, type Dictionaries } from './convert';
import { excerpt } from './excerpt';
import { decodeFlatChunk } from './pages/chunk';
import type { ColumnPiece } from './pieces';
import { parquetWasm } from './wasm';
import { WasmArray } from './wasm-array';

export interface Decoding {
  readonly rows: number;
  readonly batchSize: number;
  readonly memory: Memory;
}

/** Decodes one column of a row group from the bytes of its chunks, in vectors of `batchSize` rows. */
export function decodeColumn(
  column: ColumnPiece,
  chunks: readonly Uint8Array[],
  { rows, batchSize, memory }: Decoding,
): Vector[] {
  const whole = decodeFlatChunk(column, chunks[0], rows, memory);
  if (!whole) return decodeInWasm(column, chunks, rows, batchSize);
  return Array.from({ length: Math.ceil(rows / batchSize) }, (_, batch) => {
    return sliceVector(whole, batch * batchSize, Math.min(rows, (batch + 1) * batchSize));
  });
}

export function decodeInWasm(
  column: ColumnPiece,
  chunks: readonly Uint8Array[],
  rows: number,
  batchSize: number,
): Vector[] {
  const { readParquet, wasmMemory } = parquetWasm();
  const stream = readParquet(excerpt(column, rows, chunks), { batchSize }).intoFFI();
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
