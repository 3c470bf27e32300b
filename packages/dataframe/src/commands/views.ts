import { SparkError } from '@firesteel/base';
import { resolvePath } from '@firesteel/filesystem';
import {
  GLOBAL_DATABASE,
  leavesOf,
  type Catalog,
  type CreateViewNode,
  type ViewEntry,
} from '@firesteel/planner';
import { frameOf, type CommandHost } from './host';
import { alreadyExists, newPlace, quoted, refuseDuplicateColumns } from './names';

export async function createView(command: CreateViewNode, host: CommandHost): Promise<void> {
  if (command.scope === 'permanent') return createPermanentView(command, host);
  const { scope, ifExists, columns, comment } = command;
  const [name, ...more] = command.name;
  if (more.length > 0) {
    const reason = `A temporary view is in no database. Name it ${quoted(more.at(-1)!)}.`;
    throw new SparkError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', reason);
  }
  const existing = host.catalog.find(scope === 'global' ? [GLOBAL_DATABASE, name] : [name]);
  const isTaken = existing && (scope === 'global' || existing.database === undefined);
  if (isTaken && ifExists === 'skip') return;
  if (isTaken && ifExists === 'fail') {
    const reason = `The temporary view ${quoted(name)} exists already. Drop it, or replace it.`;
    throw new SparkError('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', reason);
  }
  // A DataFrame is analyzed when it is first used, and may repeat a column's name.
  if (command.query.kind !== 'frame') await columnsOf(command, host, host.catalog);
  const query = frameOf(host, command.query);
  const view: ViewEntry = { kind: 'view', name, query, columns, comment };
  host.catalog =
    scope === 'global'
      ? host.catalog.withEntry(GLOBAL_DATABASE, view)
      : host.catalog.withTemporaryView(view);
}

async function createPermanentView(command: CreateViewNode, host: CommandHost): Promise<void> {
  const { catalog, warehouse } = host;
  refuseSecrets(command);
  const place = newPlace(command.name, catalog);
  const existing = catalog.find([place.database, place.name])?.entry;
  if (existing || (await warehouse.holds(place))) {
    if (command.ifExists === 'skip') return;
    if (command.ifExists === 'fail' || !existing) throw alreadyExists(place);
    if (existing.kind === 'table') {
      const reason = `${quoted(place.database, place.name)} is a table. Drop it first.`;
      throw new SparkError('EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE', reason);
    }
  }
  const queryColumns = await columnsOf(command, host, catalog);
  const lasting = catalog
    .seenBy({ kind: 'view', name: place.name, query: command.query })
    .withDatabase({ name: GLOBAL_DATABASE, entries: new Map() });
  await columnsOf(command, host, lasting).catch((error: unknown) => {
    const reason = 'A permanent view cannot read a temporary one. Make this view TEMPORARY.';
    throw renamedIfNotFound(error, 'INVALID_TEMP_OBJ_REFERENCE', reason);
  });
  await columnsOf(command, host, lasting.withoutEntry(place.database, place.name)).catch(
    (error: unknown) => {
      const reason = `The view ${quoted(place.database, place.name)} would read itself.`;
      throw renamedIfNotFound(error, 'RECURSIVE_VIEW', reason);
    },
  );
  const entry = await warehouse.save(place, {
    kind: 'view',
    text: command.text!,
    currentDatabase: catalog.currentDatabase,
    columns: command.columns ?? queryColumns,
    queryColumns,
    comment: command.comment,
  });
  host.catalog = host.catalog.withEntry(place.database, entry);
}

/** A permanent view's text is stored. `resolvePath` puts a stand-in where a URL had a secret. */
function refuseSecrets({ query }: CreateViewNode): void {
  const paths = leavesOf(query).flatMap((leaf) => {
    if (leaf.kind === 'table') return leaf.name.slice(1);
    return leaf.kind === 'source' ? leaf.paths : [];
  });
  const urls = paths.filter((path) => /^https?:/i.test(path));
  if (!urls.some((url) => /^https?:\/\/hidden-\d+@/.test(resolvePath(url)))) return;
  const reason =
    'A URL in this view holds a password or a query, which is never stored. Use a temporary view.';
  throw new SparkError('SECRET_NOT_STORED', reason);
}

function renamedIfNotFound(error: unknown, condition: string, reason: string): unknown {
  const isNotFound = error instanceof SparkError && error.condition === 'TABLE_OR_VIEW_NOT_FOUND';
  return isNotFound ? new SparkError(condition, reason, { position: error.position }) : error;
}

/** The names that the view's query gives. Throws if the view is not valid in `catalog`. */
async function columnsOf(
  { query, columns }: CreateViewNode,
  host: CommandHost,
  catalog: Catalog,
): Promise<readonly string[]> {
  const fields = await host.fieldsOf({ kind: 'frame', query, catalog });
  if (columns && columns.length !== fields.length) {
    const fault = fields.length > columns.length ? 'TOO_MANY' : 'NOT_ENOUGH';
    throw new SparkError(
      `CREATE_VIEW_COLUMN_ARITY_MISMATCH.${fault}_DATA_COLUMNS`,
      `The view names ${columns.length} columns, and its query gives ${fields.length}.`,
    );
  }
  const names = fields.map((field) => field.name);
  refuseDuplicateColumns(columns ?? names);
  return names;
}
