/** The public interface of a data source. It follows PySpark's, with an object in place of a class. */
import type { StructType } from '../schema/types';
import type { Row } from '../typing/rows';

type Awaitable<T> = T | Promise<T>;

/** Somewhere that rows come from or go to. These methods run on the driver. */
export interface DataSource<Partition = unknown, Message = unknown> {
  /** The format's name, as in `spark.read.format(name)` and `USING name`. */
  readonly name: string;
  /** The columns, as a DDL string or a schema. It is not called if the user declares them. */
  schema?(options: DataSourceOptions): Awaitable<string | StructType>;
  /** Runs on the driver, once for each scan of each query. */
  reader?(request: DataSourceReadRequest): Awaitable<DataSourceReader<Partition>>;
  /** Runs on the driver, once for each write. */
  writer?(request: DataSourceWriteRequest): Awaitable<DataSourceWriter<Message>>;
}

/** The options that were given. Their names are in lower case, and a path is the option `path`. */
export type DataSourceOptions = ReadonlyMap<string, string>;

/** What a query needs. A reader may ignore all but the schema, and the result is the same. */
export interface DataSourceReadRequest {
  /** The user's options, with their keys in lower case. */
  readonly options: DataSourceOptions;
  /** All the source's columns, in order. */
  readonly schema: StructType;
  /** The only columns that the query reads. */
  readonly columns: readonly string[];
  /** The query drops the rows that fail any of these. */
  readonly filters: readonly DataSourceFilter[];
  /** The query reads at most this many rows of any partition. */
  readonly limit?: number;
}

/** A test of one column. More operators may come, so pass over those that you do not know. */
export interface DataSourceFilter {
  /** The name of the column that is tested. */
  readonly column: string;
  /** The test. An equality comes as `in`. Pass over any that you do not know. */
  readonly operator: 'in' | '<' | '<=' | '>' | '>=' | 'isNull' | 'isNotNull' | (string & {});
  /** Some for `in`, which `=` is too, and one for a comparison. They are exact, and never null. */
  readonly values: readonly unknown[];
}

/** Reads one scan of a data source. It travels to tasks, as any function does. */
export interface DataSourceReader<Partition = unknown> {
  /** Runs on the driver, and gives a value for each task. Without it there is one task. */
  partitions?(): Awaitable<readonly Partition[]>;
  /**
   * Runs in a task, and again if that fails. It gives objects, or arrays in the order of the whole
   * schema, or Arrow tables and record batches.
   */
  read(partition: Partition): Awaitable<Iterable<unknown> | AsyncIterable<unknown>>;
}

/** What a data source is asked to write. */
export interface DataSourceWriteRequest {
  /** The user's options, with their keys in lower case. */
  readonly options: DataSourceOptions;
  /** The columns of the rows that will come. */
  readonly schema: StructType;
  /** Whether the rows replace those that are there. */
  readonly overwrite: boolean;
}

/** Makes one write to a data source. It travels to tasks, as any function does. */
export interface DataSourceWriter<Message = unknown> {
  /** Runs in a task for each partition, and again if that fails. The rows' values are exact. */
  write(rows: AsyncIterable<Row>, partition: number): Awaitable<Message>;
  /** Runs on the driver at the end, with what one attempt for each partition returned. */
  commit?(messages: Message[]): Awaitable<unknown>;
  /** Runs on the driver if a task or the commit fails. */
  abort?(): Awaitable<unknown>;
}
