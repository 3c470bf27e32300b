import { didYouMean, redactValue, SparkError, unsupported } from '@firesteel/base';
import { structType, typeName } from '@firesteel/columnar';
import { childPath, fileSystemOf, resolvePath, writeOutput } from '@firesteel/filesystem';
import {
  GLOBAL_DATABASE,
  type CatalogEntry,
  type ColumnDefinitionNode,
  type CreateTableNode,
  type DropNode,
  type QueryNode,
} from '@firesteel/planner';
import { FILE_WRITE_OPTIONS } from '@firesteel/sources';
import { releaseCache } from './caching';
import { frameOf, type CommandHost } from './host';
import { typeSql, type TableMetadata } from './metadata';
import { alreadyExists, newPlace, quoted, refuseDuplicateColumns, type Place } from './names';
import { defineStoreTable } from './store-tables';
import { namesUnder, type StoredTable } from './warehouse';

const UNPARTITIONABLE = ['array', 'map', 'struct', 'interval', 'void'];

/** `locationMode` lets a query's rows replace or join the files that a LOCATION holds already. */
export async function createTable(
  written: CreateTableNode,
  host: CommandHost,
  locationMode?: 'append' | 'overwrite',
): Promise<void> {
  const { warehouse } = host;
  const place = newPlace(written.name, host.catalog);
  const existing = host.catalog.find([place.database, place.name])?.entry;
  if (existing || (await warehouse.holds(place))) {
    if (written.ifExists === 'skip') return;
    if (written.ifExists === 'fail' || existing?.kind !== 'table') throw alreadyExists(place);
  }
  const command = written.like ? await copiedDefinition(written, host) : written;
  if (host.sources.has(command.format)) {
    const metadata = await defineStoreTable(command, host, locationMode);
    if (existing) await removeStored(place.database, existing, host);
    host.catalog = host.catalog.withEntry(place.database, await warehouse.save(place, metadata));
    return;
  }
  const metadata = await metadataOf(command, host);
  const path = metadata.location ?? warehouse.tableFolder(place);
  const replacesOwnFiles = existing && isManagedTable(existing) && !metadata.location;
  const fillsFolder = command.query !== undefined || !metadata.location;
  const mode = metadata.location ? locationMode : undefined;
  if (fillsFolder && !replacesOwnFiles && !mode) await refuseIfOccupied(path);

  if (command.query) {
    const { format, partitionBy } = metadata;
    const options = new Map([...command.options].filter(([key]) => key !== 'path'));
    // What is replaced is the table, and not some of its partitions.
    options.set('partitionoverwritemode', 'static');
    const destination = { format, path, partitionBy, options, mode: mode ?? 'overwrite' } as const;
    await host.write(frameOf(host, command.query), destination);
  } else {
    await writeOutput(path, metadata.location ? 'ignore' : 'overwrite', async () => []);
  }
  const hasMovedOut = existing && path !== warehouse.tableFolder(place);
  if (hasMovedOut) await removeStored(place.database, existing, host);
  host.catalog = host.catalog.withEntry(place.database, await warehouse.save(place, metadata));
  if (existing) await host.refresh();
}

async function refuseIfOccupied(path: string): Promise<void> {
  const isFile = (await fileSystemOf(path).status(path))?.isDirectory === false;
  if (!isFile && (await namesUnder(path)).every((name) => name === '_SUCCESS')) return;
  throw new SparkError(
    'LOCATION_ALREADY_EXISTS',
    `${path} holds files already. Remove them, or to read them, create the table with LOCATION.`,
  );
}

/** `CREATE TABLE ... LIKE` takes a table's layout, or only a view's columns. */
async function copiedDefinition(
  command: CreateTableNode,
  host: CommandHost,
): Promise<CreateTableNode> {
  const name = command.like!;
  const { entry } = host.catalog.require(name);
  const fields = await host.fieldsOf(frameOf(host, { kind: 'table', name }));
  if (entry.kind === 'view') return { ...command, columns: fields };
  const { format, partitionBy, options, columns } = (entry as StoredTable).metadata;
  return {
    ...command,
    format: command.format ?? format,
    partitionBy,
    options: command.format ? command.options : new Map(Object.entries(options)),
    columns: columns.map((column, index) => ({
      ...column,
      type: fields[index].type,
      sizedType: column.type,
    })),
  };
}

async function metadataOf(command: CreateTableNode, host: CommandHost): Promise<TableMetadata> {
  const format = command.format ?? 'parquet';
  const options = new Map(command.options);
  const given = command.location ?? options.get('path');
  const location = given === undefined ? undefined : resolvePath(given);
  options.delete('path');
  if (
    given !== undefined &&
    (redactValue('path', given) !== given || /^https?:\/\/hidden-\d+@/.test(location!))
  ) {
    const reason =
      'This LOCATION holds a password or a query, which is never stored. Use a temporary view.';
    throw new SparkError('SECRET_NOT_STORED', reason);
  }
  if (options.has('singlefile')) {
    throw unsupported('SINGLE_FILE_TABLE', 'A table is a folder. Leave out `singleFile`.');
  }
  // They are for the write that fills the table.
  if (command.query) for (const name of FILE_WRITE_OPTIONS) options.delete(name.toLowerCase());
  const readsFiles = location !== undefined && !command.query && !command.columns;
  const files: QueryNode | undefined = readsFiles
    ? { kind: 'source', format, paths: [location], options }
    : undefined;
  const listed = await columnsOf(command, files, host);
  const partitionBy =
    readsFiles && command.partitionBy.length === 0
      ? await partitionsUnder(location)
      : command.partitionBy;
  const partitions = partitionBy.map((name) => partitionColumn(name, listed));
  refuseDuplicateColumns(partitionBy);
  if (partitions.length === listed.length) {
    const reason = 'At least one column must be left out of PARTITIONED BY.';
    throw new SparkError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', reason);
  }
  const stored = listed.filter((column) => !partitions.includes(column));
  // Opening no files checks the format, its options, and that it can hold these types.
  await host.fieldsOf(
    frameOf(host, { kind: 'source', format, paths: [], options, schema: structType(stored) }),
  );
  const columns = [...stored, ...partitions];
  return {
    kind: 'table',
    format,
    columns: columns.map(({ sizedType, ...column }) => ({
      ...column,
      type: sizedType ?? typeSql(column.type),
    })),
    partitionBy: partitions.map((column) => column.name),
    options: Object.fromEntries(options),
    properties: Object.fromEntries(command.properties),
    location,
    comment: command.comment,
  };
}

async function columnsOf(
  { columns, query }: CreateTableNode,
  files: QueryNode | undefined,
  host: CommandHost,
): Promise<readonly ColumnDefinitionNode[]> {
  if (columns && query) {
    const reason = 'A table made AS a query takes its columns from it. Leave out the column list.';
    throw unsupported('CREATE_TABLE_AS_WITH_COLUMNS', reason);
  }
  const source = query ?? files;
  if (!columns && !source) {
    const reason = 'A table needs a list of columns, a query after AS, or a LOCATION with files.';
    throw new SparkError('UNABLE_TO_INFER_SCHEMA', reason);
  }
  const inferred = source ? await host.fieldsOf(frameOf(host, source)) : [];
  const result = columns ?? inferred.map(({ name, type }) => ({ name, type, nullable: true }));
  refuseDuplicateColumns(result.map((column) => column.name));
  for (const column of result) await checkDefault(column, host);
  return result;
}

async function checkDefault(column: ColumnDefinitionNode, host: CommandHost): Promise<void> {
  const { name, type } = column;
  if (column.default === undefined) return;
  const operand = host.warehouse.parser().parseExpression(column.default);
  const rows = [[{ kind: 'cast', operand, type } as const]];
  await host.fieldsOf(frameOf(host, { kind: 'values', rows })).catch((cause: unknown) => {
    const reason = `The default of ${quoted(name)} is not a constant ${typeSql(type)}.`;
    throw new SparkError('INVALID_DEFAULT_VALUE.DATA_TYPE', reason, { cause });
  });
}

function partitionColumn(
  name: string,
  columns: readonly ColumnDefinitionNode[],
): ColumnDefinitionNode {
  const column = columns.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (!column) {
    const names = columns.map((each) => each.name);
    const reason = `There is no column ${quoted(name)} to partition by.${didYouMean(name, names)}`;
    throw new SparkError('COLUMN_NOT_DEFINED_IN_TABLE', reason);
  }
  if (UNPARTITIONABLE.includes(column.type.kind)) {
    const reason = `Cannot partition by ${quoted(name)}, which is of type ${typeName(column.type)}.`;
    throw new SparkError('INVALID_PARTITION_COLUMN_DATA_TYPE', reason);
  }
  return column;
}

/** The keys of the `key=value` folders that lead down to the files. */
async function partitionsUnder(folder: string): Promise<string[]> {
  const child = (await namesUnder(folder)).find((name) => /^[^.=]+=/.test(name));
  if (child === undefined) return [];
  return [child.split('=')[0], ...(await partitionsUnder(childPath(folder, child)))];
}

/** As in Spark, `DROP TABLE` also drops a view. */
export async function dropEntry(command: DropNode, host: CommandHost): Promise<void> {
  if (command.ifExists && !host.catalog.find(command.name)) return;
  const { entry, database } = host.catalog.require(command.name);
  if (database === undefined || database === GLOBAL_DATABASE) {
    await releaseCache(entry, host);
    host.catalog = database
      ? host.catalog.withoutEntry(database, entry.name)
      : host.catalog.withoutTemporaryView(entry.name);
    return;
  }
  if (entry.kind === 'table' && command.object === 'view') {
    throw new SparkError(
      'WRONG_COMMAND_FOR_OBJECT_TYPE',
      `${quoted(database, entry.name)} is a table. Use DROP TABLE.`,
    );
  }
  await removeStored(database, entry, host);
}

export async function removeStored(
  database: string,
  entry: CatalogEntry,
  host: CommandHost,
): Promise<void> {
  const place: Place = { database, name: entry.name };
  const ownsFiles = isManagedTable(entry);
  await host.warehouse.remove(place, ownsFiles);
  host.catalog = host.catalog.withoutEntry(database, entry.name);
  if (ownsFiles) await releaseCache(entry, host);
  await host.refresh();
}

/** A table whose metadata cannot be read keeps its files, as they may not be its own. */
function isManagedTable(entry: CatalogEntry): boolean {
  try {
    if (entry.kind !== 'table') return false;
    const { location, isInStore } = (entry as StoredTable).metadata;
    return !location && !isInStore;
  } catch {
    return false;
  }
}
