/**
 * The settings of the remote stores. Files are opened by their paths alone, from many places, so
 * each thread has one way to find the settings: a driver looks at the context whose action is
 * running, and a worker at what came with its task.
 */
import { userInfo } from 'node:os';
import { defineSetting, parsePositiveInteger, Settings } from '@firesteel/base';

/** By Hadoop's names, without `spark.hadoop.` in front. Plain data, so that tasks can be handed it. */
export type StoreSettings = ReadonlyMap<string, string>;

const HADOOP = 'spark.hadoop.';
const asText = (text: string): string => text;

defineSetting({
  key: `${HADOOP}fs.s3a.*`,
  description: "The endpoint, keys, region and path style for S3, by Hadoop's names.",
  parse: asText,
});

defineSetting({
  key: `${HADOOP}dfs.namenode.http-address`,
  description: "The NameNode's host and HTTP port, or its https:// URL, for hdfs:// paths.",
  parse: asText,
});

defineSetting({
  key: `${HADOOP}webhdfs.user.name`,
  description: 'The user in HDFS. The default is HADOOP_USER_NAME, or else that of the process.',
  parse: asText,
});

defineSetting({
  key: `${HADOOP}webhdfs.delegation.token`,
  description: 'A delegation token, for an HDFS that uses Kerberos.',
  parse: asText,
});

const MILLISECONDS = new Map([
  ['ms', 1],
  ['s', 1000],
  ['m', 60_000],
  ['min', 60_000],
]);

const TIMEOUT = defineSetting({
  key: 'spark.files.fetchTimeout',
  description: 'How long a file store may be silent before the request is given up.',
  fallback: '20s',
  parse(text) {
    const [, count, unit = 's'] = /^\s*0*([1-9]\d{0,3})\s*(ms|s|min|m)?\s*$/.exec(text) ?? [];
    if (!count) throw new Error('expected a time such as 30s or 500ms.');
    return Number(count) * MILLISECONDS.get(unit)!;
  },
});

const ATTEMPTS = defineSetting({
  key: 'spark.files.maxAttempts',
  description: 'How often a request to a file store is tried, if it is throttled or cut.',
  fallback: '6',
  parse: parsePositiveInteger,
});

/** As in Spark, these go from the driver's environment to its tasks. */
const INHERITED = [
  'AWS_ACCESS_KEY_ID',
  'AWS_SECRET_ACCESS_KEY',
  'AWS_SESSION_TOKEN',
  'AWS_REGION',
  'AWS_DEFAULT_REGION',
  'AWS_ENDPOINT_URL',
  'AWS_ENDPOINT_URL_S3',
];

let userName: string | undefined;

export function processUser(): string {
  try {
    return (userName ??= userInfo().username);
  } catch {
    // A container may run under an id that has no name.
    return (userName = process.env.USER ?? 'unknown');
  }
}

export function storeSettingsOf(settings: Settings): StoreSettings {
  // Tasks act as the driver's user, whoever runs them.
  const chosen = new Map([['webhdfs.user.name', process.env.HADOOP_USER_NAME || processUser()]]);
  for (const [key, value] of settings.entries()) {
    const name = key.startsWith(HADOOP) ? key.slice(HADOOP.length) : key;
    if (/^(fs\.s3a|dfs|webhdfs|spark\.files)\./.test(name)) chosen.set(name, value);
  }
  for (const name of INHERITED) if (process.env[name]) chosen.set(name, process.env[name]);
  return chosen;
}

let find = (): StoreSettings => storeSettingsOf(new Settings());
let isInUse = false;

export function findStoreSettingsWith(finder: () => StoreSettings): void {
  find = finder;
}

export function storeSettings(): StoreSettings {
  isInUse = true;
  return find();
}

/** A driver lists or stages before any task runs. Until it has, no secret need leave it. */
export function hasUsedRemoteStore(): boolean {
  return isInUse;
}

export interface Patience {
  readonly timeoutMs: number;
  readonly attempts: number;
}

export function patienceOf(settings: StoreSettings): Patience {
  const all = new Settings(settings);
  return { timeoutMs: all.get(TIMEOUT), attempts: all.get(ATTEMPTS) };
}
