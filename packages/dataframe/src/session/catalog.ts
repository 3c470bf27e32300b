import { typeName } from '@firesteel/columnar';
import { qualifiedPath } from '@firesteel/filesystem';
import { allFunctions, findFunction, type FunctionDefinition } from '@firesteel/functions';
import {
  CATALOG_NAME,
  GLOBAL_DATABASE,
  type CatalogMatch,
  type CommandNode,
  type Database,
  type NameParts,
} from '@firesteel/planner';
import type { StorageLevel } from '@firesteel/rdd';
import { expectString, namedArguments } from '../arguments';
import { splitName } from '../column/nodes';
import { cacheKeyOf, cacheTable, matcherOf, runCommand } from '../commands';
import { databaseName } from '../commands/names';
import type { StoredTable } from '../commands/warehouse';
import { expectLevel } from './caches';
import type { ColumnInfo, DatabaseInfo, FunctionInfo, TableInfo } from './catalog-entries';
import type { SessionState } from './state';

interface Listing {
  readonly dbName?: string;
  /** `*` stands for any text, and `|` separates alternatives. */
  readonly pattern?: string;
}

function nameOf(name: string, dbName?: string): NameParts {
  expectString('name', name);
  return dbName == null ? splitName(name) : [expectString('dbName', dbName), name];
}

function databaseOf(name: unknown): string {
  return databaseName(splitName(expectString('dbName', name)));
}

function matching<Item extends { name: string }>(items: readonly Item[], pattern: unknown): Item[] {
  const matches = matcherOf(expectString('pattern', pattern ?? '*'));
  return items.filter(({ name }) => matches(name)).sort((a, b) => (a.name < b.name ? -1 : 1));
}

function tableInfo({ entry, database }: CatalogMatch): TableInfo {
  const isTemporary = database === undefined || database === GLOBAL_DATABASE;
  const isExternal =
    entry.kind === 'table' && (entry as StoredTable).metadata.location !== undefined;
  const storedType = entry.kind === 'view' ? 'VIEW' : isExternal ? 'EXTERNAL' : 'MANAGED';
  return {
    name: entry.name.toLowerCase(),
    catalog: isTemporary ? null : CATALOG_NAME,
    namespace: database === undefined ? [] : [database],
    description: entry.comment ?? null,
    tableType: isTemporary ? 'TEMPORARY' : storedType,
    isTemporary,
  };
}

function functionInfos({ name, aliases = [], description }: FunctionDefinition): FunctionInfo[] {
  return [name, ...aliases].map((each) => {
    return { name: each, catalog: null, namespace: null, description, isTemporary: true };
  });
}

/** `spark.catalog`: the session's databases, tables, views and functions. Each call takes its turn among the commands. */
export class Catalog {
  /** @internal */
  constructor(/** @internal */ private readonly state: SessionState) {}

  /** There is one catalog, `spark_catalog`. */
  async currentCatalog(): Promise<string> {
    return CATALOG_NAME;
  }

  /** The database of the tables whose names do not give one. */
  currentDatabase(): Promise<string> {
    return this.inTurn(() => this.state.catalog.currentDatabase);
  }

  /** The same as `USE dbName`. */
  setCurrentDatabase(dbName: string): Promise<void> {
    return this.run({ kind: 'use', name: [databaseOf(dbName)] });
  }

  /** The databases, by name. */
  listDatabases(pattern?: string | Pick<Listing, 'pattern'>): Promise<DatabaseInfo[]> {
    const options = namedArguments('listDatabases', [pattern], ['pattern']);
    return this.inTurn(() => {
      return matching(this.state.catalog.databases(), options.pattern).map((each) =>
        this.databaseInfo(each),
      );
    });
  }

  /** A database, which must exist. */
  getDatabase(dbName: string): Promise<DatabaseInfo> {
    return this.inTurn(() =>
      this.databaseInfo(this.state.catalog.requireDatabase(databaseOf(dbName))),
    );
  }

  /** Whether `listDatabases` has it. */
  databaseExists(dbName: string): Promise<boolean> {
    const name = databaseOf(dbName);
    return this.inTurn(
      () => name !== GLOBAL_DATABASE && this.state.catalog.database(name) !== undefined,
    );
  }

  /** A database's tables and views, and then the temporary views. */
  listTables(dbName?: string | null | Listing, pattern?: string | Listing): Promise<TableInfo[]> {
    const options = namedArguments(
      'listTables',
      pattern === undefined ? [dbName] : [dbName, pattern],
      ['dbName', 'pattern'],
    );
    return this.inTurn(() => {
      const { catalog } = this.state;
      const { name, entries } = this.listedDatabase(options.dbName);
      return [
        ...matching([...entries.values()], options.pattern).map((entry) =>
          tableInfo({ entry, database: name }),
        ),
        ...matching(catalog.temporaryViews(), options.pattern).map((entry) => tableInfo({ entry })),
      ];
    });
  }

  /** A table or a view, which must exist. */
  getTable(tableName: string): Promise<TableInfo> {
    return this.inTurn(() => tableInfo(this.state.catalog.require(nameOf(tableName))));
  }

  /** Whether there is a table or a view, temporary or not, of this name. */
  tableExists(tableName: string, dbName?: string): Promise<boolean> {
    return this.inTurn(() => this.state.catalog.find(nameOf(tableName, dbName)) !== undefined);
  }

  /** The columns of a table or a view. */
  listColumns(tableName: string, dbName?: string): Promise<ColumnInfo[]> {
    const name = nameOf(tableName, dbName);
    return this.inTurn(async () => {
      const { catalog } = this.state;
      const { entry } = catalog.require(name);
      const metadata = entry.kind === 'table' ? (entry as StoredTable).metadata : undefined;
      const fields = await this.state.fieldsOf({
        kind: 'frame',
        query: { kind: 'table', name },
        catalog,
      });
      return fields.map((field, i) => ({
        name: field.name,
        description: metadata?.columns[i]?.comment ?? null,
        dataType: typeName(field.type),
        nullable: field.nullable,
        isPartition: metadata?.partitionBy.includes(field.name) ?? false,
        isBucket: false,
        isCluster: false,
      }));
    });
  }

  /** The built-in functions, and those that have been registered. */
  listFunctions(
    dbName?: string | null | Listing,
    pattern?: string | Listing,
  ): Promise<FunctionInfo[]> {
    const options = namedArguments(
      'listFunctions',
      pattern === undefined ? [dbName] : [dbName, pattern],
      ['dbName', 'pattern'],
    );
    return this.inTurn(() => {
      this.listedDatabase(options.dbName);
      const infos = [...allFunctions(), ...this.state.catalog.userFunctions()].flatMap(
        functionInfos,
      );
      return matching(
        [...new Map(infos.map((info) => [info.name, info])).values()],
        options.pattern,
      );
    });
  }

  /** Whether a function is built in or has been registered. None belongs to a database. */
  functionExists(functionName: string, dbName?: string): Promise<boolean> {
    const [name, ...more] = nameOf(functionName, dbName);
    return this.inTurn(() => {
      return (
        more.length === 0 &&
        (this.state.catalog.userFunction(name) ?? findFunction(name)) !== undefined
      );
    });
  }

  /** Drops a temporary view and its cache, and tells whether there was one. */
  dropTempView(viewName: string): Promise<boolean> {
    return this.dropTemporary([expectString('viewName', viewName)], undefined);
  }

  /** Drops a global temporary view and its cache, and tells whether there was one. */
  dropGlobalTempView(viewName: string): Promise<boolean> {
    return this.dropTemporary(
      [GLOBAL_DATABASE, expectString('viewName', viewName)],
      GLOBAL_DATABASE,
    );
  }

  /** Keeps a table's or a view's rows, from when they are first read. */
  cacheTable(tableName: string, storageLevel?: StorageLevel): Promise<void> {
    const [name, level] = [nameOf(tableName), expectLevel(storageLevel)];
    return this.inTurn(() => cacheTable({ kind: 'cache', name, lazy: true }, this.state, level));
  }

  /** The same as `UNCACHE TABLE tableName`. */
  uncacheTable(tableName: string): Promise<void> {
    return this.run({ kind: 'uncache', name: nameOf(tableName), ifExists: false });
  }

  /** Whether a table's or a view's rows are kept, or will be when they are first read. */
  isCached(tableName: string): Promise<boolean> {
    return this.inTurn(() => {
      const key = cacheKeyOf(this.state.catalog.require(nameOf(tableName)).entry);
      return key !== undefined && this.state.shared.caches.levelOf(key) !== undefined;
    });
  }

  /** Forgets the rows of every cached table and DataFrame. */
  clearCache(): Promise<void> {
    return this.run({ kind: 'clearCache' });
  }

  /** The same as `REFRESH TABLE tableName`. */
  refreshTable(tableName: string): Promise<void> {
    return this.run({ kind: 'refresh', name: nameOf(tableName) });
  }

  /** @internal */
  private dropTemporary(name: NameParts, database: string | undefined): Promise<boolean> {
    return this.inTurn(async () => {
      const match = this.state.catalog.find(name);
      if (!match || match.database !== database) return false;
      await runCommand(
        { kind: 'drop', object: 'view', name, ifExists: true, cascade: false },
        this.state,
      );
      return true;
    });
  }

  /** @internal */
  private listedDatabase(dbName: unknown): Database {
    const { catalog } = this.state;
    return catalog.requireDatabase(
      dbName === undefined ? catalog.currentDatabase : databaseOf(dbName),
    );
  }

  /** @internal */
  private databaseInfo({ name, comment }: Database): DatabaseInfo {
    const locationUri = qualifiedPath(this.state.warehouse.databaseFolder(name));
    return { name, catalog: CATALOG_NAME, description: comment ?? '', locationUri };
  }

  /** @internal */
  private run(command: CommandNode): Promise<void> {
    return this.inTurn(async () => void (await runCommand(command, this.state)));
  }

  /** @internal */
  private inTurn<T>(step: () => T | Promise<T>): Promise<T> {
    return this.state.enqueue('catalog', async () => {
      await this.state.shared.started;
      this.state.checkRunning();
      return step();
    });
  }
}
