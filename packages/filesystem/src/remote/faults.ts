/** What can go wrong with a request to a store, which of it is tried again, and how it is told. */
import { retrying, SparkError } from '@firesteel/base';
import type { Patience } from './settings';

export type FaultKind = 'transient' | 'silence' | 'missing' | 'changed' | 'refused';

/** Its message holds no secret. */
export class Fault extends Error {
  constructor(
    readonly kind: FaultKind,
    message: string,
  ) {
    super(message);
  }
}

export function isMissing(error: unknown): boolean {
  return error instanceof Fault && error.kind === 'missing';
}

/** For `catch`, where it is no failure that nothing is there. */
export function unlessMissing(error: unknown): undefined {
  if (isMissing(error)) return undefined;
  throw error;
}

export function changed(): Fault {
  return new Fault('changed', 'It has changed since it was listed. Run the job again.');
}

export function kindOfStatus(status: number): FaultKind {
  if (status === 404 || status === 410) return 'missing';
  if (status === 412) return 'changed';
  return [408, 429, 500, 502, 503, 504].includes(status) ? 'transient' : 'refused';
}

const UNREACHABLE = 'Check its address, and that it is running.';
const NETWORK_FAULTS = new Map<string, [FaultKind, string]>([
  ['ECONNRESET', ['transient', 'The connection was cut.']],
  ['EPIPE', ['transient', 'The connection was cut.']],
  ['ECONNABORTED', ['transient', 'The connection was cut.']],
  ['ERR_STREAM_PREMATURE_CLOSE', ['transient', 'The connection was cut.']],
  ['ECONNREFUSED', ['transient', `The server refuses connections. ${UNREACHABLE}`]],
  ['EHOSTUNREACH', ['transient', `There is no route to the server. ${UNREACHABLE}`]],
  ['ENETUNREACH', ['transient', `There is no route to the server. ${UNREACHABLE}`]],
  ['EAI_AGAIN', ['transient', "The server's name cannot be looked up just now."]],
  ['ENOTFOUND', ['refused', "The server's name is not known. Check its address."]],
  ['ETIMEDOUT', ['silence', 'The server does not answer within `spark.files.fetchTimeout`.']],
]);

export function faultOf(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const {
    code = '',
    message,
    address,
    port,
  } = error as NodeJS.ErrnoException & { address?: string; port?: number };
  const known = NETWORK_FAULTS.get(code);
  const place = address ? ` at ${address}:${port}` : '';
  return known
    ? new Fault(known[0], `${known[1]} (${code}${place})`)
    : new Fault('refused', message);
}

const READ_CONDITIONS = new Map([
  ['missing', 'FAILED_READ_FILE.FILE_NOT_EXIST'],
  ['changed', 'FAILED_READ_FILE.FILE_CHANGED'],
]);

/**
 * Makes a request, again if need be. The error has no `cause`, since those of clients hold the
 * request, with its keys and tokens.
 */
export async function persistently<T>(
  verb: 'read' | 'write',
  path: string,
  { attempts }: Patience,
  attempt: (failures: number) => Promise<T>,
): Promise<T> {
  let [tries, silences] = [0, 0];
  const isTransient = (error: unknown): boolean => {
    const { kind } = faultOf(error);
    // Each silence has taken a whole timeout already.
    return kind === 'transient' || (kind === 'silence' && ++silences < 2);
  };
  try {
    return await retrying(() => attempt(tries++), { isTransient, attempts });
  } catch (error) {
    if (error instanceof SparkError) throw error;
    const { kind, message } = faultOf(error);
    const condition =
      verb === 'write'
        ? 'TASK_WRITE_FAILED'
        : (READ_CONDITIONS.get(kind) ?? 'FAILED_READ_FILE.NO_HINT');
    throw new SparkError(
      condition,
      `Cannot ${verb} ${path}${tries > 1 ? `, in ${tries} tries` : ''}: ${message}`,
    );
  }
}
