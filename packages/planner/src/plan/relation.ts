import type { Batch, Field, Value } from '@firesteel/columnar';
import type { RDD } from '@firesteel/rdd';

/** Rows that exist outside the query: files, an RDD, a cache. The planner never calls `scan`. */
export interface Relation {
  /** For `explain`, such as `parquet orders.parquet`. */
  readonly description: string;
  readonly fields: readonly Field[];
  readonly statistics: RelationStatistics;
  scan(request: ScanRequest): Promise<RDD<Batch>>;
  /** The URLs of the files that it reads, for `df.inputFiles()`. */
  inputFiles?(): readonly string[];
  /** The same rows with one more field, last: the URL of each row's file, for `input_file_name()`. */
  withFileName?(): Relation;
}

/** Estimates. They choose between plans, and results never depend on them. */
export interface RelationStatistics {
  readonly rows: number;
  /** In the order of the fields. */
  readonly columns?: readonly ColumnStatistics[];
}

export interface ColumnStatistics {
  readonly min?: Value;
  readonly max?: Value;
  readonly distinct?: number;
  readonly nulls?: number;
}

export interface ScanRequest {
  /** The fields to read, in the order of the batches' columns. With none, batches only count rows. */
  readonly fields: readonly number[];
  /** The query drops rows that fail any of these, so the relation is free to skip them. */
  readonly bounds: readonly FieldBound[];
  /** Likewise. */
  readonly tests?: readonly FieldTest[];
  /** Likewise, most selective first. A relation that can decode some fields before others gains by them. */
  readonly sieves?: readonly Sieve[];
  /** False if the query drops every row that has these values in these fields, as a folder's rows do. */
  readonly admits?: (values: ReadonlyMap<number, Value>) => boolean;
  /** The query reads at most this many rows of any partition. */
  readonly limit?: number;
  /** Has `cleanup` run when the query is released, which one that became an RDD never is. */
  onRelease?(cleanup: () => void): void;
}

export interface Sieve {
  readonly fields: readonly number[];
  /**
   * A portable that never throws. Gives the rows that may pass, in order, of a batch of those fields.
   * The next call of any sieve overwrites them.
   */
  readonly select: (batch: Batch) => Int32Array;
}

export interface FieldTest {
  readonly field: number;
  readonly operator: 'in' | 'isNull' | 'isNotNull';
  /** For `in`. Of the field's type, and not null. */
  readonly values: readonly Value[];
}

export interface FieldBound {
  readonly field: number;
  readonly operator: '=' | '<' | '<=' | '>' | '>=';
  /** Of the field's type, and not null. */
  readonly value: Value;
}
