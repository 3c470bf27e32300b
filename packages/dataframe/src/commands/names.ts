import { SparkError } from '@firesteel/base';
import { CATALOG_NAME, GLOBAL_DATABASE, type Catalog, type NameParts } from '@firesteel/planner';

/** Where a table or a permanent view is, with both names in lower case. */
export interface Place {
  readonly database: string;
  readonly name: string;
}

const LONGEST_NAME = 128;

export function quoted(...parts: readonly string[]): string {
  return parts.map((part) => `\`${part.replaceAll('`', '``')}\``).join('.');
}

/** These names become those of folders, so they are held to a few safe characters. */
export function isStorable(name: string): boolean {
  return /^\w+$/.test(name) && name.length <= LONGEST_NAME;
}

export function storableName(name: string): string {
  if (isStorable(name)) return name.toLowerCase();
  throw new SparkError(
    'INVALID_SCHEMA_OR_RELATION_NAME',
    `${quoted(name)} cannot name a database, a table or a permanent view. ` +
      `Use up to ${LONGEST_NAME} letters, digits and underscores.`,
  );
}

function tooManyParts(name: NameParts): SparkError {
  return new SparkError(
    'REQUIRES_SINGLE_PART_NAMESPACE',
    `${quoted(...name)} has too many parts. There is one catalog, ${CATALOG_NAME}, and its ` +
      'databases do not nest.',
  );
}

/** The place of a table or a view that is about to be made. */
export function newPlace(name: NameParts, catalog: Catalog): Place {
  const parts = catalog.qualify(name);
  if (!parts) throw tooManyParts(name);
  refuseGlobalDatabase(parts[0]);
  return { database: catalog.requireDatabase(parts[0]).name, name: storableName(parts[1]) };
}

/** `sales`, from `sales` or `spark_catalog.sales`. */
export function databaseName(name: NameParts): string {
  const parts = name.length > 1 && name[0].toLowerCase() === CATALOG_NAME ? name.slice(1) : name;
  if (parts.length > 1) throw tooManyParts(name);
  return parts[0].toLowerCase();
}

export function refuseGlobalDatabase(name: string): void {
  if (name !== GLOBAL_DATABASE) return;
  throw new SparkError(
    'RESERVED_DATABASE_NAME',
    `${GLOBAL_DATABASE} holds only global temporary views. Choose another database.`,
  );
}

export function refuseDuplicateColumns(names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name.toLowerCase())) {
      const reason = `There are two columns named ${quoted(name)}. Rename one.`;
      throw new SparkError('COLUMN_ALREADY_EXISTS', reason);
    }
    seen.add(name.toLowerCase());
  }
}

export function alreadyExists({ database, name }: Place): SparkError {
  return new SparkError(
    'TABLE_OR_VIEW_ALREADY_EXISTS',
    `${quoted(database, name)} exists already. Drop it, or add IF NOT EXISTS or OR REPLACE.`,
  );
}
