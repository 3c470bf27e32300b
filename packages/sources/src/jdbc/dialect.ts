/** What differs from one SQL database to the next. */
import type { Batch, DataType, Field, Value } from '@firesteel/columnar';
import type { Address } from './address';

/** A column of a table or a query. Plain data. */
export interface SqlColumn {
  readonly name: string;
  /** The type in which the database's values arrive. */
  readonly stored: DataType;
  /** The database's name for the type, where a dialect needs it. */
  readonly native?: string;
  /** Which comparisons the database never fails for a row that ours would pass. */
  readonly compares: 'all' | 'equality' | 'none';
  /** Some of its values may not fit `stored`, so to read it as another type, fetch it as text. */
  readonly isLoose?: boolean;
  /** The type that Spark gives it, if that is not `stored`. */
  readonly shown?: DataType;
}

/** A column to fetch, and the type to fetch it in: the stored one, or STRING. */
export interface Selection extends Field {
  readonly column: SqlColumn;
}

export interface Statement {
  readonly text: string;
  /** In the order of their placeholders. */
  readonly parameters: readonly unknown[];
}

/** One connection. Its methods throw `SparkError`s. */
export interface Connection {
  /** Runs a statement with no parameters, and gives the rows that it changed or found. */
  run(text: string): Promise<number>;
  /** `from` is a table's name or a subquery, as it goes after FROM. */
  describe(from: string): Promise<SqlColumn[]>;
  estimateRows(from: string): Promise<number | undefined>;
  /** Streams a query's rows. Afterwards the connection can only be closed. */
  select(query: Statement, selections: readonly Selection[]): AsyncIterable<Batch>;
  /** Adds rows in bulk, with `tag` as one more column. */
  insert(into: InsertTarget, batches: AsyncIterable<Batch>): Promise<void>;
  /** Rolls back what is not committed. It never fails. */
  close(): Promise<void>;
}

export interface InsertTarget {
  /** Quoted. */
  readonly table: string;
  readonly fields: readonly Field[];
  /** One for each field, if the table is a user's, whose types may be others. */
  readonly columns?: readonly SqlColumn[];
  readonly tag?: { readonly name: string; readonly value: number };
}

export interface Dialect {
  /** For messages, such as `PostgreSQL`. */
  readonly title: string;
  connect(address: Address): Promise<Connection>;
  quote(name: string): string;
  /** What a name means when it is written without quotes. */
  fold(name: string): string;
  /** The type that a new column gets. Throws if the database has none for it. */
  columnType(field: Field): string;
  /** The SQL that fetches a column. */
  fetch(selection: Selection, index: number): string;
  /**
   * A value as a parameter, and the SQL that stands for it, given its place from 1. Nothing if the
   * database would not take the value for what it is.
   */
  bind(
    type: DataType,
    value: Value,
    place: number,
    column: SqlColumn,
  ): [sql: string, parameter: unknown] | undefined;
  /** The SQL that takes a staged column's value to a table's column. */
  assign(staged: Field, column: SqlColumn): string;
  /** The statements that give the table `fresh` the name `target`, all at once. */
  swap(names: SwapNames): string[];
  /** Where tasks put their rows until the commit, if not in an ordinary table. */
  stagingArea?(address: Address, name: string): StagingArea;
  /** The words that create a table whose rows need not survive a crash. */
  readonly createStaging: string;
}

/** Quoted names. */
export interface SwapNames {
  readonly fresh: string;
  readonly target: string;
  /** The last part of `target`. */
  readonly bareTarget: string;
  /** A free name for the table that is replaced, if there is one. */
  readonly old?: string;
}

export interface StagingArea {
  /** Every connection of the write uses this address. */
  readonly address: Address;
  /** The schema in which they find the staging table. */
  readonly schema: string;
  remove(): Promise<void>;
}

export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A swap for databases whose DDL is transactional. */
export function swapInTransaction({ fresh, target, bareTarget, old }: SwapNames): string[] {
  const drop = old ? [`DROP TABLE ${target}`] : [];
  return ['BEGIN', ...drop, `ALTER TABLE ${fresh} RENAME TO ${bareTarget}`, 'COMMIT'];
}
