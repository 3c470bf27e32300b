import { SparkError } from '@firesteel/base';
import type { StructType as SqlStruct } from '@firesteel/columnar';
import { resolvePath } from '@firesteel/filesystem';
import type { QueryNode } from '@firesteel/planner';
import { isFileFormat } from '@firesteel/sources';
import { expectString, wrongArgument } from '../arguments';
import { splitName } from '../column/nodes';
import type { DataFrame, Frame } from '../frame/dataframe';
import { parser } from '../parser';
import { StructType } from '../schema/types';
import { jdbcReadOptions, type JdbcReadArguments } from '../sources/jdbc';
import type { RowFromDdl } from '../typing/ddl';
import type { Flat, Row } from '../typing/rows';
import type { Loosened, RowOfSchema } from '../typing/schema';
import { isRecord } from '../values/inference';
import { expectConfigValue, type ConfigValue } from './conf';

/** Files, folders or globs. */
export type Paths = string | URL | readonly (string | URL)[];

/** Options by Spark's names. One that the format does not know is refused. */
export interface ReadOptions {
  /** The columns, as in `reader.schema(...)`. */
  readonly schema?: string | StructType;
  readonly [option: string]: ConfigValue | StructType | null | undefined;
}

interface TextOptions extends ReadOptions {
  /** What a malformed record does: `FAILFAST` (the default), `PERMISSIVE` or `DROPMALFORMED`. */
  readonly mode?: 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED' | (string & {});
  /** The files' encoding. Unless given, UTF-8, UTF-16 and Windows-1252 are told apart. */
  readonly encoding?: string;
  /** The pattern of dates, such as `dd/MM/yyyy`. */
  readonly dateFormat?: string;
  /** The pattern of timestamps, such as `dd/MM/yyyy HH:mm`. */
  readonly timestampFormat?: string;
}

interface LineOptions extends ReadOptions {
  /** A row for each file. */
  readonly wholetext?: boolean;
  readonly lineSep?: string;
  readonly encoding?: string;
}

/** The commonest options for reading CSV. The others go by Spark's names too. */
export interface CsvOptions extends TextOptions {
  /** Whether the first record names the columns. By default it does not. */
  readonly header?: boolean | string;
  /** Whether to find the types by a pass over the values. Otherwise all are STRING. */
  readonly inferSchema?: boolean | string;
  /** The text between values. Unless given, it is detected. */
  readonly sep?: string;
  /** The quotation mark, `"` by default. An empty string turns quoting off. */
  readonly quote?: string;
  /** What stands before a quotation mark inside quotes. Unless given, it is detected. */
  readonly escape?: string;
  /** Lines that start with this character are skipped. */
  readonly comment?: string;
  /** The text of a null. An empty cell is always null. */
  readonly nullValue?: string;
}

/** As in Spark, any column of a file may hold nulls, whatever its schema says. */
type RowOfFile<Schema> = Schema extends string
  ? { [K in keyof RowFromDdl<Schema>]: RowFromDdl<Schema>[K] | null }
  : string extends keyof RowOfSchema<Schema>
    ? Row
    : Extract<Loosened<RowOfSchema<Schema>>, object>;

type Loaded<X, Options> = Frame<Options extends { schema: infer Schema } ? RowOfFile<Schema> : X>;

/** `spark.read`. Nothing is opened until an action needs it. */
export class DataFrameReader<X extends object = Row> {
  private formatName = 'parquet';
  private readonly values = new Map<string, string>();
  /** @internal */
  private declared?: SqlStruct;

  /** @internal */
  constructor(/** @internal */ private readonly frameOf: (query: QueryNode) => DataFrame) {}

  /** Names the format that `load` reads, such as `csv` or `jdbc`. */
  format(name: string): this {
    this.formatName = expectString('format', name);
    return this;
  }

  /** Declares the columns, so that none is inferred. A literal DDL string gives the row type too. */
  schema<const Schema extends string | StructType>(
    schema: Schema,
  ): DataFrameReader<RowOfFile<Schema>> {
    this.declared =
      schema instanceof StructType
        ? (schema.sqlType as SqlStruct)
        : parser().parseSchema(expectString('schema', schema));
    return this as never;
  }

  /** A value of `null` takes the option away. */
  option(key: string, value: ConfigValue | null): this {
    const name = expectString('key', key).toLowerCase();
    if (value === null || value === undefined) this.values.delete(name);
    else this.values.set(name, String(expectConfigValue(key, value)));
    return this;
  }

  /** Sets several options, by Spark's names. */
  options(options: Readonly<Record<string, ConfigValue | null | undefined>>): this {
    if (!isRecord(options)) throw wrongArgument('NOT_DICT', 'options', 'an object', options);
    for (const [key, value] of Object.entries(options)) {
      if (value !== undefined) this.option(key, value);
    }
    return this;
  }

  /** Reads in the format that was set, which is Parquet at first. */
  load<const Options extends ReadOptions & { format?: string } = Record<never, never>>(
    paths?: Paths,
    options?: Options,
  ): Loaded<X, Options> {
    if (options !== undefined && !isRecord(options)) this.options(options);
    const { schema, format, ...rest }: ReadOptions = options ?? {};
    if (schema !== undefined) this.schema(schema);
    if (format !== undefined) this.format(format as string);
    this.options(rest as Record<string, ConfigValue>);
    const values = new Map(this.values);
    // Paths are made absolute now, in case the working folder changes before the first action.
    const listed = [paths ?? [], values.get('path') ?? []]
      .flat()
      .map(isFileFormat(this.formatName) ? resolvePath : String);
    values.delete('path');
    const source = {
      format: this.formatName,
      paths: listed,
      options: values,
      schema: this.declared,
    };
    return this.frameOf({ kind: 'source', ...source }) as never;
  }

  /** As in Spark, there is no header and every column is text, unless `header` and `inferSchema` are set. */
  csv<const Options extends CsvOptions = Record<never, never>>(
    paths: Paths,
    options?: Options,
  ): Loaded<X, Options> {
    return this.format('csv').load(paths, options as ReadOptions as never) as never;
  }

  /** Reads JSON: an object on each line, a top-level array, or pretty-printed objects. */
  json<const Options extends TextOptions = Record<never, never>>(
    paths: Paths,
    options?: Options,
  ): Loaded<X, Options> {
    return this.format('json').load(paths, options as ReadOptions as never) as never;
  }

  /** A row for each line, in the column `value`. */
  text(paths: Paths, options?: LineOptions): Frame<string extends keyof X ? { value: string } : X> {
    return this.format('text').load(paths, options as ReadOptions as never) as never;
  }

  /** Arrow IPC files or streams. */
  arrow<const Options extends ReadOptions = Record<never, never>>(
    paths: Paths,
    options?: Options,
  ): Loaded<X, Options> {
    return this.format('arrow').load(paths, options as ReadOptions as never) as never;
  }

  /** A view or a table, as `spark.table` gives it. `R` is taken on trust. */
  table<R extends object = Row>(name: string): DataFrame<Flat<R>> {
    const [given] = [...this.values.keys(), ...(this.declared ? ['schema'] : [])];
    if (given !== undefined) {
      const reason = `A table is read with the schema and options that it was made with. Leave out \`${given}\`.`;
      throw new SparkError('INVALID_OPTIONS.UNKNOWN_OPTION', reason);
    }
    return this.frameOf({ kind: 'table', name: splitName(expectString('name', name)) }) as never;
  }

  /** A table of a SQL database, or a subquery in brackets. The URL is JDBC's or the database's own. */
  jdbc(url: string | URL, table: string, ...args: JdbcReadArguments): Frame<X> {
    return this.format('jdbc')
      .options(jdbcReadOptions(url, table, args))
      .load() as never;
  }

  /** Reads Parquet files, folders of them, or globs. */
  parquet(...paths: (string | URL)[]): Frame<X>;
  parquet<const Options extends ReadOptions = Record<never, never>>(
    paths: Paths,
    options?: Options,
  ): Loaded<X, Options>;
  parquet(...args: unknown[]): unknown {
    const options = isRecord(args.at(-1)) ? (args.pop() as ReadOptions) : undefined;
    return this.format('parquet').load(
      args.flat().filter((path) => path !== undefined) as string[],
      options as never,
    );
  }
}
