/** Errors that say which of the user's functions is at fault, and where. */
import { types } from 'node:util';
import { SparkError } from '@firesteel/base';
import { describeValue } from '../values/describe';
import type { UserSpec } from './spec';

export type Subject = Pick<UserSpec, 'name' | 'site'>;

const FRAME = /^\s+at .*$/gm;

/** Our own complaints about what a function gave, which pass through its callers as they are. */
const complaints = new WeakSet<object>();

function subjectOf({ name, site }: Subject): string {
  return `The function \`${name}\`${site ? ` (${site})` : ''}`;
}

export function badResult(subject: Subject, condition: string, problem: string): SparkError {
  const error = new SparkError(condition, `${subjectOf(subject)} ${problem}`);
  complaints.add(error);
  return error;
}

function isUsersFrame(frame: string): boolean {
  return (
    /:\d+:\d+\)?$/.test(frame) && !/node_modules|node:/.test(frame) && !frame.includes(__filename)
  );
}

/** The error for something that a function threw. It takes over that error's stack. */
export function failedCall(subject: Subject, cause: unknown, args?: readonly unknown[]): unknown {
  if (complaints.has(cause as object)) return cause;
  const isError = types.isNativeError(cause) || cause instanceof Error;
  const frames = (isError && String(cause.stack).match(FRAME)) || [];
  const given = args?.length ? ` for (${args.map(describeValue).join(', ')})` : '';
  const thrown = isError ? `${cause.name}: ${cause.message}` : describeValue(cause);
  const lines = [`${subjectOf(subject)} threw${given}: ${thrown}`, frames.find(isUsersFrame) ?? []];
  const error = new SparkError('FAILED_EXECUTE_UDF', lines.flat().join('\n'), { cause });
  if (frames.length > 0) error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
  return error;
}
