import { perform, performStream } from '../scheduler/perform';
import type { SparkContext } from './context';
import { driverOf } from './handles';

/**
 * Runs the whole of a public method that may run tasks. Every job that `work` starts, however
 * deep inside, is then cancelled by `signal`, by the caller's job group and by `cancelAllJobs`.
 */
export function runAction<T>(
  context: SparkContext,
  method: string,
  signal: unknown,
  work: () => Promise<T>,
): Promise<T> {
  return perform(driverOf(context), method, signal, () => work());
}

/** As `runAction`, for a stream. Each item has a cost, so stream chunks and not records. */
export function streamAction<T>(
  context: SparkContext,
  method: string,
  signal: unknown,
  open: () => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  return performStream(driverOf(context), method, signal, () => open());
}
