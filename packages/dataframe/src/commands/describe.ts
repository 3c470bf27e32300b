import { didYouMean, SparkError, unsupported } from '@firesteel/base';
import { typeName } from '@firesteel/columnar';
import { qualifiedPath } from '@firesteel/filesystem';
import { allFunctions, findFunction } from '@firesteel/functions';
import {
  CATALOG_NAME,
  GLOBAL_DATABASE,
  type CatalogMatch,
  type DescribeNode,
  type ExplainNode,
  type QueryNode,
} from '@firesteel/planner';
import { frameOf, type CommandHost } from './host';
import { maxLengthOf } from './metadata';
import { databaseName, quoted } from './names';
import { resultOf, type Cell } from './results';
import type { StoredTable, StoredView } from './warehouse';

const COLUMN_HEADINGS = ['col_name', 'data_type', 'comment'];
const FACT_HEADINGS = ['info_name', 'info_value'];

export async function describe(command: DescribeNode, host: CommandHost): Promise<QueryNode> {
  if (command.object === 'function') return describeFunction(command, host);
  if (command.object === 'database') return describeDatabase(databaseName(command.name), host);
  const match = host.catalog.require(command.name);
  const table = match.entry.kind === 'table' ? (match.entry as StoredTable).metadata : undefined;
  const columns = await columnRows({ kind: 'table', name: command.name }, host);
  table?.columns.forEach(({ type, comment }, index) => {
    if (maxLengthOf(type) !== undefined) columns[index][1] = type.toLowerCase();
    columns[index][2] = comment ?? null;
  });
  if (command.column) return describeColumn(command.column.join('.'), columns);
  const partitions = table?.partitionBy.length ? columns.slice(-table.partitionBy.length) : [];
  const heading = [
    ['# Partition Information', '', ''],
    ['# col_name', 'data_type', 'comment'],
  ];
  return resultOf(COLUMN_HEADINGS, [
    ...columns,
    ...(partitions.length > 0 ? [...heading, ...partitions] : []),
    ...(command.extended ? detailRows(match) : []),
  ]);
}

export async function describeQuery(query: QueryNode, host: CommandHost): Promise<QueryNode> {
  return resultOf(COLUMN_HEADINGS, await columnRows(query, host));
}

async function columnRows(query: QueryNode, host: CommandHost): Promise<Cell[][]> {
  const fields = await host.fieldsOf(frameOf(host, query));
  return fields.map(({ name, type }) => [name, typeName(type), null]);
}

function describeColumn(name: string, columns: Cell[][]): QueryNode {
  const names = columns.map(([column]) => String(column));
  const row = columns[names.findIndex((column) => column.toLowerCase() === name.toLowerCase())];
  if (!row) {
    const reason = `There is no column ${quoted(name)}.${didYouMean(name, names)}`;
    throw new SparkError('UNRESOLVED_COLUMN.WITH_SUGGESTION', reason);
  }
  const facts = COLUMN_HEADINGS.map((heading, index) => [heading, row[index] ?? 'NULL']);
  return resultOf(FACT_HEADINGS, facts);
}

function detailRows({ entry, database }: CatalogMatch): Cell[][] {
  if (database === undefined || database === GLOBAL_DATABASE) return [];
  const stored = entry as StoredTable | StoredView;
  const facts = {
    Catalog: CATALOG_NAME,
    Database: database,
    Table: entry.name,
    ...(stored.kind === 'view'
      ? { Type: 'VIEW', 'View Text': stored.metadata.text }
      : {
          Type: stored.metadata.location || stored.metadata.isInStore ? 'EXTERNAL' : 'MANAGED',
          Provider: stored.metadata.format,
          ...(!stored.metadata.isInStore && { Location: qualifiedPath(stored.source.paths[0]) }),
        }),
    ...(entry.comment !== undefined && { Comment: entry.comment }),
  };
  return [
    ['', '', ''],
    ['# Detailed Table Information', '', ''],
    ...Object.entries(facts).map((fact) => [...fact, '']),
  ];
}

function describeDatabase(name: string, { catalog, warehouse }: CommandHost): QueryNode {
  const { comment } = catalog.requireDatabase(name);
  return resultOf(FACT_HEADINGS, [
    ['Catalog Name', CATALOG_NAME],
    ['Namespace Name', name],
    ['Comment', comment ?? ''],
    ['Location', qualifiedPath(warehouse.databaseFolder(name))],
  ]);
}

function describeFunction(
  { name: [name], extended }: DescribeNode,
  { catalog }: CommandHost,
): QueryNode {
  const definition = catalog.userFunction(name) ?? findFunction(name);
  if (!definition) {
    const names = allFunctions().map((each) => each.name);
    const reason = `There is no function ${quoted(name)}.${didYouMean(name, names)}`;
    throw new SparkError('UNRESOLVED_ROUTINE', reason);
  }
  const parameters = definition.parameters.map(({ name, optional, variadic }) => {
    const text = variadic ? `${name}, ...` : name;
    return optional ? `[${text}]` : text;
  });
  const examples = definition.examples.map(({ sql, result }) => `\n  > ${sql}\n  ${result}`);
  return resultOf(
    ['function_desc'],
    [
      [`Function: ${name}`],
      [`Usage: ${name}(${parameters.join(', ')}) - ${definition.description}`],
      ...(extended ? [[`Examples:${examples.join('')}`]] : []),
    ],
  );
}

/** For a command that runs a query, this is the query's plan. Nothing is run. */
export async function explain(command: ExplainNode, host: CommandHost): Promise<QueryNode> {
  const { statement, mode } = command;
  const query = 'query' in statement ? statement.query : undefined;
  if (!query) throw unsupported('EXPLAIN_COMMAND', 'This statement has no query to explain.');
  return resultOf(['plan'], [[await host.explain(frameOf(host, query), mode)]]);
}
