import type { Duplex } from 'node:stream';
import { loadPeer, SparkError } from '@firesteel/base';
import type { Batch } from '@firesteel/columnar';
import type * as Mysql from 'mysql2';
import { RowBatcher, sizeOf } from '../../connectors/batching';
import { isNetworkError, storeFailure, type FailureKind } from '../../connectors/failures';
import { identityOf, type Address } from '../address';
import { cellsOfRow, insertParts } from '../cell-rows';
import { cellReader, type Cell } from '../cells';
import type { Connection, InsertTarget, Selection, SqlColumn, Statement } from '../dialect';
import { columnOf } from './types';

/** One INSERT stays far below the smallest usual `max_allowed_packet`, and the 65,535 parameters. */
const [INSERT_BYTES, INSERT_CELLS] = [1024 * 1024, 8192];

const SESSION = [
  "time_zone = '+00:00'",
  // Or a value that does not fit its column would be cut short with only a warning.
  "sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES')",
  // The server gives up on a client that stops reading, as a task does while its consumer is slow.
  'net_write_timeout = 86400',
].join(', ');

/** By the server's error numbers. A full server, a shutdown, a lock timeout and a deadlock pass. */
const KINDS: [FailureKind, number[]][] = [
  ['NOT_FOUND', [1146]],
  ['ACCESS_DENIED', [1044, 1045, 1130, 1142, 1143, 1698]],
  ['CONNECTION', [1040, 1053, 1203, 1205, 1213, 1927]],
];

/** The driver's compiled parser refuses a column named `__proto__`, even for rows that are arrays. */
const NO_COMPILED_PARSER = { disableEval: true };

export function backticked(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

function kindOf(error: Mysql.QueryError): FailureKind {
  const known = KINDS.find(([, numbers]) => numbers.includes(error.errno!));
  if (known) return known[0];
  const isLost = error.code === 'PROTOCOL_CONNECTION_LOST' || /closed state/.test(error.message);
  return isLost || isNetworkError(error) ? 'CONNECTION' : 'UNCLASSIFIED';
}

function translate(error: unknown, address: Address): unknown {
  if (error instanceof SparkError) return error;
  const { message, code } = error as Mysql.QueryError;
  return storeFailure(
    identityOf(address, 'MySQL'),
    kindOf(error as Mysql.QueryError),
    message || code,
  );
}

type Reply = [result: unknown, fields: Mysql.FieldPacket[]];

class MysqlConnection implements Connection {
  private readonly timeout?: number;
  /** The driver tells a streaming query nothing when its connection is lost. */
  private onLoss?: (error: Error) => void;

  constructor(
    private readonly client: Mysql.Connection,
    private readonly address: Address,
  ) {
    this.timeout = address.queryTimeoutMs || undefined;
    client.on('error', (error) => this.onLoss?.(error));
  }

  async run(text: string): Promise<number> {
    const [result] = await this.send(text);
    return Array.isArray(result) ? result.length : (result as Mysql.ResultSetHeader).affectedRows;
  }

  async describe(from: string): Promise<SqlColumn[]> {
    const [, fields] = await this.send(`SELECT * FROM ${from} LIMIT 0`);
    return fields.map(columnOf);
  }

  async estimateRows(from: string): Promise<number | undefined> {
    // To explain a view takes more rights than to read it.
    const [steps, fields] = await this.send(`EXPLAIN SELECT * FROM ${from}`).catch((): Reply => [
      [],
      [],
    ]);
    const index = fields.findIndex(({ name }) => name === 'rows');
    const counts = (steps as Cell[][]).map((step) => Number(step[index] ?? 0));
    return index < 0 ? undefined : Math.max(0, ...counts);
  }

  async *select(
    { text, parameters }: Statement,
    selections: readonly Selection[],
  ): AsyncGenerator<Batch> {
    const rows = new RowBatcher(
      selections.map(({ type }) => type),
      selections.map(cellReader),
    );
    let [isDone, failure]: [boolean, unknown] = [false, undefined];
    let wake = (): void => {};
    const stop = (error?: unknown): void => {
      [isDone, failure] = [true, failure ?? error];
      wake();
    };
    const add = (cells: unknown): void => {
      try {
        rows.add(cells as Cell[]);
      } catch (error) {
        stop(error);
      }
      if (!rows.isFull && !failure) return;
      this.client.pause();
      wake();
    };
    this.onLoss = stop;
    const query = this.client.execute({ sql: text, timeout: this.timeout }, parameters as Cell[]);
    query
      .on('result', add)
      .on('error', stop)
      .on('end', () => stop());
    for (;;) {
      if (!isDone && !rows.isFull) await new Promise<void>((resolve) => (wake = resolve));
      if (failure) throw translate(failure, this.address);
      const isLast = isDone;
      yield rows.take();
      if (isLast) return;
      this.client.resume();
    }
  }

  async insert(into: InsertTarget, batches: AsyncIterable<Batch>): Promise<void> {
    const [head, slots] = insertParts(into, backticked);
    let [cells, rows, bytes]: [Cell[], number, number] = [[], 0, 0];
    const flush = async (): Promise<void> => {
      if (rows > 0) await this.send(head + Array(rows).fill(slots).join(', '), cells);
      [cells, rows, bytes] = [[], 0, 0];
    };
    for await (const batch of batches) {
      for (let row = 0; row < batch.length; row++) {
        for (const cell of cellsOfRow(batch, row, into, 'MySQL')) {
          cells.push(typeof cell === 'bigint' ? String(cell) : cell);
          bytes += sizeOf(cell);
        }
        rows++;
        if (bytes >= INSERT_BYTES || cells.length >= INSERT_CELLS) await flush();
      }
    }
    await flush();
  }

  async close(): Promise<void> {
    if (!this.onLoss) await new Promise((resolve) => this.client.end(resolve));
    // `destroy` alone only half closes the socket, and the rest of a result would keep it open.
    this.client.destroy();
    (this.client as unknown as { stream: Duplex }).stream.destroy();
  }

  private send(sql: string, values?: Cell[]): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const settle = (error: unknown, ...reply: Reply): void =>
        error ? reject(translate(error, this.address)) : resolve(reply);
      if (values) this.client.execute({ sql, timeout: this.timeout }, values, settle);
      else this.client.query({ sql, timeout: this.timeout, ...NO_COMPILED_PARSER }, settle);
    });
  }
}

function optionsOf({
  host,
  port,
  database,
  user,
  password,
  tls,
  connectTimeoutMs,
}: Address): Mysql.ConnectionOptions {
  const { mode, ...files } = tls ?? {};
  return {
    ...{ host, port, database, user, password },
    ssl: mode && {
      ...files,
      rejectUnauthorized: mode.startsWith('verify'),
      verifyIdentity: mode === 'verify-full',
    },
    connectTimeout: connectTimeoutMs,
    charset: 'utf8mb4',
    rowsAsArray: true,
    // Or the driver would round, shift or parse these.
    supportBigNumbers: true,
    dateStrings: true,
    jsonStrings: true,
    maxPreparedStatements: 8,
    flags: ['-LOCAL_FILES'],
  };
}

export async function connectToMysql(address: Address): Promise<Connection> {
  const client = loadPeer<typeof Mysql>('mysql2', 'MySQL').createConnection(optionsOf(address));
  const connection = new MysqlConnection(client, address);
  const failure = await new Promise<Mysql.QueryError | null>((resolve) => client.connect(resolve));
  try {
    if (failure) throw translate(failure, address);
    await connection.run(`SET ${SESSION}`);
    return connection;
  } catch (error) {
    client.destroy();
    const lacksTls = failure?.code === 'HANDSHAKE_NO_SSL_SUPPORT' && address.tls?.mode === 'prefer';
    if (lacksTls) return connectToMysql({ ...address, tls: undefined });
    throw error;
  }
}
