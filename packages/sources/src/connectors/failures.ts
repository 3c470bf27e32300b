/** Drivers' errors, as ours. */
import { REDACTED, retrying, SparkError } from '@firesteel/base';

/** `CONNECTION` is the one that another try may cure. The scheduler retries it too. */
export type FailureKind = 'CONNECTION' | 'ACCESS_DENIED' | 'UNCLASSIFIED' | 'NOT_FOUND';

export interface StoreIdentity {
  /** The start of its errors' conditions, such as `FAILED_JDBC`. */
  readonly condition: string;
  /** Such as `PostgreSQL at db:5432`. */
  readonly place: string;
  readonly secrets: readonly (string | undefined)[];
}

const NETWORK_CODE =
  /^(ECONN(REFUSED|RESET|ABORTED)|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN)$/;

export function isNetworkError(error: unknown): boolean {
  return NETWORK_CODE.test(String((error as NodeJS.ErrnoException).code));
}

/** The driver's error is not kept as the cause, since it may hold the connection's settings. */
export function storeFailure(store: StoreIdentity, kind: FailureKind, said: string): SparkError {
  const text = store.secrets
    .reduce<string>((all, secret) => (secret ? all.replaceAll(secret, REDACTED) : all), said)
    .replace(/\.?\s*$/, '.');
  const reasons = {
    CONNECTION: `${store.place} is out of reach or too busy: ${text} Check that it is running there.`,
    ACCESS_DENIED: `${store.place} denied access: ${text} Check the user, the password and their rights.`,
    NOT_FOUND: `${store.place} says: ${text}`,
    UNCLASSIFIED: `${store.place} says: ${text}`,
  };
  const condition = kind === 'NOT_FOUND' ? 'TABLE_OR_VIEW_NOT_FOUND' : `${store.condition}.${kind}`;
  return new SparkError(condition, reasons[kind]);
}

export function isFailure(error: unknown, kind: FailureKind): error is SparkError {
  if (!(error instanceof SparkError)) return false;
  if (kind === 'NOT_FOUND') return error.condition === 'TABLE_OR_VIEW_NOT_FOUND';
  return error.condition.endsWith(`.${kind}`);
}

/** Tries again, a few times and ever later, while the store is out of reach or too busy. */
export function reconnecting<T>(attempt: (failures: number) => Promise<T>): Promise<T> {
  const isTransient = (error: unknown): boolean => isFailure(error, 'CONNECTION');
  return retrying(attempt, { isTransient, attempts: 4, firstDelayMs: 200 });
}

/** `undefined` in place of the error for a missing table. */
export function unlessMissing(error: unknown): undefined {
  if (!isFailure(error, 'NOT_FOUND')) throw error;
}

export function alreadyExists(table: string): SparkError {
  return new SparkError(
    'TABLE_OR_VIEW_ALREADY_EXISTS',
    `${table} exists already. Write with the mode append, overwrite or ignore.`,
  );
}
