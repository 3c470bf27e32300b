import type { Span } from './stage-record';

/** How unevenly a stage's time is spread over the tasks that have succeeded. */
export interface Skew {
  /** In ascending order. */
  readonly durations: readonly number[];
  readonly median: number;
  readonly slowest: Span;
  /** A task that takes longer is a straggler. */
  readonly threshold: number;
}

const FEWEST_TASKS = 3;
const STRAGGLER_FACTOR = 3;
/** Shorter delays are as likely to come from compiling or collecting garbage as from the data. */
const NOISE_MILLISECONDS = 200;

export function durationOf({ start, end }: Span, now = start): number {
  return Math.max(0, (end ?? now) - start);
}

export function skewOf(spans: readonly Span[]): Skew | undefined {
  const done = spans.filter(({ status }) => status === 'succeeded');
  if (done.length === 0) return undefined;
  done.sort((a, b) => durationOf(a) - durationOf(b));
  const durations = done.map((span) => durationOf(span));
  const median = durations[(done.length - 1) >> 1];
  const threshold =
    done.length < FEWEST_TASKS
      ? Infinity
      : Math.max(STRAGGLER_FACTOR * median, median + NOISE_MILLISECONDS);
  return { durations, median, slowest: done[done.length - 1], threshold };
}
