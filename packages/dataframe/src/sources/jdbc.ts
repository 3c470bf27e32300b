/** The arguments of `read.jdbc`, as the options of the format. */
import { expectString, wrongArgument } from '../arguments';
import { isRecord } from '../values/inference';

type OptionValue = string | number | boolean;
type Bound = string | number | bigint | Date;

/** The options of the `jdbc` format, such as `user` and `password`. */
export type JdbcProperties = Readonly<Record<string, OptionValue | null | undefined>>;

/** The optional arguments of `read.jdbc`. Any other key is an option of the format. */
export interface JdbcReadOptions {
  /** A numeric, date or timestamp column, whose range is split between tasks. */
  readonly column?: string;
  /** With `upperBound`, sets the size of the ranges. Rows outside the two are read too. */
  readonly lowerBound?: Bound;
  /** With `lowerBound`, sets the size of the ranges. */
  readonly upperBound?: Bound;
  /** The number of ranges, each of which one task reads. */
  readonly numPartitions?: number;
  /** In place of a column: a condition, in the database's SQL, for each task. */
  readonly predicates?: readonly string[];
  /** Further options, such as `user` and `password`. */
  readonly properties?: JdbcProperties;
  readonly [option: string]:
    OptionValue | Bound | readonly string[] | JdbcProperties | null | undefined;
}

/** `read.jdbc`'s arguments after the table, in PySpark's order. */
export type JdbcReadArguments =
  | [options?: JdbcReadOptions]
  | [predicates: readonly string[], properties?: JdbcProperties]
  | [
      column: string | null,
      lowerBound: Bound | null,
      upperBound: Bound | null,
      numPartitions: number | null,
      predicates?: readonly string[] | JdbcProperties | null,
      properties?: JdbcProperties,
    ];

function byName(args: readonly unknown[]): JdbcReadOptions {
  const properties = isRecord(args.at(-1)) ? (args.at(-1) as JdbcReadOptions) : undefined;
  const listed = properties ? args.slice(0, -1) : args;
  if (Array.isArray(listed[0])) return { predicates: listed[0], ...properties };
  const [column, lowerBound, upperBound, numPartitions, predicates] = listed;
  return { column, lowerBound, upperBound, numPartitions, predicates, ...properties } as never;
}

function optionText(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return JSON.stringify(value);
  return typeof value === 'bigint' ? String(value) : value;
}

/** The options for a table. `given` may hold more of them as `properties`. */
export function jdbcOptions(url: unknown, table: unknown, given: object): JdbcProperties {
  const { properties, ...rest } = given as JdbcReadOptions;
  if (properties && !isRecord(properties)) {
    throw wrongArgument('NOT_DICT', 'properties', 'an object', typeof properties);
  }
  const entries = [...Object.entries(properties ?? {}), ...Object.entries(rest)]
    .filter(([, value]) => value !== undefined && value !== null)
    .map(([key, value]) => [key, optionText(value)]);
  return {
    ...Object.fromEntries(entries),
    url: url instanceof URL ? url.href : expectString('url', url),
    dbtable: expectString('table', table),
  };
}

export function jdbcReadOptions(
  url: unknown,
  table: unknown,
  args: JdbcReadArguments,
): JdbcProperties {
  const { column, ...rest } = byName(args);
  return jdbcOptions(url, table, { partitionColumn: column, ...rest });
}
