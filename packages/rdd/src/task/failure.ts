import { inspect, types } from 'node:util';
import { SparkError, type SourcePosition } from '@firesteel/base';
import { deserializeRecords, restoreStack, serializeRecords } from '@firesteel/closure';

/** A thrown value, as plain data. */
interface Thrown {
  readonly name: string;
  readonly message: string;
  /** The lines of the stack that name calls. */
  readonly frames: string;
  /** Such as `code` and `status`. */
  readonly properties: [string, unknown][];
  readonly cause?: Thrown;
  readonly spark?: { condition: string; reason: string; position?: SourcePosition };
}

export interface Failure {
  readonly thrown: Thrown;
  /** What the user's code threw, with its class and all its fields, if it can travel. */
  readonly original?: Uint8Array;
  readonly partition: number;
  /** A short view of the record at fault, if one is known. */
  readonly record?: string;
}

const PREVIEW_LENGTH = 200;
const DEEPEST_CAUSE = 5;

/** A short view of any value, for a message. */
export function preview(value: unknown): string {
  const limits = { depth: 2, maxArrayLength: 10, maxStringLength: 120 };
  const text = inspect(value, { ...limits, breakLength: Infinity, compact: true });
  return text.length > PREVIEW_LENGTH ? `${text.slice(0, PREVIEW_LENGTH)}...` : text;
}

function framesOf({ stack }: Error): string {
  return /(\n\s+at .*)*$/.exec(String(stack))![0];
}

function describeThrown(error: unknown, depth = 0): Thrown {
  if (!types.isNativeError(error) && !(error instanceof Error)) {
    const message = typeof error === 'string' ? error : preview(error);
    return { name: 'Error', message, frames: '', properties: [] };
  }
  const hasCause = error.cause !== undefined && depth < DEEPEST_CAUSE;
  return {
    name: String(error.name),
    message: String(error.message),
    frames: framesOf(error),
    properties: Object.entries(error).filter(([, value]) =>
      ['string', 'number', 'boolean'].includes(typeof value),
    ),
    cause: hasCause ? describeThrown(error.cause, depth + 1) : undefined,
    spark:
      error instanceof SparkError
        ? { condition: error.condition, reason: error.reason, position: error.position }
        : undefined,
  };
}

/** Whether the fault is in a user's own code, and so may not happen again. */
export function isUsersError(error: unknown): boolean {
  return !(error instanceof SparkError) || error.condition === 'FAILED_EXECUTE_UDF';
}

export function describeFailure(error: unknown): Pick<Failure, 'thrown' | 'original'> {
  const thrown = describeThrown(error);
  const original = error instanceof SparkError ? error.cause : error;
  const hasOriginal =
    !thrown.spark || (original !== undefined && !(original instanceof SparkError));
  if (!isUsersError(error) || !hasOriginal) return { thrown };
  try {
    return { thrown, original: serializeRecords([original]) };
  } catch {
    // It holds a socket or the like, so its description has to do.
    return { thrown };
  }
}

/** Puts the worker's calls in place of the driver's, which say nothing about the fault. */
function withFrames<E extends Error>(error: E, frames: string): E {
  error.stack = `${error.name}: ${error.message}${restoreStack(frames)}`;
  return error;
}

function reviveOriginal(bytes: Uint8Array, { frames }: Thrown): unknown {
  const [original] = deserializeRecords(bytes);
  return original instanceof Error ? withFrames(original, frames) : original;
}

function reviveThrown(thrown: Thrown, originalCause?: Uint8Array): Error {
  const { name, message, frames, properties, cause, spark } = thrown;
  const options = cause && {
    cause: originalCause ? reviveOriginal(originalCause, cause) : reviveThrown(cause),
  };
  if (spark) {
    const { condition, reason, position } = spark;
    return withFrames(
      new SparkError(condition, restoreStack(reason), { ...options, position }),
      frames,
    );
  }
  const error = new Error(message, options);
  Object.defineProperty(error, 'name', { value: name, writable: true, configurable: true });
  return withFrames(Object.assign(error, Object.fromEntries(properties)), frames);
}

/** The error that an action rejects with. A `SparkError` arrives as it was thrown. */
export function failureToError({ thrown, original, partition, record }: Failure): Error {
  if (thrown.spark) return reviveThrown(thrown, original);
  const cause = original ? reviveOriginal(original, thrown) : reviveThrown(thrown);
  const what = thrown.name === 'Error' ? thrown.message : `${thrown.name}: ${thrown.message}`;
  const where = `In partition ${partition}${record === undefined ? '.' : `, at the record ${record}`}`;
  return withFrames(new SparkError('TASK_FAILED', `${what}\n${where}`, { cause }), thrown.frames);
}
