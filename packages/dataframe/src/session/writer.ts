import { unsupported } from '@firesteel/base';
import { resolvePath, type OutputMode } from '@firesteel/filesystem';
import { runAction } from '@firesteel/rdd';
import { expectString, spread, wrongArgument } from '../arguments';
import type { Destination } from '../commands';
import { insertFrame, saveAsTable, type FrameWrite } from '../commands/save';
import { parser } from '../parser';
import { jdbcOptions } from '../sources/jdbc';
import { isRecord } from '../values/inference';
import { expectConfigValue, type ConfigValue } from './conf';
import type { Query } from './query';
import {
  namedArguments,
  outputModeOf,
  type CsvWriteOptions,
  type SaveMode,
  type WriteOptions,
} from './writer-options';

export type { CsvWriteOptions, SaveMode, WriteOptions };

type Mode = SaveMode | (string & {}) | null;
type Columns = string | readonly string[] | null;
type WithFormat = WriteOptions & { readonly format?: string };

/**
 * `df.write`. Files are staged and then committed, so a write that fails, is cancelled or is killed
 * leaves the old data whole.
 */
export class DataFrameWriter {
  /** @internal */
  private formatName?: string;
  /** @internal */
  private saveMode: OutputMode = 'error';
  /** @internal */
  private partitionColumns: readonly string[] = [];
  /** @internal */
  private readonly values = new Map<string, string>();

  /** @internal */
  constructor(/** @internal */ private readonly query: Query) {}

  /** `parquet` (the default), `csv`, `json`, `text`, `arrow`, or a data source such as `jdbc`. */
  format(name: string): this {
    this.formatName = expectString('format', name);
    return this;
  }

  /** What to do if the destination exists: `error` (the default), `ignore`, `append` or `overwrite`. */
  mode(mode: Mode): this {
    if (mode !== null && mode !== undefined) this.saveMode = outputModeOf(mode);
    return this;
  }

  /** A value of `null` takes the option away. */
  option(key: string, value: ConfigValue | null): this {
    const name = expectString('key', key).toLowerCase();
    if (value === null || value === undefined) this.values.delete(name);
    else this.values.set(name, String(expectConfigValue(key, value)));
    return this;
  }

  /** Sets several options. */
  options(options: Readonly<Record<string, ConfigValue | null | undefined>>): this {
    if (!isRecord(options)) throw wrongArgument('NOT_DICT', 'options', 'an object', options);
    for (const [key, value] of Object.entries(options)) {
      if (value !== undefined) this.option(key, value);
    }
    return this;
  }

  /** Puts these columns into the names of `key=value` folders, by which reads can skip files. */
  partitionBy(...columns: string[] | [readonly string[]]): this {
    this.partitionColumns = spread(columns).map((column) => expectString('columns', column));
    return this;
  }

  /** Writes in the format that was set. Only files need a path. */
  save(path?: string | URL | null, options?: WithFormat): Promise<void>;
  save(
    path: string | URL | null,
    format: string | null,
    mode?: Mode,
    partitionBy?: Columns,
    options?: WriteOptions,
  ): Promise<void>;
  async save(path?: string | URL | null, ...args: unknown[]): Promise<void> {
    if (isRecord(path)) return this.save(null, path as WithFormat);
    return this.saveTo(path ?? undefined, namedArguments(args, ['format', 'mode', 'partitionBy']));
  }

  /** Writes a folder of Parquet files, or with `singleFile`, one file. */
  parquet(path: string | URL, options?: WriteOptions): Promise<void>;
  parquet(
    path: string | URL,
    mode: Mode,
    partitionBy?: Columns,
    compression?: string,
  ): Promise<void>;
  parquet(path: string | URL, ...args: unknown[]): Promise<void> {
    return this.saveAs('parquet', path, args, ['mode', 'partitionBy', 'compression']);
  }

  /** Writes CSV as RFC 4180 says. As in Spark, there is no header unless `header` is set. */
  csv(path: string | URL, options?: CsvWriteOptions): Promise<void>;
  csv(path: string | URL, mode: Mode, compression?: string | null, sep?: string): Promise<void>;
  csv(path: string | URL, ...args: unknown[]): Promise<void> {
    return this.saveAs('csv', path, args, ['mode', 'compression', 'sep']);
  }

  /** Writes JSON, with an object a line. */
  json(path: string | URL, options?: WriteOptions): Promise<void>;
  json(path: string | URL, mode: Mode, compression?: string): Promise<void>;
  json(path: string | URL, ...args: unknown[]): Promise<void> {
    return this.saveAs('json', path, args, ['mode', 'compression']);
  }

  /** Writes the one column, of strings, with a line for each row. */
  text(path: string | URL, options?: WriteOptions): Promise<void>;
  text(path: string | URL, compression: string | null, lineSep?: string): Promise<void>;
  text(path: string | URL, ...args: unknown[]): Promise<void> {
    return this.saveAs('text', path, args, ['compression', 'lineSep']);
  }

  /** Writes Arrow IPC files. */
  arrow(path: string | URL, options?: WriteOptions): Promise<void> {
    return this.saveAs('arrow', path, [options], []);
  }

  /** Writes to a table of a SQL database. `properties` are further options, such as `user`. */
  jdbc(url: string, table: string, properties?: WriteOptions): Promise<void>;
  jdbc(
    url: string,
    table: string,
    mode: Mode | undefined,
    properties?: WriteOptions,
  ): Promise<void>;
  async jdbc(url: string, table: string, ...args: unknown[]): Promise<void> {
    const options = jdbcOptions(url, table, namedArguments(args, ['mode']));
    return this.saveTo(undefined, { ...options, format: 'jdbc' });
  }

  /** Saves the rows as a table of the catalog. In `append` mode, columns are matched by name. */
  saveAsTable(name: string, options?: WithFormat): Promise<void>;
  saveAsTable(
    name: string,
    format: string | null,
    mode?: Mode,
    partitionBy?: Columns,
    options?: WriteOptions,
  ): Promise<void>;
  async saveAsTable(name: string, ...args: unknown[]): Promise<void> {
    return this.runInOrder(
      name,
      namedArguments(args, ['format', 'mode', 'partitionBy']),
      saveAsTable,
    );
  }

  /** Adds the rows to a table, or replaces its rows. Columns are matched by position. */
  insertInto(
    name: string,
    options?: WriteOptions & { readonly overwrite?: boolean },
  ): Promise<void>;
  insertInto(name: string, overwrite: boolean | null, options?: WriteOptions): Promise<void>;
  async insertInto(name: string, ...args: unknown[]): Promise<void> {
    const { overwrite, ...options } = namedArguments(args, ['overwrite']);
    if (typeof overwrite === 'boolean') this.mode(overwrite ? 'overwrite' : 'append');
    else if (overwrite != null)
      throw wrongArgument('NOT_BOOL', 'overwrite', 'a boolean', overwrite);
    return this.runInOrder(name, options, insertFrame);
  }

  /** Not supported: it throws. Use `partitionBy`. */
  bucketBy(..._arguments: unknown[]): never {
    throw unsupported('BUCKETING', 'Tables cannot be bucketed. Use partitionBy.');
  }

  /** Not supported: it throws. Use `sortWithinPartitions` before `write`. */
  sortBy(..._columns: unknown[]): never {
    throw unsupported(
      'BUCKETING',
      'sortBy is for bucketed tables. Use sortWithinPartitions before write.',
    );
  }

  /** @internal */
  private async saveAs(
    format: string,
    path: string | URL,
    args: unknown[],
    positions: string[],
  ): Promise<void> {
    // The path is made absolute now, in case the working folder changes.
    return this.saveTo(resolvePath(path), { ...namedArguments(args, positions), format });
  }

  /** @internal */
  private saveTo(
    given: string | URL | undefined,
    { signal, ...named }: WriteOptions,
  ): Promise<void> {
    const { format = 'parquet', options, ...rest } = this.settle(named);
    const path = given instanceof URL ? given.href : (given ?? options.get('path'));
    options.delete('path');
    return runAction(this.query.session.context, 'write', signal, async () => {
      await this.query.session.write(await this.query.ready(), {
        ...rest,
        format,
        options,
        path,
      } as Destination);
    });
  }

  /**
   * What changes a table takes its turn among SQL's commands.
   * @internal
   */
  private runInOrder(
    name: string,
    { signal, ...named }: WriteOptions,
    command: typeof saveAsTable,
  ): Promise<void> {
    const table = parser().parseName(expectString('name', name));
    const { session } = this.query;
    const write = this.settle(named);
    return runAction(this.query.session.context, 'write', signal, async () => {
      const ready = this.query.ready();
      // It may fail before its turn has come.
      ready.catch(() => {});
      await session.queue.add(async () => command(table, await ready, write, session));
    });
  }

  /**
   * Takes in a call's own arguments, and gives a copy of all that is set.
   * @internal
   */
  private settle({ format, mode, partitionBy, ...options }: WriteOptions): FrameWrite {
    if (format != null) this.format(format as string);
    if (partitionBy != null) this.partitionBy([partitionBy].flat());
    this.mode(mode ?? null).options(options as Record<string, ConfigValue>);
    const { formatName, saveMode, partitionColumns, values } = this;
    return {
      format: formatName,
      mode: saveMode,
      partitionBy: partitionColumns,
      options: new Map(values),
    };
  }
}
