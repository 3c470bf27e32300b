/** What the text formats do with a record that does not fit. */
import { takeBatch, type Batch } from '@firesteel/columnar';
import type { Options } from '@firesteel/functions';

export interface Leniency {
  /** Unlike Spark's, the default is to fail: a value is never nulled unless that was asked for. */
  readonly mode: 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED';
  /** The column that gets the text of a malformed record, if there is one of this name. */
  readonly corruptColumn: string;
}

export const LENIENCY_OPTIONS = ['mode', 'columnNameOfCorruptRecord'];

export const LENIENCY_ADVICE =
  "To go on past such records, set `mode` to 'PERMISSIVE' or 'DROPMALFORMED'.";

export function leniencyOf(options: Options): Leniency {
  const mode = options.choice('mode', ['FAILFAST', 'PERMISSIVE', 'DROPMALFORMED']) ?? 'FAILFAST';
  return { mode, corruptColumn: options.text('columnNameOfCorruptRecord') ?? '_corrupt_record' };
}

export function withoutRows(batch: Batch, rows: ReadonlySet<number>): Batch {
  if (rows.size === 0) return batch;
  const all = new Int32Array(batch.length).map((_, row) => row);
  return takeBatch(
    batch,
    all.filter((row) => !rows.has(row)),
  );
}
