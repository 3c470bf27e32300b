/** Spreading the work on files over tasks. */
import { defineSetting, parseByteSize } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import { environmentOf, fromSplits, type SparkContext } from '@firesteel/rdd';
import type { SourceContext } from '../source';
import type { Piece, Warn } from './format';

const MAX_PARTITION_BYTES = defineSetting({
  key: 'spark.sql.files.maxPartitionBytes',
  description: 'About the most bytes of files that one task reads.',
  fallback: '64m',
  parse(text) {
    const size = parseByteSize(text);
    if (size <= 0) throw new Error('expected a size above 0.');
    return size;
  },
});

/** Below this, another task costs more than it saves. */
const MIN_TASK_BYTES = 512 * 1024;
/** Files that are opened at once. */
const CONCURRENT_FILES = 32;

/** Warns on the driver, and not of what a task or an earlier query has warned of. */
export function warnerOf({ context }: SourceContext): Warn {
  return (message) => environmentOf(context).warnOnce(message);
}

/** A whole number of rounds, so that no worker idles through the last. */
export function taskCountFor(bytes: number, { context, settings }: SourceContext): number {
  const [workers, limit] = [context.defaultParallelism, settings.get(MAX_PARTITION_BYTES)];
  const rounds = Math.ceil(bytes / limit / workers);
  return Math.max(
    1,
    Math.min(rounds * workers, Math.ceil(bytes / Math.min(limit, MIN_TASK_BYTES))),
  );
}

/** Runs of neighbouring pieces, of nearly equal size. There is always one, if only an empty one. */
export function packPieces<Data>(pieces: readonly Piece<Data>[], session: SourceContext): Data[][] {
  const total = pieces.reduce((sum, { bytes }) => sum + bytes, 0);
  const count = Math.min(pieces.length, taskCountFor(total, session));
  const tasks = Array.from({ length: count }, (): Data[] => []);
  let before = 0;
  for (const { data, bytes } of pieces) {
    const middle = (before + bytes / 2) / (total + 1);
    tasks[Math.floor(middle * count)].push(data);
    before += bytes;
  }
  return pieces.length === 0 ? [[]] : tasks.filter((task) => task.length > 0);
}

/** `Promise.all` over `items`, with a bound on how many are at work at once. */
export async function mapFiles<T, U>(
  items: readonly T[],
  work: (item: T) => Promise<U>,
): Promise<U[]> {
  const results: U[] = [];
  for (let start = 0; start < items.length; start += CONCURRENT_FILES) {
    results.push(...(await Promise.all(items.slice(start, start + CONCURRENT_FILES).map(work))));
  }
  return results;
}

/**
 * Makes a function that applies `work` to some inputs, which cover `bytes` of files: in a task each,
 * or on the driver if that is too little to pay for a job.
 */
export function defineTask<Input, Output>(
  name: string,
  work: (input: Input) => Promise<Output>,
): (context: SparkContext, inputs: readonly Input[], bytes: number) => Promise<Output[]> {
  const task = portable(name, () => {
    return async function* (input: Input): AsyncGenerator<Output> {
      yield await work(input);
    };
  });
  return (context, inputs, bytes) => {
    if (bytes < MIN_TASK_BYTES) return mapFiles(inputs, work);
    return fromSplits(context, inputs, task(), { label: name }).collect();
  };
}
