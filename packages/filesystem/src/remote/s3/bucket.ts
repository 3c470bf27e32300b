/** The SDK's client for one bucket, with our retries and our errors. */
import type * as Sdk from '@aws-sdk/client-s3';
import { loadPeer, REDACTED, SparkError } from '@firesteel/base';
import { changed, Fault, faultOf, kindOfStatus, persistently } from '../faults';
import { agentFor } from '../requests';
import { patienceOf, type Patience, type StoreSettings } from '../settings';
import { s3ConfigOf, type S3Config } from './config';

const CHECK_KEYS =
  "Check `fs.s3a.access.key` and `fs.s3a.secret.key`, or the AWS SDK's own credentials.";
/** Some of these come with the status 200 or 400. */
const TRANSIENT = [
  'RequestTimeout',
  'SlowDown',
  'InternalError',
  'IncompleteBody',
  'OperationAborted',
  'Throttling',
];

export interface Page {
  readonly objects: readonly Sdk._Object[];
  /** Each ends with `/`. */
  readonly prefixes: readonly string[];
}

export class Bucket {
  private readonly config: S3Config;
  private readonly patience: Patience;
  private client?: Promise<Sdk.S3>;

  constructor(
    readonly name: string,
    settings: StoreSettings,
  ) {
    this.config = s3ConfigOf(name, settings);
    this.patience = patienceOf(settings);
  }

  /** `request` throws only `Fault`s, which `recover` may turn into a result. */
  async call<T, U = never>(
    verb: 'read' | 'write',
    path: string,
    request: (client: Sdk.S3) => Promise<T>,
    recover?: (fault: unknown) => U | Promise<U>,
  ): Promise<T | U> {
    const client = await (this.client ??= this.connect());
    const translate = (error: unknown): never => {
      throw this.faultOf(error, path);
    };
    return persistently(verb, path, this.patience, () =>
      request(client).catch(translate).catch(recover).catch(translate),
    );
  }

  /** A page may be empty and yet not the last. */
  async *pages(
    path: string,
    prefix: string,
    { isDeep = false, size = this.config.pageSize } = {},
  ): AsyncGenerator<Page> {
    const query = {
      Bucket: this.name,
      Prefix: prefix,
      Delimiter: isDeep ? undefined : '/',
      MaxKeys: size,
    };
    let token: string | undefined;
    do {
      const page = await this.call('read', path, (client) =>
        // XML cannot hold every character that a key can.
        client.listObjectsV2({ ...query, EncodingType: 'url', ContinuationToken: token }),
      );
      const decode = (key = ''): string =>
        page.EncodingType === 'url' ? decodeURIComponent(key.replaceAll('+', ' ')) : key;
      yield {
        objects: (page.Contents ?? []).map((object) => ({ ...object, Key: decode(object.Key) })),
        prefixes: (page.CommonPrefixes ?? []).map(({ Prefix }) => decode(Prefix)),
      };
      token = page.IsTruncated ? page.NextContinuationToken : undefined;
      if (page.IsTruncated && !token) {
        throw new SparkError(
          'FAILED_READ_FILE.NO_HINT',
          `The store cuts the listing of ${path} short, and does not say how to go on.`,
        );
      }
    } while (token);
  }

  private async connect(): Promise<Sdk.S3> {
    const { S3 } = loadPeer<typeof Sdk>('@aws-sdk/client-s3', 'Reaching S3', '3');
    const { timeoutMs } = this.patience;
    const options: Sdk.S3ClientConfig = {
      ...this.config.client,
      requestHandler: {
        httpAgent: await agentFor('http:', timeoutMs),
        httpsAgent: await agentFor('https:', timeoutMs),
      },
      // The SDK's retries do not cover a body that is cut, so ours do all.
      maxAttempts: 1,
      followRegionRedirects: true,
      // Many stores other than Amazon's know none of the newer checksums.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
    };
    const region = options.region ?? (await new S3({}).config.region().catch(() => 'us-east-1'));
    return new S3({ ...options, region });
  }

  private faultOf(error: unknown, path: string): Error {
    if (error instanceof Fault || error instanceof SparkError) return error;
    const { name, message, $metadata, $fault } = error as Sdk.S3ServiceException;
    const status = $metadata?.httpStatusCode ?? 0;
    if (name === 'NoSuchBucket') {
      return new SparkError(
        'PATH_NOT_FOUND',
        `${path} does not exist: there is no bucket ${this.name}.`,
      );
    }
    if (name === 'CredentialsProviderError')
      return new Fault('refused', `No credentials were found. ${CHECK_KEYS}`);
    if (status === 412 || status === 416) return changed();
    const hide = (text: string): string =>
      this.config.secrets.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text);
    if (!$fault && status < 300)
      return new Fault(faultOf(error).kind, hide(faultOf(error).message));
    const answer = `S3 answers ${status}${/^Unknown/.test(message) ? '' : ` ${name} (${hide(message)})`}.`;
    const kind = TRANSIENT.includes(name) ? 'transient' : kindOfStatus(status);
    return new Fault(kind, status === 403 ? `${answer} ${CHECK_KEYS}` : answer);
  }
}
