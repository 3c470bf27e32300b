import type { ServiceError } from '@grpc/grpc-js';
import { SparkError } from '@firesteel/base';
import type { Address } from './address';

/** gRPC's status codes. */
const enum Status {
  DeadlineExceeded = 4,
  PermissionDenied = 7,
  ResourceExhausted = 8,
  Unimplemented = 12,
  Internal = 13,
  Unavailable = 14,
  Unauthenticated = 16,
}

/** The condition of what the server itself refused, or of a job that Spark gave up. */
export const SERVER_ERROR = 'SPARK_SERVER_ERROR';

function isCallFailure(error: unknown): error is ServiceError {
  return error instanceof Error && 'details' in error && 'metadata' in error;
}

/** Whether the server named this condition. */
export function mentions(error: unknown, condition: RegExp): boolean {
  return isCallFailure(error) && condition.test(error.details);
}

/** The encoded `google.rpc.Status` of a failure. The two things that we need show in its bytes. */
function statusText({ metadata }: ServiceError): string {
  return metadata.get('grpc-status-details-bin')[0]?.toString('latin1') ?? '';
}

/** The id by which to ask for the whole of a message, if the server has cut it short. */
export function abbreviatedErrorId(error: unknown): string | undefined {
  if (!isCallFailure(error) || !error.details.endsWith('...')) return undefined;
  return /errorId..([\da-f-]{36})/.exec(statusText(error))?.[1];
}

/** Whether the connection failed, and not the request. */
export function isTransient(error: unknown): boolean {
  if (!isCallFailure(error)) return false;
  if (error.code === Number(Status.Unavailable)) return true;
  if (statusText(error).includes('google.rpc.RetryInfo')) return true;
  // A proxy that resets a stream, or a later call that took this one's place.
  return mentions(error, /^Received RST_STREAM|^Call cancelled$|INVALID_CURSOR\.DISCONNECTED/);
}

function unreachable({ endpoint, useTls }: Address, details: string): SparkError {
  const tls = useTls
    ? "speaks TLS with a certificate that Node trusts (NODE_EXTRA_CA_CERTS adds a company's own)"
    : 'does not expect TLS (if it does, add /;use_ssl=true)';
  return new SparkError(
    'CLUSTER_UNREACHABLE',
    `Cannot reach Spark Connect at ${endpoint}. Check that the server runs there (Spark's sbin/start-connect-server.sh starts it, on port 15002), and that it ${tls}.\n${details}`,
  );
}

function explain(code: Status, details: string, address: Address): SparkError {
  const server = `Spark Connect at ${address.endpoint}`;
  if (/INVALID_HANDLE\.SESSION_(CLOSED|CHANGED|NOT_FOUND)/.test(details)) {
    return new SparkError(
      'CLUSTER_SESSION_LOST',
      `${server} no longer has this session, nor its cached data: it was restarted, or heard nothing from this program for too long. Stop this context and make a new one.`,
    );
  }
  switch (code) {
    case Status.Unavailable:
    case Status.DeadlineExceeded:
      return unreachable(address, details);
    case Status.Unauthenticated:
    case Status.PermissionDenied:
      return new SparkError(
        'CLUSTER_ACCESS_DENIED',
        `${server} refused access. Give a valid token, as in sc://${address.endpoint}/;token=VALUE or in SPARK_CONNECT_AUTHENTICATE_TOKEN.\n${details}`,
      );
    case Status.Unimplemented:
      return new SparkError(
        'CLUSTER_VERSION_UNSUPPORTED',
        `What runs at ${address.endpoint} is not the Spark Connect server of Spark 4.0 or later. Check the port, or upgrade Spark.\n${details}`,
      );
    case Status.ResourceExhausted:
      return new SparkError(
        SERVER_ERROR,
        `${server} refused a message for its size. Firesteel sends up to 16 MB at once: raise spark.connect.grpc.maxInboundMessageSize on the server, and the limit of any proxy before it.\n${details}`,
      );
    default:
      return new SparkError(SERVER_ERROR, `${server} reports: ${details}`);
  }
}

/** A header's value may be as short as `1`, so it is hidden only where it stands alone. */
function hide(text: string, secret: string): string {
  const literal = secret.replace(/[^\w]/g, '\\$&');
  return text.replace(new RegExp(`(?<![\\w+/.])${literal}(?![\\w+/])`, 'g'), '(hidden)');
}

/** The error for a user. It has no `cause`, since gRPC's own may hold the call's headers. */
export function toSparkError(error: unknown, address: Address, wholeMessage?: string): unknown {
  if (!isCallFailure(error)) return error;
  const details = address.secrets
    .reduce(hide, wholeMessage ?? error.details)
    .replace(/\n\s+at [\w.$/]+\(.*\.(scala|java)(:\d+)?\)/g, '');
  return explain(error.code as number, details, address);
}
