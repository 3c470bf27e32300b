import { defineSetting } from '@firesteel/base';
import type { Field } from '@firesteel/columnar';
import type { OutputMode } from '@firesteel/filesystem';

/** Plain data, so that tasks can be handed it. */
export interface WriteRequest {
  readonly format: string;
  /** As the user gave it. Only files need one. */
  readonly path?: string;
  /** The columns of the batches. */
  readonly fields: readonly Field[];
  readonly partitionBy: readonly string[];
  readonly mode: OutputMode;
  /** Keys are in lower case. */
  readonly options: ReadonlyMap<string, string>;
  /** An overwrite replaces only the partitions with these values, as text. */
  readonly overwritten?: readonly (readonly [column: string, text: string | null])[];
}

/** The options of a write in any file format. */
export const FILE_WRITE_OPTIONS = ['singleFile', 'maxRecordsPerFile', 'partitionOverwriteMode'];

export const PARTITION_OVERWRITE_MODE = defineSetting({
  key: 'spark.sql.sources.partitionOverwriteMode',
  description:
    'Whether an overwrite replaces all partitions (static), or only those that get rows (dynamic).',
  fallback: 'static',
  parse(text) {
    const mode = text.trim().toLowerCase();
    if (mode !== 'static' && mode !== 'dynamic') throw new Error('expected static or dynamic.');
    return mode;
  },
});

export const MAX_RECORDS_PER_FILE = defineSetting({
  key: 'spark.sql.files.maxRecordsPerFile',
  description: 'The most rows in a written file. With 0, there is no limit.',
  fallback: '0',
  parse(text) {
    if (!/^\s*-?\d{1,15}\s*$/.test(text)) throw new Error('expected a whole number.');
    return Number(text);
  },
});

export const PARQUET_CODEC = defineSetting({
  key: 'spark.sql.parquet.compression.codec',
  description: 'The compression of Parquet files, for a write with no `compression` option.',
  fallback: 'snappy',
  parse: (text) => text,
});
