/**
 * The data-source interface, over column batches. `spark.dataSource.register` takes the same one
 * over users' rows, and converts between the two.
 */
import type { Batch, Field, Value } from '@firesteel/columnar';
import type { TaskContext } from '@firesteel/rdd';
import type { SourceContext } from '../source';

/** Somewhere other than files that rows come from and go to. Its methods run on the driver. */
export interface Connector {
  /** The formats that it answers to, in lower case. */
  readonly names: readonly string[];
  open(request: OpenRequest): Promise<Table>;
  /** Gives nothing if the mode says to write nothing. */
  writer(request: WriterRequest): Promise<Writer | undefined>;
}

interface Request {
  /** Keys are in lower case. A path is the option `path`. */
  readonly options: ReadonlyMap<string, string>;
  readonly session: SourceContext;
}

export interface OpenRequest extends Request {
  /** The columns, if the user declared them. */
  readonly schema?: readonly Field[];
  /** For options that hold DDL. */
  parseSchema(text: string): readonly Field[];
}

export interface Table {
  /** For plans, so it holds no secret. */
  readonly description: string;
  readonly fields: readonly Field[];
  /** An estimate. */
  readonly rows?: number;
  reader(scan: Scan): Promise<Reader>;
}

/** What a query needs of a table. It applies the filters and the limit itself too. */
export interface Scan {
  /** The indexes of the fields that batches must have, in order. */
  readonly columns: readonly number[];
  readonly filters: readonly Filter[];
  /** The most rows that are read from any partition. */
  readonly limit?: number;
}

export interface Filter {
  /** The index of a field. */
  readonly column: number;
  readonly operator: 'in' | '<' | '<=' | '>' | '>=' | 'isNull' | 'isNotNull';
  /** Of the field's type, and never null: some for `in`, and one for a comparison. */
  readonly values: readonly Value[];
}

export interface Reader<Partition = unknown> {
  readonly partitions: readonly Partition[];
  /** A portable, which runs in a task, and may run again. */
  read(this: void, partition: Partition, task: TaskContext): AsyncIterable<Batch>;
  /** Runs when the query has no more use for the rows, if that is ever known. It must not fail. */
  close?(): Promise<void>;
}

/** `replaceRows` is `INSERT OVERWRITE`, which keeps the table's definition. */
export type WriterMode = 'append' | 'overwrite' | 'replaceRows' | 'error' | 'ignore';

export interface WriterRequest extends Request {
  readonly fields: readonly Field[];
  readonly mode: WriterMode;
}

export interface Writer<Message = unknown> {
  /** A portable, which runs in a task for each partition, and may run again. */
  write(this: void, batches: AsyncIterable<Batch>, task: Attempt): Promise<Message>;
  /** Gets the message of one successful attempt for each partition. */
  commit?(messages: readonly Message[]): Promise<void>;
  /** Runs if a task or the commit fails. */
  abort?(): Promise<void>;
  /** The most tasks to write with. With 0, the driver calls `write` once, with every row. */
  readonly maxTasks?: number;
  /** Destroys the old rows. The new ones are computed first, as they may come from the old. */
  clear?(): Promise<void>;
}

export type Attempt = Pick<TaskContext, 'partition'>;
