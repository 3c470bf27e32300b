import { userInfo } from 'node:os';
import { SparkError, unsupported } from '@firesteel/base';

/** What a connection string such as `sc://host:15002/;use_ssl=true;token=...` says. */
export interface Address {
  /** `host:port`, the only part that a message may show. */
  readonly endpoint: string;
  readonly isLoopback: boolean;
  readonly useTls: boolean;
  readonly userId: string;
  readonly userAgent: string;
  /** Sent with every call: the token, and each parameter that has no meaning here. */
  readonly headers: ReadonlyMap<string, string>;
  /** Texts to strike out of whatever the server says. */
  readonly secrets: readonly string[];
  /** Absent if pings are turned off. */
  readonly keepAlive?: { readonly everyMs: number; readonly timeoutMs: number };
}

const DEFAULT_PORT = 15002;
const FORM = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/is;

/** The string may hold a secret anywhere if it is malformed, so no part of it is quoted. */
function invalid(reason: string): SparkError {
  return new SparkError(
    'INVALID_CONNECT_URL',
    `The master is not a valid Spark Connect address: ${reason} Write it as sc://host:15002, or sc://host:15002/;use_ssl=true;token=VALUE.`,
  );
}

function decode(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    throw invalid('a value has a % that starts no escape. Write a percent sign as %25.');
  }
}

class Parameters {
  readonly unread = new Map<string, string>();

  constructor(text: string) {
    for (const pair of text.split(';').filter(Boolean)) {
      const [, name, value] = /^([\w.-]+)=(.+)$/s.exec(pair) ?? [];
      if (!name) throw invalid('each parameter must be name=value.');
      this.unread.set(name.toLowerCase(), decode(value));
    }
  }

  text(name: string): string | undefined {
    const value = this.unread.get(name);
    this.unread.delete(name);
    return value;
  }

  flag(name: string): boolean | undefined {
    const value = this.text(name)?.toLowerCase();
    if (value === undefined) return undefined;
    if (value !== 'true' && value !== 'false') throw invalid(`${name} must be true or false.`);
    return value === 'true';
  }

  count(name: string): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (!/^[1-9]\d{0,8}$/.test(value)) throw invalid(`${name} must be a whole number above 0.`);
    return Number(value);
  }
}

function readKeepAlive(parameters: Parameters): Address['keepAlive'] {
  const everyMs = parameters.count('grpc_keepalive_time_ms') ?? 60_000;
  const timeoutMs = parameters.count('grpc_keepalive_timeout_ms') ?? 20_000;
  return parameters.flag('grpc_keepalive_enabled') === false ? undefined : { everyMs, timeoutMs };
}

function localUser(): string {
  try {
    return process.env.SPARK_USER ?? userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return 'firesteel';
  }
}

function readHeaders({ unread }: Parameters, token: string | undefined): Map<string, string> {
  for (const name of unread.keys()) {
    if (name !== 'session_id' && !name.startsWith('grpc_')) continue;
    const reason = `Firesteel does not take \`${name}\` in a master. Leave it out.`;
    throw unsupported('CONNECT_PARAMETER', reason);
  }
  const headers = new Map(unread);
  if (token !== undefined) headers.set('authorization', `Bearer ${token}`);
  if ([...headers.values()].some((value) => /[^ -~]/.test(value))) {
    throw invalid('a token or header may hold only printable ASCII characters.');
  }
  return headers;
}

export function parseAddress(master: string): Address {
  const match = FORM.exec(master);
  if (!match) throw invalid('it needs a host, and `/;` before any parameters.');
  const [, host, port = DEFAULT_PORT, rest = ''] = match;
  if (Number(port) < 1 || Number(port) > 65535) throw invalid('there is no such port.');

  const parameters = new Parameters(rest);
  const token =
    parameters.text('token') ?? (process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN || undefined);
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(host);
  return {
    endpoint: `${host}:${port}`,
    isLoopback,
    // A token never leaves this machine in the clear.
    useTls: parameters.flag('use_ssl') === true || (token !== undefined && !isLoopback),
    userId: parameters.text('user_id') ?? localUser(),
    userAgent: parameters.text('user_agent') ?? 'firesteel',
    keepAlive: readKeepAlive(parameters),
    headers: readHeaders(parameters, token),
    secrets: [...(token === undefined ? [] : [token]), ...parameters.unread.values()],
  };
}
