import { randomBytes } from 'node:crypto';
import { pipeline } from 'node:stream/promises';
import { loadPeer, SparkError } from '@firesteel/base';
import type { Batch } from '@firesteel/columnar';
import type * as Pg from 'pg';
import { isNetworkError, storeFailure, type FailureKind } from '../../connectors/failures';
import { identityOf, type Address } from '../address';
import {
  doubleQuoted,
  type Connection,
  type InsertTarget,
  type Selection,
  type SqlColumn,
  type Statement,
} from '../dialect';
import { RowDecoder } from './decode';
import { copyData } from './encode';
import { streamResult } from './results';
import { assignment, columnOf, declaredType } from './types';

/** For each column: its type's name with no size, its or its elements' type, and its dimensions. */
const CATALOG_QUERY = `
  SELECT format_type(type.oid, -1),
    CASE WHEN is_array THEN typelem ELSE type.oid END,
    CASE WHEN is_array THEN greatest(attndims, 1) ELSE 0 END,
    current_setting('server_encoding')
  FROM unnest($1::oid[], $2::oid[], $3::int[]) WITH ORDINALITY AS wanted (type_id, table_id, number, place)
  JOIN pg_type type ON type.oid = type_id
  CROSS JOIN LATERAL (SELECT typinput = 'array_in'::regproc AS is_array) AS kind
  LEFT JOIN pg_attribute ON attrelid = table_id AND attnum = number
  ORDER BY place`;

/** By SQLSTATE. A lost or refused connection, a shutdown, a full server and a deadlock pass. */
const KINDS: [FailureKind, RegExp][] = [
  ['NOT_FOUND', /^42P01/],
  ['ACCESS_DENIED', /^(28|42501)/],
  ['CONNECTION', /^(080|57P0[123]|53300|40001|40P01)/],
];
/** The driver's own errors have no code. */
const LOST = /^Connection terminated|not queryable|^timeout expired|^Premature close/;

function kindOf(error: Pg.DatabaseError): FailureKind {
  if (isNetworkError(error) || LOST.test(error.message)) return 'CONNECTION';
  if (/^SASL: /.test(error.message)) return 'ACCESS_DENIED';
  return KINDS.find(([, pattern]) => pattern.test(error.code ?? ''))?.[0] ?? 'UNCLASSIFIED';
}

function translate(error: unknown, address: Address): unknown {
  if (error instanceof SparkError) return error;
  const { message, code, detail } = error as Pg.DatabaseError;
  const said = [message || code, detail].filter(Boolean).join('. ');
  return storeFailure(identityOf(address, 'PostgreSQL'), kindOf(error as Pg.DatabaseError), said);
}

class PostgresConnection implements Connection {
  /** It is, or was, in the middle of a stream, so it cannot say goodbye. */
  private isStreaming = false;

  constructor(
    private readonly client: Pg.Client,
    private readonly address: Address,
  ) {}

  async run(text: string): Promise<number> {
    return (await this.send(text)).rowCount ?? 0;
  }

  async describe(from: string): Promise<SqlColumn[]> {
    // With a parameter, the server takes only one statement.
    const { fields } = await this.send(`SELECT * FROM ${from} LIMIT $1`, [0]);
    const keys = (['dataTypeID', 'tableID', 'columnID'] as const).map((key) =>
      fields.map((field) => field[key]),
    );
    const { rows } = await this.send(CATALOG_QUERY, keys);
    return rows.map(([native, oid, dimensions, encoding], index) => {
      const { name, dataTypeModifier: modifier } = fields[index];
      const isUtf8 = encoding === 'UTF8';
      return columnOf({
        name,
        native,
        oid: Number(oid),
        modifier,
        dimensions: Number(dimensions),
        isUtf8,
      });
    });
  }

  async estimateRows(from: string): Promise<number | undefined> {
    const { rows } = await this.send(`EXPLAIN SELECT FROM ${from}`);
    const count = /rows=(\d+)/.exec(rows[0][0])?.[1];
    return count === undefined ? undefined : Number(count);
  }

  async *select(query: Statement, selections: readonly Selection[]): AsyncGenerator<Batch> {
    this.isStreaming = true;
    try {
      yield* streamResult(this.client.connection, query, new RowDecoder(selections));
    } catch (error) {
      throw translate(error, this.address);
    }
  }

  /** A binary COPY converts nothing, so rows for a user's table go by way of a temporary one. */
  async insert(into: InsertTarget, batches: AsyncIterable<Batch>): Promise<void> {
    const { fields, columns } = into;
    if (!columns) return this.copy(into, batches);
    const table = `pg_temp.firesteel_${randomBytes(8).toString('hex')}`;
    const definitions = fields.map(
      ({ name, type }) => `${doubleQuoted(name)} ${declaredType(type)}`,
    );
    await this.run(`CREATE TABLE ${table} (${definitions.join(', ')})`);
    await this.copy({ table, fields }, batches);
    const names = columns.map(({ name }) => doubleQuoted(name));
    const values = fields.map((field, index) => assignment(field, columns[index]));
    await this.run(
      `INSERT INTO ${into.table} (${names.join(', ')}) SELECT ${values.join(', ')} FROM ${table}`,
    );
  }

  async close(): Promise<void> {
    if (!this.isStreaming) await this.client.end();
    this.client.connection.stream.destroy();
  }

  private async copy(into: InsertTarget, batches: AsyncIterable<Batch>): Promise<void> {
    const { from } = await import('pg-copy-streams');
    const names = [...(into.tag ? [into.tag] : []), ...into.fields].map(({ name }) =>
      doubleQuoted(name),
    );
    const sink = from(`COPY ${into.table} (${names.join(', ')}) FROM STDIN (FORMAT binary)`);
    const data = copyData(batches, into);
    let ownFailure: unknown;
    async function* source(): AsyncGenerator<Uint8Array> {
      try {
        yield* data;
      } catch (error) {
        throw (ownFailure = error);
      }
    }
    this.isStreaming = true;
    // The stream may wait for ever for an answer on a connection that is gone.
    const lost = new Promise<never>((_, reject) => this.client.once('error', reject));
    await Promise.race([pipeline(source, this.client.query(sink)), lost]).catch(
      (error: unknown) => {
        throw ownFailure ?? translate(error, this.address);
      },
    );
    this.isStreaming = false;
  }

  private async send(text: string, values?: unknown[]): Promise<Pg.QueryArrayResult<string[]>> {
    try {
      return await this.client.query({ text, values, rowMode: 'array' });
    } catch (error) {
      throw translate(error, this.address);
    }
  }
}

function configOf(address: Address): Pg.ClientConfig {
  const { host, port, database, user, password, tls } = address;
  const { mode, ...files } = tls ?? {};
  return {
    ...{ host, port, database, user, password },
    ssl: mode !== undefined && {
      ...files,
      rejectUnauthorized: mode.startsWith('verify'),
      ...(mode === 'verify-ca' && { checkServerIdentity: () => undefined }),
    },
    connectionTimeoutMillis: address.connectTimeoutMs,
    application_name: address.applicationName ?? 'firesteel',
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
    // The program may have told the driver to parse types in ways of its own.
    types: { getTypeParser: () => String },
  };
}

export async function connectToPostgres(address: Address): Promise<Connection> {
  const { Client } = loadPeer<typeof Pg>('pg', 'PostgreSQL');
  // The statement that is running gets the same error.
  const client = new Client(configOf(address)).on('error', () => {});
  const settings = [
    ['TimeZone', 'UTC'],
    ['DateStyle', 'ISO'],
    ...(address.schema ? [['search_path', address.schema]] : []),
    ...(address.queryTimeoutMs ? [['statement_timeout', String(address.queryTimeoutMs)]] : []),
  ];
  try {
    await client.connect();
    const calls = settings.map(
      (_, index) => `set_config($${2 * index + 1}, $${2 * index + 2}, false)`,
    );
    await client.query(`SELECT ${calls.join(', ')}`, settings.flat());
    return new PostgresConnection(client, address);
  } catch (error) {
    client.connection.stream.destroy();
    const lacksTls = address.tls?.mode === 'prefer' && /does not support SSL/.test(String(error));
    if (lacksTls) return connectToPostgres({ ...address, tls: undefined });
    throw translate(error, address);
  }
}
