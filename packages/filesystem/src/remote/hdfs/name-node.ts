/** WebHDFS's requests and errors. */
import type { IncomingMessage } from 'node:http';
import { text as textOf } from 'node:stream/consumers';
import { REDACTED, SparkError } from '@firesteel/base';
import { remoteParts } from '../../names';
import { Fault, kindOfStatus, persistently } from '../faults';
import { get, redirectOf, send, type Request } from '../requests';
import { patienceOf, type Patience, type StoreSettings } from '../settings';

type Parameters = Readonly<Record<string, string | number | boolean>>;

const ADDRESS = 'dfs.namenode.http-address';
const TRANSIENT = [
  'StandbyException',
  'RetriableException',
  'SafeModeException',
  'RecoveryInProgressException',
  'AlreadyBeingCreatedException',
];
const MISSING = ['FileNotFoundException', 'ParentNotDirectoryException'];
const ADVICE = new Map([
  ['AccessControlException', 'Set `spark.hadoop.webhdfs.user.name` to a user who may.'],
  ['InvalidToken', 'Check `spark.hadoop.webhdfs.delegation.token`.'],
  ['SecurityException', 'Check `spark.hadoop.webhdfs.delegation.token`.'],
  ['DSQuotaExceededException', 'Free some space, or write somewhere else.'],
]);

function addressesOf(scheme: string, authority: string, settings: StoreSettings): URL[] {
  const withPort = (port: number): string =>
    /:\d+$/.test(authority) ? authority : `${authority}:${port}`;
  const direct = scheme === 'swebhdfs' ? `https://${withPort(9871)}` : withPort(9870);
  const given = (scheme === 'hdfs' ? settings.get(ADDRESS) : direct)?.trim().split(/\s*,\s*/) ?? [];
  const urls = given.map((address) =>
    /^https?:\/\//i.test(address) ? address : `http://${address}`,
  );
  if (urls.length > 0 && urls.every((url) => URL.canParse(url)))
    return urls.map((url) => new URL(url));
  if (scheme !== 'hdfs')
    throw new SparkError('INVALID_PATH', `'${authority}' is not a host and a port.`);
  throw new SparkError(
    'SQL_CONF_NOT_FOUND',
    `hdfs:// is reached through WebHDFS. Set \`spark.hadoop.${ADDRESS}\` to the NameNode's host and HTTP port, as in 'namenode:9870', or write webhdfs://.`,
  );
}

function parseJson<T>(text: string): T | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export class NameNode {
  private readonly addresses: URL[];
  private readonly patience: Patience;
  private readonly token?: string;
  private readonly identity: Parameters;

  constructor(scheme: string, authority: string, settings: StoreSettings) {
    this.addresses = addressesOf(scheme, authority, settings);
    this.patience = patienceOf(settings);
    this.token = settings.get('webhdfs.delegation.token') || undefined;
    this.identity = this.token
      ? { delegation: this.token }
      : { 'user.name': settings.get('webhdfs.user.name')! };
  }

  /** Of several NameNodes only one is active, so each further try goes to the next. */
  persistently<T>(
    verb: 'read' | 'write',
    path: string,
    attempt: (failures: number) => Promise<T>,
  ): Promise<T> {
    let tried: URL | undefined;
    return persistently(verb, path, this.patience, (failures) => {
      if (tried === this.addresses[0]) this.addresses.push(this.addresses.shift()!);
      tried = this.addresses[0];
      return attempt(failures);
    });
  }

  /** An operation that the NameNode answers itself. Some have an empty answer. */
  async ask<T>(
    method: string,
    path: string,
    op: string,
    parameters: Parameters = {},
  ): Promise<Partial<T>> {
    const response = await send(this.urlOf(path, op, parameters), { ...this.patience, method });
    const text = await textOf(await this.checked(response));
    const answer =
      text === '' && method !== 'DELETE' && !/STATUS/.test(op) ? {} : parseJson<Partial<T>>(text);
    if (answer) return answer;
    throw new Fault(
      'refused',
      "The answer is not WebHDFS's. Check that the port is the NameNode's HTTP port.",
    );
  }

  async open(path: string, offset: number, length: number): Promise<IncomingMessage> {
    return this.checked(await get(this.urlOf(path, 'OPEN', { offset, length }), this.patience));
  }

  /** The NameNode names a DataNode, which takes the bytes. */
  async create(path: string, size: number, body: Request['body']): Promise<void> {
    const url = this.urlOf(path, 'CREATE', { overwrite: true });
    const first = await send(url, { ...this.patience, method: 'PUT' });
    const dataNode = redirectOf(first, url);
    if (!dataNode) {
      (await this.checked(first)).destroy();
      throw new Fault('refused', 'The server names no DataNode to write to.');
    }
    const headers = { 'content-length': size, 'content-type': 'application/octet-stream' };
    await textOf(
      await this.checked(await send(dataNode, { ...this.patience, method: 'PUT', headers, body })),
    );
  }

  private urlOf(path: string, op: string, parameters: Parameters): URL {
    const [address] = this.addresses;
    const key = remoteParts(path).key.split('/').map(encodeURIComponent).join('/');
    const query = Object.entries({ op, ...this.identity, ...parameters }).map(
      ([name, value]) => `${name}=${encodeURIComponent(value)}`,
    );
    return new URL(
      `${address.pathname.replace(/\/$/, '')}/webhdfs/v1/${key}?${query.join('&')}`,
      address,
    );
  }

  private async checked(response: IncomingMessage): Promise<IncomingMessage> {
    const { statusCode = 0 } = response;
    if (statusCode === 200 || statusCode === 201) return response;
    type Answer = { RemoteException?: { exception?: string; message?: string } };
    const { exception, message = '' } =
      parseJson<Answer>(await textOf(response))?.RemoteException ?? {};
    if (exception === undefined) {
      const advice =
        statusCode === 401
          ? 'Kerberos is not supported: set `spark.hadoop.webhdfs.delegation.token`.'
          : "Check that it is the NameNode's HTTP address.";
      const kind = kindOfStatus(statusCode) === 'transient' ? 'transient' : 'refused';
      throw new Fault(kind, `The server answers ${statusCode}. ${advice}`);
    }
    const [line] = (this.token ? message.replaceAll(this.token, REDACTED) : message).split('\n');
    const isMissing =
      MISSING.includes(exception) || /is not a directory|source .* is not found/.test(line);
    const isTransient = TRANSIENT.includes(exception) || kindOfStatus(statusCode) === 'transient';
    const told = `HDFS answers ${exception} (${line}). ${ADVICE.get(exception) ?? ''}`.trim();
    throw new Fault(isMissing ? 'missing' : isTransient ? 'transient' : 'refused', told);
  }
}
