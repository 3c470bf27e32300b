/** The options of Spark's Cassandra connector. Those that start with `spark.` are settings too. */
import { defineSetting, type Settings } from '@firesteel/base';
import { invalidOption, Options } from '@firesteel/functions';
import { listOption, missingOption, overSettings, wholeOption } from '../connectors/options';

export const NAMES = {
  host: 'spark.cassandra.connection.host',
  port: 'spark.cassandra.connection.port',
  dataCenter: 'spark.cassandra.connection.localDC',
  connectTimeout: 'spark.cassandra.connection.timeoutMS',
  tls: 'spark.cassandra.connection.ssl.enabled',
  user: 'spark.cassandra.auth.username',
  password: 'spark.cassandra.auth.password',
  readTimeout: 'spark.cassandra.read.timeoutMS',
  pageRows: 'spark.cassandra.input.fetch.sizeInRows',
  splitMegabytes: 'spark.cassandra.input.split.sizeInMB',
  readConsistency: 'spark.cassandra.input.consistency.level',
  writeConsistency: 'spark.cassandra.output.consistency.level',
  concurrentWrites: 'spark.cassandra.output.concurrent.writes',
  ignoresNulls: 'spark.cassandra.output.ignoreNulls',
  ttl: 'spark.cassandra.output.ttl',
};

for (const key of Object.values(NAMES)) {
  defineSetting({
    key,
    description: 'The default for the Cassandra option of this name.',
    parse: String,
  });
}

/** In the order of the protocol's codes. */
// prettier-ignore
const CONSISTENCY_LEVELS = [
  'ANY', 'ONE', 'TWO', 'THREE', 'QUORUM', 'ALL', 'LOCAL_QUORUM', 'EACH_QUORUM', 'SERIAL', 'LOCAL_SERIAL', 'LOCAL_ONE',
];

/** All that a task needs to connect, and the table. Plain data. */
export interface Cluster {
  readonly hosts: readonly string[];
  readonly port: number;
  readonly dataCenter?: string;
  readonly user?: string;
  readonly password?: string;
  readonly usesTls: boolean;
  readonly connectTimeoutMs: number;
  readonly readTimeoutMs: number;
  readonly keyspace: string;
  readonly table: string;
}

export function cassandraOptions(
  values: ReadonlyMap<string, string>,
  settings: Settings,
): [Options, Cluster] {
  const shared = Object.values(NAMES);
  const known = [...shared, 'keyspace', 'table', 'pushdown', 'confirm.truncate', 'ttl'];
  const options = new Options(overSettings(values, settings, shared), known, 'Cassandra');
  const [keyspace, table] = ['keyspace', 'table'].map((name) => {
    const text = options.text(name);
    if (!text) throw missingOption('Cassandra', `\`${name}\``);
    return text;
  });
  const hosts = listOption(options, NAMES.host) ?? ['localhost'];
  if (hosts.length === 0) throw invalidOption(NAMES.host, '', 'a list of hosts');
  const cluster = {
    hosts,
    port: wholeOption(options, NAMES.port) ?? 9042,
    dataCenter: options.text(NAMES.dataCenter),
    user: options.text(NAMES.user),
    password: options.text(NAMES.password),
    usesTls: options.boolean(NAMES.tls) ?? false,
    connectTimeoutMs: wholeOption(options, NAMES.connectTimeout) ?? 10_000,
    readTimeoutMs: wholeOption(options, NAMES.readTimeout) ?? 120_000,
    keyspace,
    table,
  };
  return [options, cluster];
}

export function consistencyOf(options: Options, name: string, usual: string): number {
  return CONSISTENCY_LEVELS.indexOf(options.choice(name, CONSISTENCY_LEVELS) ?? usual);
}
