import { SparkError } from '@firesteel/base';
import { deserializeRecords, serializeRecords } from '@firesteel/closure';
import { cannotWait, isPlainObject } from '../arguments';
import { isSimpleKey } from '../keys/identity';
import type { Lineage } from '../lineage/lineage';
import { narrow } from '../lineage/primitives';
import type { TaskContext } from '../task/context';
import { preview } from '../task/failure';
import type { Operator } from '../task/program';

/** What operators need in order to call users' functions, and to check what comes back. */

export type Pair = [key: unknown, value: unknown];

/** One more narrow step, whose operator may hold users' functions. */
export function step(
  parent: Lineage,
  label: string,
  operator: Operator,
  keepsKeys = false,
): Lineage {
  return narrow([parent], { label, operator, keepsKeys, captures: [operator] });
}

/** Makes an error in `use` name the record that it was given. */
export function watched<T, R>(context: TaskContext, use: (record: T) => R): (record: T) => R {
  return (record) => {
    try {
      return use(record);
    } catch (error) {
      throw context.blame(error, record);
    }
  };
}

/** Refuses a promise, which a function can return without being declared `async`. */
export function immediate<T>(result: T): T {
  if (!(result instanceof Promise)) return result;
  // Its failure would otherwise end the worker.
  result.catch(() => {});
  throw cannotWait('A function returned a promise');
}

export function asPair(record: unknown): Pair {
  if (Array.isArray(record) && record.length === 2) return record as Pair;
  throw new SparkError(
    'NOT_A_PAIR',
    `An operation by key needs [key, value] records, but met ${preview(record)}. Make pairs first, with \`map\` or \`keyBy\`.`,
  );
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Iterable<unknown> | undefined)?.[Symbol.iterator] === 'function';
}

export function asIterable(result: unknown, method: string): Iterable<unknown> {
  if (isIterable(immediate(result))) return result as Iterable<unknown>;
  throw new SparkError(
    'NOT_ITERABLE',
    `The function given to \`${method}\` must return an array or another iterable, but returned ${preview(result)}. For no records, return [].`,
  );
}

/** Makes fresh copies of a value as it is now, quickly for the usual zeros. */
export function copier(value: unknown): () => unknown {
  if (isSimpleKey(value)) return () => value;
  const bytes = serializeRecords([value]);
  const [copy] = deserializeRecords(bytes);
  if (Array.isArray(copy) && copy.every(isSimpleKey)) return () => copy.slice();
  if (
    isPlainObject(copy) &&
    Object.getPrototypeOf(copy) &&
    Object.values(copy).every(isSimpleKey)
  ) {
    return () => ({ ...copy });
  }
  return () => deserializeRecords(bytes)[0];
}
