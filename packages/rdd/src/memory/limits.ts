import { SparkError } from '@firesteel/base';
import { MEGABYTE } from './budget';

/** What cannot spill has a limit, and fails before V8 or the system would end the process. */

/** V8 ends the process when an array that is being pushed to passes about 112 million elements. */
export const LONGEST_ARRAY = 100_000_000;
export const LARGEST_MAP = 2 ** 24;

export function describeBytes(bytes: number): string {
  if (bytes < MEGABYTE) return `${Math.ceil(bytes / 1024)} KB`;
  return `${Math.round(bytes / MEGABYTE)} MB`;
}

/** `what` is a value that a task must hold whole, and `wayOut` is a sentence. */
export function tooLargeForTask(what: string, limit: number, wayOut: string): SparkError {
  return new SparkError(
    'UNABLE_TO_ACQUIRE_MEMORY',
    `${what} must be in memory all at once, but is past the limit of ${describeBytes(limit)} or ${LONGEST_ARRAY / 1e6} million elements. ${wayOut} Or raise \`spark.memory.limit\`.`,
  );
}

/** `fault` is a clause. */
export function resultTooLarge(fault: string): SparkError {
  return new SparkError(
    'RESULT_TOO_LARGE',
    `The result is too large to collect: ${fault}. Stream it with \`toLocalIterator\`, or save it with \`write\` or \`saveAsTextFile\`.`,
  );
}
