/** What a task is told about a row group, so that it never reads a footer. All plain data. */
import type { Field } from '@firesteel/columnar';
import type { FileRef } from '@firesteel/filesystem';
import type { CompressionCodec } from 'hyparquet';
import type { ParquetNode } from './schema';

/** The pages of one leaf in one row group. */
export interface Chunk {
  readonly start: number;
  readonly size: number;
  /** Its size once it is decompressed. */
  readonly rawSize: number;
  readonly codec: CompressionCodec;
  readonly values: number;
  /** Every page seems to hold dictionary codes. This only chooses the faster way to read. */
  readonly isDictionary: boolean;
}

export interface ColumnPiece {
  readonly node: ParquetNode;
  /** One for each leaf. */
  readonly chunks: readonly Chunk[];
}

export interface RowGroupPiece extends FileRef {
  readonly rows: number;
  /** The batches' columns. */
  readonly fields: readonly Field[];
  /** One for each field, or `undefined` if this file lacks it. */
  readonly columns: readonly (ColumnPiece | undefined)[];
}
