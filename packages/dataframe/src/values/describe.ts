import { inspect } from 'node:util';

const MAX_LENGTH = 100;

/** A user's value, short enough for a message. */
export function describeValue(value: unknown): string {
  const text = inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 5 });
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}...` : text;
}
