import { describePosition, type SourcePosition } from './position';
import { maskSecrets } from './secrets';

export interface SparkErrorOptions {
  readonly position?: SourcePosition;
  readonly cause?: unknown;
}

/** Every error that Firesteel raises. */
export class SparkError extends Error {
  override readonly name = 'SparkError';
  /** A stable code: Spark's name for the error where it has one, such as `DIVIDE_BY_ZERO`. */
  readonly condition: string;
  /** The message without its condition and position. */
  readonly reason: string;
  /** Where the fault is, if it is in SQL text. */
  readonly position?: SourcePosition;

  constructor(condition: string, reason: string, { position, cause }: SparkErrorOptions = {}) {
    const masked = position && { ...position, text: maskSecrets(position.text) };
    const place = masked ? `\n${describePosition(masked)}` : '';
    super(`[${condition}] ${reason}${place}`, cause === undefined ? undefined : { cause });
    this.condition = condition;
    this.reason = reason;
    // Not enumerable, or an uncaught error would print the whole query again.
    Object.defineProperty(this, 'position', { value: masked, enumerable: false });
  }
}

/** Gives a `SparkError` a position if it has none yet. Anything else is returned as it is. */
export function locate(error: unknown, position: SourcePosition | undefined): unknown {
  if (!(error instanceof SparkError) || error.position || !position) return error;
  return new SparkError(error.condition, error.reason, { position, cause: error.cause });
}

/** A broken invariant: our fault, not the user's. */
export function internalError(reason: string, cause?: unknown): SparkError {
  return new SparkError('INTERNAL_ERROR', `${reason} This is a bug in Firesteel.`, { cause });
}

/** Refuses a feature by name. `name` is the part of the condition after `UNSUPPORTED_FEATURE.`. */
export function unsupported(name: string, reason: string, position?: SourcePosition): SparkError {
  return new SparkError(`UNSUPPORTED_FEATURE.${name}`, reason, { position });
}
