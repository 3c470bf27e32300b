import { SparkError } from '@firesteel/base';
import { STRING } from '@firesteel/columnar';
import { fileSystemOf, listFiles, writeOutput } from '@firesteel/filesystem';
import type {
  InsertNode,
  InsertTarget,
  NameParts,
  PartitionValueNode,
  TruncateNode,
} from '@firesteel/planner';
import { partitionValuesOf } from '@firesteel/sources';
import { frameOf, type CommandHost } from './host';
import { maxLengthOf } from './metadata';
import { quoted } from './names';
import type { StoredTable } from './warehouse';

export function requireTable(name: NameParts, verb: string, host: CommandHost): StoredTable {
  const { entry } = host.catalog.require(name);
  if (entry.kind === 'table') return entry as StoredTable;
  const reason = `${verb} needs a table, and ${quoted(...name)} is a view.`;
  throw new SparkError('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', reason);
}

export async function insert(command: InsertNode, host: CommandHost): Promise<void> {
  const table = requireTable(command.name, 'INSERT', host);
  const { format, partitionBy } = table.metadata;
  const { paths, options } = table.source;
  const target = targetOf(command, table, host);
  const fixed = fixedValues(command.partition, table);
  const replacesSome = command.overwrite && fixed.length > 0;
  const stale = replacesSome ? await filesOfPartitions(table, fixed, host) : [];
  const mode = command.overwrite && !replacesSome ? 'overwrite' : 'append';
  const destination = { format, path: paths[0], partitionBy, options, mode } as const;
  await host.write(frameOf(host, command.query), destination, target);
  await removeFiles(stale);
  await host.refresh();
}

/** The entries of `PARTITION (...)` that have a value. */
function fixedValues(
  partition: readonly PartitionValueNode[],
  { name, metadata }: StoredTable,
): PartitionValueNode[] {
  const partitionColumns = metadata.partitionBy.map((column) => column.toLowerCase());
  const stray = partition.find((each) => !partitionColumns.includes(each.name.toLowerCase()));
  if (stray) {
    const reason = `${quoted(name)} is not partitioned by ${quoted(stray.name)}.`;
    throw new SparkError('NON_PARTITION_COLUMN', reason);
  }
  return partition.filter(({ value }) => value !== undefined);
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

/** The files under the folders that `PARTITION (key = value, ...)` names. */
async function filesOfPartitions(
  { source }: StoredTable,
  fixed: readonly PartitionValueNode[],
  host: CommandHost,
): Promise<string[]> {
  const wanted = fixed.map(({ name, value }) => {
    const key = name.toLowerCase();
    const column = source.schema!.fields.find((field) => field.name.toLowerCase() === key)!;
    const operand = { kind: 'cast', operand: value!, type: column.type } as const;
    return { key, text: host.evaluateText({ kind: 'cast', operand, type: STRING }) || null };
  });
  const files = await listFiles(source.paths);
  return files
    .filter(({ path, root }) => {
      const values = partitionValuesOf(path.slice(root.length + 1));
      return wanted.every(({ key, text }) =>
        values.some((each) => each[0].toLowerCase() === key && each[1] === text),
      );
    })
    .map(({ path }) => path);
}

async function removeFiles(paths: string[]): Promise<void> {
  for (const path of paths) await fileSystemOf(path).remove(path);
}

export async function truncate(
  { name, partition }: TruncateNode,
  host: CommandHost,
): Promise<void> {
  const table = requireTable(name, 'TRUNCATE', host);
  if (table.metadata.location !== undefined) {
    const reason = `${quoted(...name)} has a LOCATION, so its files are not ours to delete.`;
    throw new SparkError('CANNOT_TRUNCATE_EXTERNAL_TABLE', reason);
  }
  const fixed = fixedValues(partition ?? [], table);
  if (fixed.length > 0) await removeFiles(await filesOfPartitions(table, fixed, host));
  else await writeOutput(table.source.paths[0], 'overwrite', async () => []);
  await host.refresh();
}
