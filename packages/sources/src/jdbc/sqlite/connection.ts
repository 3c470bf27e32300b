import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { loadPeer, SparkError } from '@firesteel/base';
import type { Batch } from '@firesteel/columnar';
import type Sqlite from 'better-sqlite3';
import { RowBatcher } from '../../connectors/batching';
import { storeFailure, type FailureKind } from '../../connectors/failures';
import { identityOf, type Address } from '../address';
import { cellsOfRow, insertParts } from '../cell-rows';
import { cellReader, type Cell } from '../cells';
import {
  doubleQuoted,
  type Connection,
  type InsertTarget,
  type Selection,
  type SqlColumn,
  type Statement,
} from '../dialect';
import { columnOf, typeOfClasses, typeOfDeclared } from './types';

export const STAGING_SCHEMA = 'firesteel_staging';
/** How long to wait for another connection's lock. */
const BUSY_TIMEOUT_MS = 30_000;

function kindOf({ code, message }: NodeJS.ErrnoException): FailureKind {
  if (code?.startsWith('SQLITE_BUSY')) return 'CONNECTION';
  return /^no such table/.test(message) ? 'NOT_FOUND' : 'UNCLASSIFIED';
}

function translate(error: unknown, address: Address): unknown {
  if (error instanceof SparkError) return error;
  return storeFailure(
    identityOf(address, 'SQLite'),
    kindOf(error as Error),
    (error as Error).message,
  );
}

class SqliteConnection implements Connection {
  constructor(
    private readonly database: Sqlite.Database,
    private readonly address: Address,
  ) {}

  async run(text: string): Promise<number> {
    return this.guarded(() => {
      const statement = this.database.prepare(text);
      return statement.reader ? statement.all().length : statement.run().changes;
    });
  }

  async describe(from: string): Promise<SqlColumn[]> {
    return this.guarded(() => {
      const columns = this.database.prepare(`SELECT * FROM ${from}`).columns();
      return columns.map(({ name, type }) => {
        const declared = typeOfDeclared(type ?? '');
        if (declared) return columnOf(name, declared, true);
        const classes = this.database.prepare(
          `SELECT DISTINCT typeof(${doubleQuoted(name)}) FROM ${from}`,
        );
        return columnOf(name, typeOfClasses(classes.pluck().all() as string[]), false);
      });
    });
  }

  async estimateRows(from: string): Promise<number | undefined> {
    try {
      const span = `SELECT (SELECT max(rowid) FROM ${from}) - (SELECT min(rowid) FROM ${from}) + 1`;
      return Number(this.database.prepare(span).pluck().get());
    } catch {
      // Only a table has row ids.
      return undefined;
    }
  }

  async *select(
    { text, parameters }: Statement,
    selections: readonly Selection[],
  ): AsyncGenerator<Batch> {
    const rows = new RowBatcher(
      selections.map(({ type }) => type),
      selections.map(cellReader),
    );
    try {
      for (const cells of this.database.prepare(text).safeIntegers().raw().iterate(parameters)) {
        rows.add(cells as Cell[]);
        if (rows.isFull) yield rows.take();
      }
    } catch (error) {
      throw translate(error, this.address);
    }
    yield rows.take();
  }

  async insert(into: InsertTarget, batches: AsyncIterable<Batch>): Promise<void> {
    const statement = this.guarded(() =>
      this.database.prepare(insertParts(into, doubleQuoted).join('')),
    );
    // A transaction for each batch, so that the tasks take turns at the file.
    const add = this.database.transaction((batch: Batch) => {
      for (let row = 0; row < batch.length; row++)
        statement.run(cellsOfRow(batch, row, into, 'SQLite'));
    });
    for await (const batch of batches) this.guarded(() => add(batch));
  }

  async close(): Promise<void> {
    this.database.close();
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw translate(error, this.address);
    }
  }
}

export async function connectToSqlite(address: Address): Promise<Connection> {
  const Database = loadPeer<typeof Sqlite>('better-sqlite3', 'SQLite', '12');
  const { database: path, stagingFile } = address;
  const needed = stagingFile ? dirname(path) : path;
  if (!existsSync(needed)) throw new SparkError('PATH_NOT_FOUND', `${needed} does not exist.`);
  let database: Sqlite.Database | undefined;
  try {
    database = new Database(path, { readonly: !stagingFile, timeout: BUSY_TIMEOUT_MS });
    if (stagingFile) {
      database.prepare(`ATTACH ? AS ${STAGING_SCHEMA}`).run(stagingFile);
      database.pragma(`${STAGING_SCHEMA}.synchronous = OFF`);
    }
    return new SqliteConnection(database, address);
  } catch (error) {
    database?.close();
    throw translate(error, address);
  }
}
