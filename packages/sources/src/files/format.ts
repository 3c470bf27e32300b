/** What a file format provides. Listing, partition folders, tasks and commits are shared. */
import type { Batch, DataType, Field } from '@firesteel/columnar';
import type { FileStatus, WritableFile } from '@firesteel/filesystem';
import type { Environment, Options } from '@firesteel/functions';
import type { RelationStatistics, ScanRequest, Sieve } from '@firesteel/planner';
import type { SourceContext } from '../source';

export interface FileRequest extends SourceContext {
  /** None is empty, unless the format keeps those. There is at least one, unless there is a schema. */
  readonly files: readonly FileStatus[];
  readonly options: Options;
  /** The declared columns, without those that come from folders' names. */
  readonly schema?: readonly Field[];
  readonly guesses: boolean;
}

/** The least that a task can read by itself. */
export interface Piece<Data> {
  /** Plain data, for `FileFormat.read`. */
  readonly data: Data;
  /** The work of reading all its columns, in bytes. */
  readonly bytes: number;
}

/** Some files whose columns are known. */
export interface FileTable<Data> {
  readonly fields: readonly Field[];
  readonly statistics: RelationStatistics;
  /** Told which files a scan needs, by their indexes in the request, before it asks for pieces. */
  prepare?(files: readonly number[]): Promise<void>;
  /** The pieces of the file at this index of the request, in order. */
  pieces(file: number, scan: ScanRequest): Piece<Data>[] | Promise<Piece<Data>[]>;
}

export type Warn = (message: string) => void;

export interface WriteSettings {
  readonly fields: readonly Field[];
  readonly options: Options;
  readonly environment: Environment;
}

/** Writes one file. */
export interface BatchWriter {
  write(batch: Batch): Promise<void>;
  /** Whether the file should be finished, and another begun. */
  readonly isFull?: boolean;
  finish?(): Promise<void>;
}

export interface FileEncoder {
  /** Such as `.csv.gz`. */
  readonly extension: string;
  open(file: WritableFile): Promise<BatchWriter>;
}

export interface FileFormat<Data = unknown> {
  readonly name: string;
  readonly extensions: readonly string[];
  /** For reading and writing alike, since a table has one set for both. */
  readonly options: readonly string[];
  /** Further options, which only writing heeds. */
  readonly writeOptions?: readonly string[];
  /** An empty file is a row, and not passed over. */
  readonly keepsEmptyFiles?: boolean;
  supports(type: DataType): boolean;
  open(request: FileRequest): Promise<FileTable<Data>>;
  /** Runs in a task. Sieves name positions in the batches, and heeding them is optional. */
  read(piece: Data, warn: Warn, sieves?: readonly Sieve[]): AsyncIterable<Batch>;
  /** Called on the driver, to check the options, and again in each task. */
  encoder(settings: WriteSettings): FileEncoder;
}
