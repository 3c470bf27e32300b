import { didYouMean, SparkError, type SourcePosition } from '@firesteel/base';
import type { FunctionDefinition } from '@firesteel/functions';
import type { NameParts } from '../syntax';
import type { CatalogEntry, CatalogMatch, Database, ViewEntry } from './entries';

export const CATALOG_NAME = 'spark_catalog';
export const DEFAULT_DATABASE = 'default';
/** The database of global temporary views. It always exists, and is never listed. */
export const GLOBAL_DATABASE = 'global_temp';

/** An immutable snapshot of the names that a query can read from. Their case does not matter. */
export class Catalog {
  private constructor(
    readonly currentDatabase: string,
    private readonly temporary: ReadonlyMap<string, ViewEntry>,
    private readonly byName: ReadonlyMap<string, Database>,
    private readonly functions: ReadonlyMap<string, FunctionDefinition> = new Map(),
  ) {}

  static empty(): Catalog {
    return new Catalog(DEFAULT_DATABASE, new Map(), new Map())
      .withDatabase({ name: DEFAULT_DATABASE, entries: new Map() })
      .withDatabase({ name: GLOBAL_DATABASE, entries: new Map() });
  }

  temporaryViews(): ViewEntry[] {
    return [...this.temporary.values()];
  }

  /** The functions that the user has registered. */
  userFunctions(): FunctionDefinition[] {
    return [...this.functions.values()];
  }

  userFunction(name: string): FunctionDefinition | undefined {
    return this.functions.get(name.toLowerCase());
  }

  databases(): Database[] {
    return [...this.byName.values()].filter(({ name }) => name !== GLOBAL_DATABASE);
  }

  database(name: string): Database | undefined {
    return this.byName.get(name.toLowerCase());
  }

  /** Like `database`, but a name that is not there is an error. */
  requireDatabase(name: string): Database {
    const database = this.database(name);
    if (database) return database;
    const names = this.databases().map((each) => each.name);
    throw new SparkError(
      'SCHEMA_NOT_FOUND',
      `There is no database \`${name}\`.${didYouMean(name, names)}`,
    );
  }

  /** The database and the name of a permanent entry, whether or not there is one. */
  qualify(name: NameParts): readonly [database: string, name: string] | undefined {
    const parts = name.length > 2 && name[0].toLowerCase() === CATALOG_NAME ? name.slice(1) : name;
    if (parts.length === 1) return [this.currentDatabase, parts[0]];
    return parts.length === 2 ? [parts[0].toLowerCase(), parts[1]] : undefined;
  }

  /** A temporary view hides a table of the same name, unless the name has a database. */
  find(name: NameParts): CatalogMatch | undefined {
    const view = name.length === 1 ? this.temporary.get(name[0].toLowerCase()) : undefined;
    if (view) return { entry: view };
    const place = this.qualify(name);
    const entry = place && this.database(place[0])?.entries.get(place[1].toLowerCase());
    return entry && { entry, database: place[0] };
  }

  /** Like `find`, but a name that is not there is an error, which may suggest `otherNames` too. */
  require(name: NameParts, position?: SourcePosition, otherNames: string[] = []): CatalogMatch {
    const match = this.find(name);
    if (match) return match;
    const entries = this.database(this.qualify(name)?.[0] ?? this.currentDatabase)?.entries;
    const known = [...this.temporaryViews(), ...(entries?.values() ?? [])].map((each) => each.name);
    const advice = didYouMean(name[name.length - 1], [...otherNames, ...known]);
    throw new SparkError(
      'TABLE_OR_VIEW_NOT_FOUND',
      `There is no table or view \`${name.join('`.`')}\`.` +
        (advice || " Create it first, or put a file's path in quotes: FROM 'data.csv'."),
      { position },
    );
  }

  withCurrentDatabase(name: string): Catalog {
    const database = this.requireDatabase(name).name.toLowerCase();
    return new Catalog(database, this.temporary, this.byName, this.functions);
  }

  withDatabase(database: Database): Catalog {
    const databases = adding(this.byName, database);
    return new Catalog(this.currentDatabase, this.temporary, databases, this.functions);
  }

  /** This session's own names, over the databases that another session has changed. */
  withDatabasesOf({ byName }: Catalog): Catalog {
    if (byName === this.byName) return this;
    return new Catalog(this.currentDatabase, this.temporary, byName, this.functions);
  }

  withoutDatabase(name: string): Catalog {
    const databases = removing(this.byName, name);
    return new Catalog(this.currentDatabase, this.temporary, databases, this.functions);
  }

  withTemporaryView(view: ViewEntry): Catalog {
    return new Catalog(
      this.currentDatabase,
      adding(this.temporary, view),
      this.byName,
      this.functions,
    );
  }

  withoutTemporaryView(name: string): Catalog {
    const views = removing(this.temporary, name);
    return new Catalog(this.currentDatabase, views, this.byName, this.functions);
  }

  withFunction(definition: FunctionDefinition): Catalog {
    const functions = adding(this.functions, definition);
    return new Catalog(this.currentDatabase, this.temporary, this.byName, functions);
  }

  withEntry(databaseName: string, entry: CatalogEntry): Catalog {
    const database = this.requireDatabase(databaseName);
    return this.withDatabase({ ...database, entries: adding(database.entries, entry) });
  }

  withoutEntry(databaseName: string, name: string): Catalog {
    const database = this.requireDatabase(databaseName);
    return this.withDatabase({ ...database, entries: removing(database.entries, name) });
  }

  /** The catalog in which the names of a view's query are looked up. */
  seenBy(view: ViewEntry): Catalog {
    return new Catalog(view.currentDatabase ?? this.currentDatabase, new Map(), this.byName);
  }
}

function adding<T extends { name: string }>(map: ReadonlyMap<string, T>, item: T): Map<string, T> {
  return new Map(map).set(item.name.toLowerCase(), item);
}

function removing<T>(map: ReadonlyMap<string, T>, name: string): Map<string, T> {
  const copy = new Map(map);
  copy.delete(name.toLowerCase());
  return copy;
}
