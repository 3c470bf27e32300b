import { SparkError } from '@firesteel/base';
import { listFiles } from '@firesteel/filesystem';
import { allFunctions, type FunctionDefinition } from '@firesteel/functions';
import {
  CATALOG_NAME,
  GLOBAL_DATABASE,
  type Catalog,
  type NameParts,
  type QueryNode,
  type ShowNode,
} from '@firesteel/planner';
import { createStatementOf } from './create-statement';
import { frameOf, type CommandHost } from './host';
import { requireTable } from './insert';
import { databaseName, quoted } from './names';
import { resultOf, type Cell } from './results';

export async function show(command: ShowNode, host: CommandHost): Promise<QueryNode> {
  const { catalog } = host;
  const matches = matcherOf(command.pattern);
  const listing = (column: string, names: string[]): QueryNode => {
    const rows = names.filter(matches).sort();
    return oneColumn(column, rows);
  };
  const name = command.name ?? [catalog.currentDatabase];
  switch (command.object) {
    case 'catalogs':
      return listing('catalog', [CATALOG_NAME]);
    case 'databases':
      return listing(
        'namespace',
        catalog.databases().map((database) => database.name),
      );
    case 'currentDatabase':
      return resultOf(['catalog', 'namespace'], [[CATALOG_NAME, catalog.currentDatabase]]);
    case 'tables':
    case 'views':
      return showEntries(command.object, databaseName(name), matches, host);
    case 'functions':
    case 'systemFunctions':
    case 'userFunctions':
      return listing(
        'function',
        functionsOf(command.object, catalog).flatMap((each) => [
          each.name,
          ...(each.aliases ?? []),
        ]),
      );
    case 'columns': {
      const fields = await host.fieldsOf(frameOf(host, { kind: 'table', name }));
      return oneColumn(
        'col_name',
        fields.map((field) => field.name),
      );
    }
    case 'partitions':
      return listing('partition', await partitionsOf(name, host));
    case 'properties': {
      const { properties } = requireTable(name, 'SHOW TBLPROPERTIES', host).metadata;
      return resultOf(
        ['key', 'value'],
        Object.entries(properties)
          .filter(([key]) => matches(key))
          .sort(),
      );
    }
    case 'createTable':
      return oneColumn('createtab_stmt', [createStatementOf(catalog.require(name))]);
  }
}

function functionsOf(object: ShowNode['object'], catalog: Catalog): FunctionDefinition[] {
  return [
    ...(object === 'userFunctions' ? [] : allFunctions()),
    ...(object === 'systemFunctions' ? [] : catalog.userFunctions()),
  ];
}

function oneColumn(column: string, values: string[]): QueryNode {
  const rows = values.map((value) => [value]);
  return resultOf([column], rows);
}

/** Alternatives are split by `|`, `*` stands for any text, and case does not matter. */
export function matcherOf(pattern = '*'): (name: string) => boolean {
  const alternatives = pattern.trim().toLowerCase().split('|');
  return (name) => alternatives.some((each) => hasPieces(name.toLowerCase(), each.split('*')));
}

function hasPieces(name: string, [first, ...rest]: string[]): boolean {
  const last = rest.pop();
  if (last === undefined) return name === first;
  let from = first.length;
  for (const piece of rest) {
    const found = name.indexOf(piece, from);
    if (found < 0) return false;
    from = found + piece.length;
  }
  return name.startsWith(first) && name.slice(from).endsWith(last);
}

/** A database's entries, and then the temporary views. */
function showEntries(
  object: 'tables' | 'views',
  database: string,
  matches: (name: string) => boolean,
  { catalog }: CommandHost,
): QueryNode {
  const groups = [
    { namespace: database, entries: [...catalog.requireDatabase(database).entries.values()] },
    { namespace: '', entries: catalog.temporaryViews() },
  ];
  const rows = groups.flatMap(({ namespace, entries }) =>
    entries
      .filter((entry) => (object === 'tables' || entry.kind === 'view') && matches(entry.name))
      .map((entry) => entry.name)
      .sort()
      .map((name): Cell[] => [namespace, name, namespace === '' || namespace === GLOBAL_DATABASE]),
  );
  return resultOf(
    ['namespace', object === 'tables' ? 'tableName' : 'viewName', 'isTemporary'],
    rows,
  );
}

/** The `key=value/...` folders that hold files. */
async function partitionsOf(name: NameParts, host: CommandHost): Promise<string[]> {
  const { metadata, source } = requireTable(name, 'SHOW PARTITIONS', host);
  if (metadata.partitionBy.length === 0) {
    throw new SparkError(
      'INVALID_PARTITION_OPERATION.PARTITION_SCHEMA_IS_EMPTY',
      `${quoted(...name)} is not partitioned.`,
    );
  }
  const files = await listFiles(source.paths);
  return [
    ...new Set(files.map(({ path, root }) => path.slice(root.length + 1, path.lastIndexOf('/')))),
  ];
}
