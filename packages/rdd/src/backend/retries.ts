import { deserializeRecords } from '@firesteel/closure';
import type { Report } from '../task/program';
import type { TaskOutcome } from './backend';

/** The attempts that a task gets, unless told otherwise, when a failure is not its own doing. */
export const DEFAULT_ATTEMPTS = 4;

export function readReport({ report }: TaskOutcome): Report {
  return deserializeRecords<Report>(report)[0];
}

/**
 * How many attempts a task gets in all, given how the last one ended. A user's function that throws
 * is tried again only if `spark.task.maxFailures` is set. One of our own errors would surely repeat,
 * unless it says that a connection was cut.
 */
export function attemptsAfter(outcome: TaskOutcome, maxFailures: number | undefined): number {
  if (outcome.status === 'succeeded') return 1;
  if (outcome.status === 'threw') return maxFailures ?? 1;
  const condition = readReport(outcome).failure?.thrown.spark?.condition;
  return condition?.endsWith('.CONNECTION') ? (maxFailures ?? DEFAULT_ATTEMPTS) : 1;
}
