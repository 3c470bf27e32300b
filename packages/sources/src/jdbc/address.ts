/** A database's URL, in JDBC's form or the database's own. No error here repeats it. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SparkError, unsupported } from '@firesteel/base';
import { Options } from '@firesteel/functions';
import type { StoreIdentity } from '../connectors/failures';
import { wholeOption } from '../connectors/options';

export type DatabaseKind = 'postgresql' | 'mysql' | 'sqlite';

/** All that a task needs to connect. Plain data. */
export interface Address {
  readonly kind: DatabaseKind;
  readonly host: string;
  readonly port: number;
  /** For SQLite, the file's absolute path. */
  readonly database: string;
  readonly user?: string;
  readonly password?: string;
  readonly tls?: Tls;
  readonly connectTimeoutMs: number;
  /** 0 for no limit. */
  readonly queryTimeoutMs: number;
  readonly schema?: string;
  readonly applicationName?: string;
  /** A statement that each new connection runs. */
  readonly setup?: string;
  /** For SQLite, a second file that the connections of a write attach. */
  readonly stagingFile?: string;
}

export interface Tls {
  readonly mode: 'prefer' | 'require' | 'verify-ca' | 'verify-full';
  /** The files' contents, since tasks may run on other machines. */
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** These may be in the URL's query, or among the options. */
// prettier-ignore
export const CONNECTION_OPTIONS = [
  'user', 'password', 'ssl', 'useSSL', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey',
  'connectTimeout', 'connect_timeout', 'currentSchema', 'ApplicationName', 'application_name',
  // What these ask of a JDBC driver is always done here.
  'rewriteBatchedStatements', 'useCursorFetch', 'tcpKeepAlive', 'allowPublicKeyRetrieval', 'useUnicode',
  'reWriteBatchedInserts', 'characterEncoding', 'stringtype', 'serverTimezone',
];

const SCHEMES = new Map<string, [DatabaseKind, port: number]>([
  ['postgresql', ['postgresql', 5432]],
  ['postgres', ['postgresql', 5432]],
  ['mysql', ['mysql', 3306]],
  ['mariadb', ['mysql', 3306]],
  ['sqlite', ['sqlite', 0]],
]);

const TLS_MODES = new Map<string, Tls['mode'] | undefined>([
  ['disable', undefined],
  ['disabled', undefined],
  ['prefer', 'prefer'],
  ['preferred', 'prefer'],
  ['require', 'require'],
  ['required', 'require'],
  ['trust', 'require'],
  ['verify-ca', 'verify-ca'],
  ['verify_ca', 'verify-ca'],
  ['verify-full', 'verify-full'],
  ['verify_identity', 'verify-full'],
]);

const CONNECT_TIMEOUT_MS = 10_000;

function invalidUrl(fault: string): SparkError {
  const example = 'jdbc:postgresql://host:5432/database';
  return new SparkError('INVALID_JDBC_URL', `The URL ${fault}. Write one such as ${example}.`);
}

function fileOption(options: Options, name: string): string | undefined {
  const path = options.text(name);
  try {
    return path && readFileSync(path, 'utf8');
  } catch (cause) {
    const reason = `The file ${path}, which \`${name}\` names, cannot be read.`;
    throw new SparkError('PATH_NOT_FOUND', reason, { cause });
  }
}

function tlsOf(options: Options, kind: DatabaseKind): Tls | undefined {
  const isOn = options.boolean('ssl') ?? options.boolean('useSSL');
  // As in each database's JDBC driver.
  const whenOn = kind === 'postgresql' ? 'verify-full' : 'require';
  const fallback = isOn === undefined ? 'prefer' : isOn ? whenOn : 'disable';
  const mode = TLS_MODES.get(options.choice('sslmode', [...TLS_MODES.keys()]) ?? fallback);
  const [ca, cert, key] = ['sslrootcert', 'sslcert', 'sslkey'].map((name) =>
    fileOption(options, name),
  );
  return mode && { mode, ca, cert, key };
}

function connectTimeoutOf(options: Options, kind: DatabaseKind): number {
  const seconds = wholeOption(options, 'connect_timeout', 0);
  if (seconds !== undefined) return 1000 * seconds;
  const given = wholeOption(options, 'connectTimeout', 0);
  // PostgreSQL's JDBC driver counts seconds, and MySQL's milliseconds.
  return given === undefined ? CONNECT_TIMEOUT_MS : given * (kind === 'mysql' ? 1 : 1000);
}

function sqliteFile(rest: string): string {
  if (rest.includes('?')) throw invalidUrl('of a SQLite database takes no parameters');
  if (rest === '' || rest.includes(':memory:')) {
    throw unsupported(
      'SQLITE_IN_MEMORY',
      'Tasks cannot share a SQLite database in memory. Name a file.',
    );
  }
  if (rest.startsWith('file://')) return fileURLToPath(rest);
  return resolve(rest.replace(/^(file:|\/\/)/, ''));
}

function parseServerUrl(
  rest: string,
): Pick<URL, 'hostname' | 'port' | 'searchParams'> &
  Record<'user' | 'password' | 'database', string> {
  try {
    const url = new URL(`db:${rest.startsWith('//') ? rest : `//localhost/${rest}`}`);
    const parts = [url.hostname, url.username, url.password, url.pathname.slice(1)];
    const [hostname, user, password, database] = parts.map(decodeURIComponent);
    if (url.hash || /[@;]/.test(url.pathname)) throw new Error('A password has spilled over.');
    return { hostname, port: url.port, searchParams: url.searchParams, user, password, database };
  } catch {
    throw invalidUrl(
      'is malformed. It names one host, and special characters in a password are percent-encoded',
    );
  }
}

export function addressOf(text: string, options: Options): Address {
  const [, scheme, rest] = /^(?:jdbc:)?([a-z][a-z\d]*):(.*)$/is.exec(text.trim()) ?? [];
  if (scheme === undefined) throw invalidUrl('does not start with the kind of database');
  const [kind, usualPort] = SCHEMES.get(scheme.toLowerCase()) ?? [];
  if (kind === undefined || usualPort === undefined) {
    const reason = `There is no driver for ${scheme}. The databases are ${[...SCHEMES.keys()].join(', ')}.`;
    throw unsupported('JDBC_DATABASE', reason);
  }
  const common = {
    kind,
    queryTimeoutMs: 1000 * (wholeOption(options, 'queryTimeout', 0) ?? 0),
    setup: options.text('sessionInitStatement'),
  };
  if (kind === 'sqlite') {
    return { ...common, host: '', port: 0, database: sqliteFile(rest), connectTimeoutMs: 0 };
  }
  const url = parseServerUrl(rest);
  const inUrl = new Map(Array.from(url.searchParams, ([key, value]) => [key.toLowerCase(), value]));
  const given = new Options(inUrl, CONNECTION_OPTIONS, "a database's URL");
  const values = new Map([...options.values, ...given.values]);
  const all = new Options(values, [...values.keys()], 'jdbc');
  all.choice('serverTimezone', ['UTC']);
  // The driver would look for these itself, but a task may not have this process's environment.
  const { PGUSER, PGPASSWORD } = kind === 'postgresql' ? process.env : ({} as NodeJS.ProcessEnv);
  return {
    ...common,
    host: url.hostname.replace(/^\[|\]$/g, '') || 'localhost',
    port: Number(url.port || usualPort),
    database: url.database,
    user: url.user || (all.text('user') ?? PGUSER),
    password: url.password || (all.text('password') ?? PGPASSWORD),
    tls: tlsOf(all, kind),
    connectTimeoutMs: connectTimeoutOf(all, kind),
    schema: all.text('currentSchema'),
    applicationName: all.text('ApplicationName', 'application_name'),
  };
}

export function identityOf(
  { kind, host, port, database, password }: Address,
  title: string,
): StoreIdentity {
  const place = kind === 'sqlite' ? database : `${host}:${port}`;
  return { condition: 'FAILED_JDBC', place: `${title} at ${place}`, secrets: [password] };
}
