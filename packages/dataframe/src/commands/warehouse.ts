import { defineSetting, type Settings } from '@firesteel/base';
import { field, structType } from '@firesteel/columnar';
import {
  childPath,
  fileName,
  fileSystemOf,
  readWholeFile,
  resolvePath,
} from '@firesteel/filesystem';
import {
  Catalog,
  DEFAULT_DATABASE,
  type CatalogEntry,
  type QueryNode,
  type TableEntry,
  type ViewEntry,
} from '@firesteel/planner';
import type * as Sql from '@firesteel/sql';
import {
  damagedMetadata,
  decodeMetadata,
  encodeMetadata,
  type Metadata,
  type TableMetadata,
  type ViewMetadata,
} from './metadata';
import { isStorable, type Place } from './names';

export const WAREHOUSE_DIR = defineSetting({
  key: 'spark.sql.warehouse.dir',
  description: 'The folder of tables and permanent views. It is made when the first of them is.',
  fallback: 'spark-warehouse',
  parse: resolvePath,
});

/** No table can have this name, since it has a hyphen. */
const METADATA_FOLDER = '_firesteel-catalog';

export interface StoredTable extends TableEntry {
  readonly metadata: TableMetadata;
}

export interface StoredView extends ViewEntry {
  readonly metadata: ViewMetadata;
}

/** The folder that keeps tables, permanent views and databases from one process to the next. */
export class Warehouse {
  private readonly root: string;

  /** `parser` loads the SQL parser, which is needed only once a table or a view is read. */
  constructor(
    settings: Settings,
    readonly parser: () => typeof Sql,
  ) {
    this.root = settings.get(WAREHOUSE_DIR);
  }

  databaseFolder(database: string): string {
    return database === DEFAULT_DATABASE ? this.root : childPath(this.root, `${database}.db`);
  }

  tableFolder({ database, name }: Place): string {
    return childPath(this.databaseFolder(database), name);
  }

  /** A catalog with all that is stored. It writes nothing. */
  async load(catalog = Catalog.empty()): Promise<Catalog> {
    const stored = await this.namesIn(this.metadataPath());
    for (const database of new Set([DEFAULT_DATABASE, ...stored])) {
      const names = await this.namesIn(this.metadataPath(database));
      const entries = await Promise.all(names.map((name) => this.read({ database, name })));
      catalog = catalog.withDatabase({
        name: database,
        comment: stored.includes(database) ? await this.commentOf(database) : undefined,
        entries: new Map(entries.map((entry) => [entry.name, entry])),
      });
    }
    return catalog;
  }

  /** Whether there is a table or a view here, which another process may have made. */
  async holds({ database, name }: Place): Promise<boolean> {
    const path = `${this.metadataPath(database, name)}.json`;
    return (await fileSystemOf(path).status(path)) !== undefined;
  }

  async saveDatabase(database: string, comment: string | undefined): Promise<void> {
    await this.write(this.metadataPath(database), { kind: 'database', comment });
  }

  async save(place: Place, metadata: TableMetadata | ViewMetadata): Promise<CatalogEntry> {
    await this.write(this.metadataPath(place.database, place.name), metadata);
    return this.entryOf(place, metadata);
  }

  /** The metadata goes first, so that a crash leaves files without a table, and not the reverse. */
  async remove(place: Place, withFiles: boolean): Promise<void> {
    const store = fileSystemOf(this.root);
    await store.remove(`${this.metadataPath(place.database, place.name)}.json`);
    if (withFiles) await store.remove(this.tableFolder(place));
  }

  /** Its tables must be gone already. A folder that holds anything else stays. */
  async removeDatabase(database: string): Promise<void> {
    const store = fileSystemOf(this.root);
    await store.remove(`${this.metadataPath(database)}.json`);
    for (const folder of [this.metadataPath(database), this.databaseFolder(database)]) {
      if ((await namesUnder(folder)).length === 0) await store.remove(folder);
    }
  }

  private metadataPath(...names: string[]): string {
    return childPath(this.root, [METADATA_FOLDER, ...names].join('/'));
  }

  private async namesIn(folder: string): Promise<string[]> {
    const files = (await namesUnder(folder)).filter((file) => file.endsWith('.json'));
    return files.map((file) => file.slice(0, -'.json'.length)).filter(isStorable);
  }

  private write(stem: string, metadata: Metadata): Promise<void> {
    return fileSystemOf(stem).put(`${stem}.json`, encodeMetadata(metadata));
  }

  private async commentOf(database: string): Promise<string | undefined> {
    const metadata = await readMetadata(this.metadataPath(database)).catch(() => undefined);
    return metadata?.comment;
  }

  /** A file that cannot be read spoils only the queries that use its table. */
  private async read(place: Place): Promise<CatalogEntry> {
    const stem = this.metadataPath(place.database, place.name);
    try {
      const metadata = await readMetadata(stem);
      if (metadata.kind === 'database') throw damagedMetadata(`${stem}.json`);
      return this.entryOf(place, metadata);
    } catch (error) {
      return unreadableTable(place.name, error);
    }
  }

  private entryOf(place: Place, metadata: TableMetadata | ViewMetadata): StoredTable | StoredView {
    const path = `${this.metadataPath(place.database, place.name)}.json`;
    const { name } = place;
    if (metadata.kind === 'view') {
      const query = parsedOnce(path, () => {
        const statement = this.parser().parseStatement(metadata.text);
        if (statement.kind !== 'query') throw damagedMetadata(path);
        return selecting(metadata.queryColumns, statement.query);
      });
      return {
        ...metadata,
        name,
        metadata,
        get query() {
          return query();
        },
      };
    }
    const source = parsedOnce(path, () => this.sourceOf(place, metadata));
    return {
      kind: 'table',
      name,
      comment: metadata.comment,
      metadata,
      get source() {
        return source();
      },
    };
  }

  private sourceOf(place: Place, metadata: TableMetadata): TableEntry['source'] {
    const fields = metadata.columns.map(({ name, type, nullable }) => {
      return field(name, this.parser().parseDataType(type), nullable);
    });
    return {
      kind: 'source',
      format: metadata.format,
      paths: metadata.isInStore ? [] : [metadata.location ?? this.tableFolder(place)],
      options: new Map(Object.entries(metadata.options)),
      schema: structType(fields),
    };
  }
}

/** The names in a folder, or none if there is no such folder. */
export async function namesUnder(folder: string): Promise<string[]> {
  return (await fileSystemOf(folder).list(folder)).map(({ path }) => fileName(path));
}

async function readMetadata(stem: string): Promise<Metadata> {
  const path = `${stem}.json`;
  return decodeMetadata((await readWholeFile(path)).toString(), path);
}

function parsedOnce<T>(path: string, parse: () => T): () => T {
  let parsed: T | undefined;
  return () => {
    try {
      return (parsed ??= parse());
    } catch (cause) {
      throw damagedMetadata(path, cause);
    }
  };
}

/** Columns that share a name can be told apart only by their places. */
function selecting(names: readonly string[], query: QueryNode): QueryNode {
  if (new Set(names.map((name) => name.toLowerCase())).size < names.length) return query;
  const items = names.map((name) => ({ kind: 'name', parts: [name] }) as const);
  return { kind: 'select', items, input: { kind: 'tableAlias', input: query } };
}

function unreadableTable(name: string, error: unknown): StoredTable {
  return {
    kind: 'table',
    name,
    get source(): never {
      throw error;
    },
    get metadata(): never {
      throw error;
    },
  };
}
