import { loadPeer, SparkError } from '@firesteel/base';
import type * as Elastic from '@elastic/elasticsearch';
import { reconnecting, storeFailure, type FailureKind } from '../connectors/failures';
import type { Server } from './options';

export interface Call {
  readonly method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  readonly path: string;
  readonly querystring?: Record<string, string | boolean>;
  /** JSON, or with `bulkBody` lines of it. */
  readonly body?: string;
  readonly bulkBody?: string;
}

/** An error, as Elasticsearch describes it. */
export interface Fault {
  readonly type?: string;
  readonly reason?: string;
  readonly root_cause?: readonly Fault[];
}

export const TOO_MANY_REQUESTS = 429;
const PASSING = [TOO_MANY_REQUESTS, 502, 503, 504];
const LOST = ['ConnectionError', 'TimeoutError', 'NoLivingConnectionsError'];

export function faultText({ type, reason, root_cause: causes }: Fault): string {
  return causes?.length ? faultText(causes[0]) : `${reason} (${type})`;
}

function faultIn(body: unknown): Fault | undefined {
  try {
    const { error } = JSON.parse(String(body));
    return typeof error === 'object' ? error : undefined;
  } catch {
    // A proxy's answer, perhaps.
    return undefined;
  }
}

function diagnose(error: Elastic.errors.ResponseError): [FailureKind, string] {
  if (error.name !== 'ResponseError')
    return [LOST.includes(error.name) ? 'CONNECTION' : 'UNCLASSIFIED', error.message || error.name];
  const { statusCode: status = 0, body } = error.meta;
  const fault = faultIn(body);
  const said = fault ? faultText(fault) : `HTTP status ${status}`;
  if (fault?.type === 'index_not_found_exception') return ['NOT_FOUND', said];
  if (status === 401 || status === 403) return ['ACCESS_DENIED', said];
  return [PASSING.includes(status) ? 'CONNECTION' : 'UNCLASSIFIED', said];
}

function newClient({
  nodes,
  user,
  password = '',
  authorization,
  trustsAnyone,
  timeoutMs,
}: Server): Elastic.Client {
  const driver = loadPeer<typeof Elastic>('@elastic/elasticsearch', 'Elasticsearch', '8');
  /** Leaves answers as text, since `JSON.parse` would round documents' numbers. */
  class Verbatim extends driver.Serializer {
    override deserialize<T>(json: string): T {
      return json as T;
    }
  }
  return new driver.Client({
    nodes: [...nodes],
    auth: user === undefined ? undefined : { username: user, password },
    headers: authorization === undefined ? {} : { authorization },
    tls: { rejectUnauthorized: !trustsAnyone },
    requestTimeout: timeoutMs,
    // Retries are ours, and wait longer each time.
    maxRetries: 0,
    Serializer: Verbatim,
  });
}

const JSON_TYPE = 'application/json';

/** The driver's client, with our errors and retries. It never looks for more nodes. */
export class Client {
  private readonly driver: Elastic.Client;

  constructor(private readonly server: Server) {
    this.driver = newClient(server);
  }

  static async use<T>(server: Server, work: (client: Client) => Promise<T>): Promise<T> {
    const client = new Client(server);
    return work(client).finally(() => client.close());
  }

  /** The answer's text. */
  async sendOnce(call: Call): Promise<string> {
    const headers = {
      accept: JSON_TYPE,
      'content-type': call.bulkBody ? 'application/x-ndjson' : JSON_TYPE,
    };
    try {
      return await this.driver.transport.request<string>(call, { headers });
    } catch (error) {
      throw this.failure(...diagnose(error as Elastic.errors.ResponseError));
    }
  }

  /** The call must be one that can safely be made twice. */
  send(call: Call): Promise<string> {
    return reconnecting(() => this.sendOnce(call));
  }

  /** For answers that hold no documents. */
  async ask<Answer>(call: Call): Promise<Answer> {
    return JSON.parse(await this.send(call));
  }

  failure(kind: FailureKind, said: string): SparkError {
    const { nodes, password, authorization } = this.server;
    const place = `Elasticsearch at ${nodes.join(', ')}`;
    return storeFailure(
      { condition: 'FAILED_ELASTICSEARCH', place, secrets: [password, authorization] },
      kind,
      said,
    );
  }

  close(): Promise<void> {
    return this.driver.close();
  }
}

export function pathOf(index: string, endpoint = ''): string {
  return `/${encodeURIComponent(index)}${endpoint}`;
}
