/** Tables and views over data sources that are not files. The catalog keeps only how to reach them. */
import { SparkError, unsupported } from '@firesteel/base';
import { structType } from '@firesteel/columnar';
import type {
  CatalogEntry,
  CreateTableNode,
  InsertNode,
  QueryNode,
  SourceNode,
} from '@firesteel/planner';
import { frameOf, type CommandHost } from './host';
import { typeSql, type TableMetadata } from './metadata';
import { quoted, refuseDuplicateColumns } from './names';

/** Fills the store's table if there is a query, and checks that it can be read if there is none. */
export async function defineStoreTable(
  command: CreateTableNode,
  host: CommandHost,
  mode: 'append' | 'overwrite' | 'error' = 'error',
): Promise<TableMetadata> {
  const { columns, query, location } = command;
  const format = command.format!;
  if (command.partitionBy.length > 0) {
    throw unsupported(
      'PARTITION_BY',
      `Only files can be partitioned, and \`${format}\` is not files.`,
    );
  }
  if (columns && (query || columns.some((column) => column.default !== undefined))) {
    throw unsupported(
      'STORE_TABLE_COLUMNS',
      `The columns of a \`${format}\` table take no defaults, and no query after AS.`,
    );
  }
  const options = new Map(command.options);
  if (location !== undefined) options.set('path', location);
  const schema = columns && structType(columns);
  const frame = frameOf(host, query ?? { kind: 'source', format, paths: [], options, schema });
  const fields = await host.fieldsOf(frame);
  refuseDuplicateColumns(fields.map(({ name }) => name));
  if (query) await host.write(frame, { format, options, mode, partitionBy: [] });
  return {
    kind: 'table',
    format,
    isInStore: true,
    columns: fields.map(({ name, type }, index) => {
      return { name, type: typeSql(type), nullable: true, comment: columns?.[index]?.comment };
    }),
    partitionBy: [],
    options: Object.fromEntries(host.sources.withoutSecrets(format, options)),
    properties: Object.fromEntries(command.properties),
    comment: command.comment,
  };
}

function sourceIn(query: QueryNode): SourceNode | undefined {
  if (query.kind === 'frame') return sourceIn(query.query);
  return query.kind === 'source' ? query : undefined;
}

/** The store that a table is in, or that a temporary view reads whole. */
export function storeOf(entry: CatalogEntry, host: CommandHost): SourceNode | undefined {
  const source = entry.kind === 'table' ? entry.source : sourceIn(entry.query);
  return host.sources.has(source?.format) ? source : undefined;
}

export async function insertIntoStore(
  command: InsertNode,
  source: SourceNode,
  host: CommandHost,
  given: ReadonlyMap<string, string>,
): Promise<void> {
  const { columns, byName, partition } = command;
  const name = command.name.at(-1)!;
  if (partition.length > 0) {
    const reason = `${quoted(name)} is not partitioned by ${quoted(partition[0].name)}.`;
    throw new SparkError('NON_PARTITION_COLUMN', reason);
  }
  const format = source.format!;
  const fields = await host.fieldsOf(frameOf(host, source));
  const options = new Map([...host.sources.withSecrets(format, source.options), ...given]);
  const mode = command.overwrite ? 'overwrite' : 'append';
  await host.write(
    frameOf(host, command.query),
    { format, path: source.paths[0], options, mode, partitionBy: [] },
    { name, fields, defaults: new Map(), maxLengths: [], columns, byName, partition },
  );
  await host.refresh();
}
