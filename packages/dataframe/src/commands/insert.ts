import { SparkError } from '@firesteel/base';
import { resolvePath, writeOutput } from '@firesteel/filesystem';
import type {
  InsertDirectoryNode,
  InsertNode,
  InsertTarget,
  NameParts,
  PartitionValueNode,
  TruncateNode,
} from '@firesteel/planner';
import { partitionScope } from '@firesteel/sources';
import { frameOf, type CommandHost } from './host';
import { maxLengthOf } from './metadata';
import { quoted } from './names';
import { insertIntoStore, storeOf } from './store-tables';
import type { StoredTable } from './warehouse';

export function requireTable(name: NameParts, verb: string, host: CommandHost): StoredTable {
  const { entry } = host.catalog.require(name);
  if (entry.kind === 'table') return entry as StoredTable;
  const reason = `${verb} needs a table, and ${quoted(...name)} is a view.`;
  throw new SparkError('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', reason);
}

/** `given` are options for this write alone, beside the table's own. */
export async function insert(
  command: InsertNode,
  host: CommandHost,
  given: ReadonlyMap<string, string> = new Map(),
): Promise<void> {
  const store = storeOf(host.catalog.require(command.name).entry, host);
  if (store) return insertIntoStore(command, store, host, given);
  const table = requireTable(command.name, 'INSERT', host);
  const { format, partitionBy } = table.metadata;
  const [path] = table.source.paths;
  const options = new Map([...table.source.options, ...given]);
  if (given.has('path') && resolvePath(given.get('path')!) !== path) {
    const reason = `The files of ${quoted(...command.name)} are in ${path}. Leave out the option \`path\`.`;
    throw new SparkError('INCOMPATIBLE_DATA_FOR_TABLE.LAYOUT', reason);
  }
  options.delete('path');
  const overwritten = fixedValues(command.partition, table, host);
  const mode = command.overwrite ? 'overwrite' : 'append';
  const destination = { format, path, partitionBy, options, mode, overwritten } as const;
  await host.write(frameOf(host, command.query), destination, targetOf(command, table, host));
  await host.refresh();
}

export async function insertDirectory(
  command: InsertDirectoryNode,
  host: CommandHost,
): Promise<void> {
  const { format, query } = command;
  const options = new Map(command.options);
  if ((command.path !== undefined) === options.has('path')) {
    const reason = 'Give the path once: after DIRECTORY, or as the option `path`.';
    throw new SparkError('INVALID_PATH', reason);
  }
  const path = command.path ?? options.get('path');
  options.delete('path');
  await host.write(frameOf(host, query), {
    format,
    path,
    partitionBy: [],
    options,
    mode: 'overwrite',
  });
}

/** The entries of `PARTITION (...)` that have a value, with that value as a folder's name has it. */
function fixedValues(
  partition: readonly PartitionValueNode[],
  { name, metadata, source }: StoredTable,
  host: CommandHost,
): [column: string, text: string | null][] {
  const partitionColumns = metadata.partitionBy.map((column) => column.toLowerCase());
  const stray = partition.find((each) => !partitionColumns.includes(each.name.toLowerCase()));
  if (stray) {
    const reason = `${quoted(name)} is not partitioned by ${quoted(stray.name)}.`;
    throw new SparkError('NON_PARTITION_COLUMN', reason);
  }
  return partition.flatMap(({ name: key, value }) => {
    if (value === undefined) return [];
    const { type } = source.schema!.fields.find(
      (each) => each.name.toLowerCase() === key.toLowerCase(),
    )!;
    return [[key, host.evaluateText({ kind: 'cast', operand: value, type }) || null]];
  });
}

function targetOf(command: InsertNode, table: StoredTable, host: CommandHost): InsertTarget {
  const { columns, byName, partition } = command;
  const { metadata, source, name } = table;
  const defaults = metadata.columns
    .filter((column) => column.default !== undefined)
    .map((column) => {
      const value = host.warehouse.parser().parseExpression(column.default!);
      return [column.name.toLowerCase(), value] as const;
    });
  const fields = source.schema!.fields;
  const maxLengths = metadata.columns.map(({ type }) => maxLengthOf(type));
  return { name, fields, defaults: new Map(defaults), maxLengths, columns, byName, partition };
}

export async function truncate(
  { name, partition }: TruncateNode,
  host: CommandHost,
): Promise<void> {
  const table = requireTable(name, 'TRUNCATE', host);
  if (table.metadata.location !== undefined || table.metadata.isInStore) {
    const reason = `${quoted(...name)} is outside the warehouse, so its rows are not ours to delete.`;
    throw new SparkError('CANNOT_TRUNCATE_EXTERNAL_TABLE', reason);
  }
  const fixed = fixedValues(partition ?? [], table, host);
  const scope = fixed.length > 0 ? partitionScope(fixed) : undefined;
  await writeOutput(table.source.paths[0], 'overwrite', async () => [], scope);
  await host.refresh();
}
