import { SparkError, unsupported } from '@firesteel/base';
import {
  CATALOG_NAME,
  DEFAULT_DATABASE,
  type CreateDatabaseNode,
  type DropNode,
  type NameParts,
} from '@firesteel/planner';
import type { CommandHost } from './host';
import { databaseName, quoted, refuseGlobalDatabase, storableName } from './names';
import { removeStored } from './tables';

export async function createDatabase(
  { name: parts, ifExists, comment }: CreateDatabaseNode,
  host: CommandHost,
): Promise<void> {
  const name = storableName(databaseName(parts));
  refuseGlobalDatabase(name);
  if (host.catalog.database(name)) {
    if (ifExists === 'skip') return;
    const reason = `The database ${quoted(name)} exists already. Drop it, or add IF NOT EXISTS.`;
    throw new SparkError('SCHEMA_ALREADY_EXISTS', reason);
  }
  await host.warehouse.saveDatabase(name, comment);
  host.catalog = host.catalog.withDatabase({ name, comment, entries: new Map() });
}

export async function dropDatabase(command: DropNode, host: CommandHost): Promise<void> {
  const name = databaseName(command.name);
  refuseGlobalDatabase(name);
  if (name === DEFAULT_DATABASE) {
    throw unsupported('DROP_DATABASE', 'The default database cannot be dropped.');
  }
  if (command.ifExists && !host.catalog.database(name)) return;
  const { entries } = host.catalog.requireDatabase(name);
  if (entries.size > 0 && !command.cascade) {
    const reason = `${quoted(name)} is not empty. Add CASCADE to drop its tables and views too.`;
    throw new SparkError('SCHEMA_NOT_EMPTY', reason);
  }
  for (const entry of entries.values()) await removeStored(name, entry, host);
  await host.warehouse.removeDatabase(name);
  host.catalog = host.catalog.withoutDatabase(name);
}

export function useDatabase(parts: NameParts, host: CommandHost): void {
  const name = databaseName(parts);
  refuseGlobalDatabase(name);
  if (name === CATALOG_NAME && !host.catalog.database(name)) return;
  host.catalog = host.catalog.withCurrentDatabase(name);
}
