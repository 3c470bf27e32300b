import type { Vector } from '@firesteel/columnar';
import type { ByteSink } from '../../files/writing/byte-sink';
import { bitWidth, writeHybrid } from './runs';

/** A chunk with more distinct values than this is written plain. */
export const MOST_DICTIONARY_ENTRIES = 16_384;

export interface EncodedValues {
  /** Its values in the plain encoding, if the page holds codes. */
  readonly dictionary?: { readonly bytes: Uint8Array; readonly size: number };
  /** The least and the greatest value, as statistics have them. */
  readonly bounds?: readonly [Uint8Array, Uint8Array];
}

/** Gathers the values of one column chunk, but for its nulls. */
export interface Values {
  /** The memory that they take. */
  readonly bytes: number;
  /** Copies these rows. */
  add(vector: Vector, rows: Int32Array): void;
  /** Appends them to the page, and is then ready for the next chunk. */
  finish(page: ByteSink): EncodedValues;
}

export function writeCodes(codes: Int32Array, dictionarySize: number, page: ByteSink): void {
  const width = Math.max(1, bitWidth(dictionarySize - 1));
  page.byte(width);
  writeHybrid(codes, width, page);
}
