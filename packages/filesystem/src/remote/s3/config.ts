/** Hadoop's `fs.s3a.*` settings, as the AWS SDK's. */
import type { S3ClientConfig } from '@aws-sdk/client-s3';
import { didYouMean, SparkError, unsupported } from '@firesteel/base';
import type { StoreSettings } from '../settings';

const PREFIX = 'fs.s3a.';
const KNOWN = [
  'endpoint',
  'endpoint.region',
  'access.key',
  'secret.key',
  'session.token',
  'path.style.access',
  'connection.ssl.enabled',
  'aws.credentials.provider',
  'paging.maximum',
  // It names Hadoop's class for s3a://, and ported programs often set it.
  'impl',
];

/** Hadoop's providers that the keys in the settings, or the SDK's own chain, stand in for. */
const USUAL_PROVIDER =
  /\.(SimpleAWS|TemporaryAWS|EnvironmentVariable|IAMInstance|InstanceProfile|Profile(AWS)?|WebIdentityToken(File)?|Container|Default(AWS)?)CredentialsProvider(Chain)?$/;

export interface S3Config {
  readonly client: S3ClientConfig;
  readonly pageSize?: number;
  /** What no message may hold. */
  readonly secrets: readonly string[];
}

function invalid(name: string, expected: string): SparkError {
  return new SparkError(
    'INVALID_CONF_VALUE.TYPE_MISMATCH',
    `\`${PREFIX}${name}\` must be ${expected}.`,
  );
}

/** The settings without their prefix. Those for this bucket alone win. */
function settingsFor(bucket: string, all: StoreSettings): Map<string, string> {
  const own = `${PREFIX}bucket.${bucket}.`;
  const under = (prefix: string): [string, string][] =>
    [...all]
      .filter(([key]) => key.startsWith(prefix))
      .map(([key, value]) => [key.slice(prefix.length), value.trim()]);
  const settings = new Map([
    ...under(PREFIX).filter(([name]) => !name.startsWith('bucket.')),
    ...under(own),
  ]);
  const unknown = [...settings.keys()].find((name) => !KNOWN.includes(name));
  if (unknown === undefined) return settings;
  const hint = didYouMean(
    PREFIX + unknown,
    KNOWN.map((name) => PREFIX + name),
  );
  throw new SparkError(
    'SQL_CONF_NOT_FOUND',
    `Firesteel has no setting \`${PREFIX}${unknown}\`.${hint}`,
  );
}

function flag(settings: StoreSettings, name: string): boolean | undefined {
  const text = settings.get(name)?.toLowerCase();
  if (text !== undefined && text !== 'true' && text !== 'false')
    throw invalid(name, 'true or false');
  return text === undefined ? undefined : text === 'true';
}

function endpointOf(settings: StoreSettings, all: StoreSettings): string | undefined {
  const given = settings.get('endpoint');
  if (!given) return all.get('AWS_ENDPOINT_URL_S3') ?? all.get('AWS_ENDPOINT_URL');
  const scheme = flag(settings, 'connection.ssl.enabled') === false ? 'http' : 'https';
  const endpoint = /^https?:\/\//i.test(given) ? given : `${scheme}://${given}`;
  if (URL.canParse(endpoint)) return endpoint;
  throw invalid('endpoint', 'a host or a URL');
}

function isAnonymous(settings: StoreSettings): boolean {
  const providers = settings.get('aws.credentials.provider')?.split(/\s*,\s*/) ?? [];
  if (providers.length === 1 && /\.Anonymous(AWS)?CredentialsProvider$/.test(providers[0]))
    return true;
  const other = providers.find((name) => name !== '' && !USUAL_PROVIDER.test(name));
  if (other === undefined) return false;
  const reason = `The credentials provider ${other} is not supported here. Leave it out, and the AWS SDK's own chain applies.`;
  throw unsupported('S3_CREDENTIALS_PROVIDER', reason);
}

interface Keys {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
}

/** With none, the SDK's chain applies, which is also left to read this process's own environment. */
function keysOf(settings: StoreSettings, all: StoreSettings): Keys | undefined {
  const [accessKeyId, secretAccessKey] = [settings.get('access.key'), settings.get('secret.key')];
  if (accessKeyId && secretAccessKey) {
    return {
      accessKeyId,
      secretAccessKey,
      sessionToken: settings.get('session.token') || undefined,
    };
  }
  if (accessKeyId) throw invalid('secret.key', 'set if the access key is');
  if (secretAccessKey) throw invalid('access.key', 'set if the secret key is');
  const [id, secret] = [all.get('AWS_ACCESS_KEY_ID'), all.get('AWS_SECRET_ACCESS_KEY')];
  if (!id || !secret || secret === process.env.AWS_SECRET_ACCESS_KEY) return undefined;
  return { accessKeyId: id, secretAccessKey: secret, sessionToken: all.get('AWS_SESSION_TOKEN') };
}

const UNSIGNED: S3ClientConfig = {
  credentials: { accessKeyId: '', secretAccessKey: '' },
  signer: { sign: async (request) => request },
};

export function s3ConfigOf(bucket: string, all: StoreSettings): S3Config {
  const settings = settingsFor(bucket, all);
  const [keys, pageSize] = [keysOf(settings, all), settings.get('paging.maximum')];
  if (pageSize !== undefined && !/^[1-9]\d{0,8}$/.test(pageSize))
    throw invalid('paging.maximum', 'a whole number above 0');
  const secrets = [
    keys?.secretAccessKey,
    keys?.sessionToken,
    all.get('AWS_SECRET_ACCESS_KEY'),
    all.get('AWS_SESSION_TOKEN'),
  ];
  return {
    client: {
      endpoint: endpointOf(settings, all),
      region:
        settings.get('endpoint.region') || (all.get('AWS_REGION') ?? all.get('AWS_DEFAULT_REGION')),
      forcePathStyle: flag(settings, 'path.style.access'),
      ...(isAnonymous(settings) ? UNSIGNED : { credentials: keys }),
    },
    pageSize: pageSize === undefined ? undefined : Number(pageSize),
    secrets: secrets.filter((secret) => secret !== undefined),
  };
}
