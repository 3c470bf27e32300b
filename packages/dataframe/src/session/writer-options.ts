/** The arguments of `DataFrameWriter`'s methods. */
import { didYouMean, SparkError } from '@firesteel/base';
import type { OutputMode } from '@firesteel/filesystem';
import { expectString, wrongArgument } from '../arguments';
import { isRecord } from '../values/inference';
import type { ConfigValue } from './conf';

/** What to do if the destination exists. The default is to fail. */
export type SaveMode = 'error' | 'errorifexists' | 'ignore' | 'append' | 'overwrite';

/** Options by Spark's names. One that the format does not know is refused. */
export interface WriteOptions {
  /** What to do if the path exists: `error` (the default), `ignore`, `append` or `overwrite`. */
  readonly mode?: SaveMode | (string & {}) | null;
  /** The columns that go into the names of `key=value` folders. */
  readonly partitionBy?: string | readonly string[] | null;
  /** Such as `gzip`, `zstd` or `none`. */
  readonly compression?: string | null;
  /** Write one ordinary file at the path, and not a folder of parts. */
  readonly singleFile?: boolean | string;
  /** A task begins another file after so many rows. */
  readonly maxRecordsPerFile?: number | string;
  /** With `dynamic`, an overwrite replaces only the partitions that get rows. */
  readonly partitionOverwriteMode?: 'static' | 'dynamic' | (string & {});
  /** Cancels the write, which then leaves the old data as it was. */
  readonly signal?: AbortSignal;
  readonly [option: string]: ConfigValue | readonly string[] | AbortSignal | null | undefined;
}

/** The options of `write.csv`. */
export interface CsvWriteOptions extends WriteOptions {
  /** Whether each file starts with the columns' names. */
  readonly header?: boolean | string;
  /** The text between values, a comma by default. */
  readonly sep?: string;
  /** The quotation mark, `"` by default. */
  readonly quote?: string;
  /** What stands before a quotation mark inside quotes. By default the mark is doubled. */
  readonly escape?: string;
  /** Whether to quote values that do not need it. */
  readonly quoteAll?: boolean | string;
  /** The text of a null, which is empty by default. */
  readonly nullValue?: string;
  /** The pattern of dates, such as `dd/MM/yyyy`. The default is ISO 8601. */
  readonly dateFormat?: string;
  /** The pattern of timestamps. The default is ISO 8601, to the microsecond. */
  readonly timestampFormat?: string;
  /** UTF-8 by default. A character that the encoding lacks is an error. */
  readonly encoding?: string;
  /** What ends a record, a line feed by default. */
  readonly lineSep?: string;
  /** Put `'` before text that a spreadsheet would run as a formula. */
  readonly escapeFormulas?: boolean | string;
  /** Start each file with the mark by which Excel knows UTF-8. */
  readonly byteOrderMark?: boolean | string;
}

const MODES = new Map<string, OutputMode>([
  ['error', 'error'],
  ['errorifexists', 'error'],
  ['default', 'error'],
  ['ignore', 'ignore'],
  ['append', 'append'],
  ['overwrite', 'overwrite'],
]);

export function outputModeOf(given: unknown): OutputMode {
  const name = expectString('mode', given);
  const mode = MODES.get(name.toLowerCase());
  if (mode) return mode;
  const reason = `'${name}' is not a save mode.${didYouMean(name, MODES.keys())}`;
  throw new SparkError('INVALID_SAVE_MODE', reason);
}

/** Arguments in PySpark's positions, perhaps with an object after them, as one object. */
export function namedArguments(
  args: readonly unknown[],
  positions: readonly string[],
): WriteOptions {
  const given = args.slice(0, args.findLastIndex((each) => each !== undefined) + 1);
  const named = isRecord(given.at(-1)) ? (given.pop() as WriteOptions) : {};
  if (given.length > positions.length) {
    throw wrongArgument('NOT_DICT', 'options', 'an object', given[positions.length]);
  }
  const placed = given
    .map((value, i) => [positions[i], value])
    .filter(([, value]) => value != null);
  return { ...Object.fromEntries(placed), ...named };
}
