import { checkBoolean, readOptions } from '../arguments';
import type { Lineage } from '../lineage/lineage';
import { perform, performStream } from '../scheduler/perform';
import { streamChunks } from '../scheduler/stream';
import { lineageOf } from './handles';

type Options = Partial<Record<string, unknown>>;
type Work<R> = (lineage: Lineage, options: Options) => Promise<R>;

/**
 * Runs one of an RDD's actions. `args` are its optional arguments: any that are named, which the
 * work is given, and then `signal`.
 */
export async function act<R>(
  rdd: object,
  method: string,
  args: readonly unknown[],
  ...rest: [work: (lineage: Lineage) => Promise<R>] | [names: string[], work: Work<R>]
): Promise<R> {
  const [names, work] = rest.length === 1 ? [[], rest[0]] : rest;
  const lineage = lineageOf(rdd);
  const { signal, ...options } = readOptions<Options>(method, args, [...names, 'signal']);
  return perform(lineage.driver, method, signal, () => work(lineage, options));
}

/** `toLocalIterator`, with its optional arguments. */
export function streamRecords<T>(
  lineage: Lineage,
  args: readonly unknown[],
): AsyncGenerator<T, void> {
  const [method, flag] = ['toLocalIterator', 'prefetchPartitions'];
  const { signal, [flag]: prefetches = false } = readOptions<Options>(method, args, [
    flag,
    'signal',
  ]);
  const { driver } = lineage;
  const ahead = checkBoolean(method, flag, prefetches) ? driver.backend.parallelism : 0;
  const chunks = performStream(driver, method, signal, () => streamChunks<T>(lineage, ahead));
  return recordsOf(chunks, signal as AbortSignal | undefined);
}

async function* recordsOf<T>(
  chunks: AsyncIterable<T[]>,
  signal: AbortSignal | undefined,
): AsyncGenerator<T, void> {
  for await (const chunk of chunks) {
    // After an abort, asking for the next chunk throws.
    for (let index = 0; index < chunk.length && !signal?.aborted; index++) yield chunk[index];
  }
}
