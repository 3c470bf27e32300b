import { SparkError } from '@firesteel/base';

/** Runs a recursive walk, and reports a query too deep for the stack as the user's error. */
export function refusingOverflow<T>(walk: () => T): T {
  try {
    return walk();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
    throw new SparkError(
      'QUERY_TOO_COMPLEX',
      'The query is nested too deeply. Split it up, and save or checkpoint the parts.',
    );
  }
}
