import { loadPeer, SparkError } from '@firesteel/base';
import type * as Driver from 'cassandra-driver';
import {
  isNetworkError,
  reconnecting,
  storeFailure,
  type FailureKind,
} from '../connectors/failures';
import { doubleQuoted } from '../jdbc/dialect';
import type { Cluster } from './options';

export function loadDriver(): typeof Driver {
  return loadPeer<typeof Driver>('cassandra-driver', 'Cassandra');
}

interface DriverError extends Error {
  readonly code?: number;
  readonly isSocketError?: boolean;
  /** For each host that was tried. */
  readonly innerErrors?: Record<string, DriverError | string>;
}

/** The protocol's codes. Too few replicas, overload, bootstrapping and timeouts pass. */
const DENIED = [0x0100, 0x2100];
const PASSING = [0x1000, 0x1001, 0x1002, 0x1100, 0x1200];
const LOST = ['NoHostAvailableError', 'OperationTimedOutError', 'BusyConnectionError'];

function causesOf(error: DriverError): DriverError[] {
  return Object.values(error.innerErrors ?? {}).filter((inner) => inner instanceof Error);
}

function kindOf(error: DriverError): FailureKind {
  const isDenial = ({ name, code }: DriverError): boolean =>
    name === 'AuthenticationError' || DENIED.includes(code!);
  if ([error, ...causesOf(error)].some(isDenial)) return 'ACCESS_DENIED';
  const isLost = LOST.includes(error.name) || error.isSocketError || isNetworkError(error);
  return isLost || PASSING.includes(error.code!) ? 'CONNECTION' : 'UNCLASSIFIED';
}

export function failureOf(cluster: Cluster, kind: FailureKind, said: string): SparkError {
  const hosts = cluster.hosts.map((host) =>
    host.includes(':') ? host : `${host}:${cluster.port}`,
  );
  const place = `Cassandra at ${hosts.join(', ')}`;
  return storeFailure(
    { condition: 'FAILED_CASSANDRA', place, secrets: [cluster.password] },
    kind,
    said,
  );
}

export function tableSql({ keyspace, table }: Cluster): string {
  return `${doubleQuoted(keyspace)}.${doubleQuoted(table)}`;
}

function clientOptions(cluster: Cluster): Driver.ClientOptions {
  const { policies } = loadDriver();
  const { hosts, port, dataCenter, user, password = '' } = cluster;
  return {
    contactPoints: [...hosts],
    protocolOptions: { port },
    localDataCenter: dataCenter,
    credentials: user === undefined ? undefined : { username: user, password },
    sslOptions: cluster.usesTls ? { rejectUnauthorized: true } : undefined,
    // Only this timeout ends a handshake whose socket has closed, so statements get their own.
    socketOptions: {
      connectTimeout: cluster.connectTimeoutMs,
      readTimeout: cluster.connectTimeoutMs,
    },
    encoding: { map: Map, useBigIntAsLong: true, useBigIntAsVarint: true },
    policies: {
      // Retries are ours, and wait longer each time.
      retry: new policies.retry.FallthroughRetryPolicy(),
      reconnection: new policies.reconnection.ExponentialReconnectionPolicy(50, 2000, true),
      // The usual policy has to be told the data center.
      ...(!dataCenter && { loadBalancing: new policies.loadBalancing.RoundRobinPolicy() }),
    },
    pooling: { warmup: false },
  };
}

/** The driver's client, with our errors and retries. */
export class Session {
  private constructor(
    readonly client: Driver.Client,
    private readonly cluster: Cluster,
  ) {}

  static open(cluster: Cluster): Promise<Session> {
    return reconnecting(async () => {
      const session = new Session(new (loadDriver().Client)(clientOptions(cluster)), cluster);
      await session.client.connect().catch(async (error: unknown) => {
        await session.close();
        throw session.translate(error);
      });
      return session;
    });
  }

  static async use<T>(cluster: Cluster, work: (session: Session) => Promise<T>): Promise<T> {
    const session = await Session.open(cluster);
    return work(session).finally(() => session.close());
  }

  /** The statement must be one that can safely run twice. */
  execute(
    text: string,
    values: unknown[] = [],
    options: Driver.QueryOptions = {},
  ): Promise<Driver.types.ResultSet> {
    const all = { prepare: true, readTimeout: this.cluster.readTimeoutMs, ...options };
    return this.retried(() => this.client.execute(text, values, all));
  }

  retried<T>(call: () => Promise<T>): Promise<T> {
    return reconnecting(() =>
      call().catch((error: unknown) => Promise.reject(this.translate(error))),
    );
  }

  close(): Promise<void> {
    return this.client.shutdown().catch(() => {});
  }

  private translate(error: unknown): unknown {
    if (error instanceof SparkError) return error;
    const { message } = causesOf(error as DriverError)[0] ?? (error as Error);
    return failureOf(this.cluster, kindOf(error as DriverError), message);
  }
}
