/** Checks for callers that the compiler did not check. */
import { didYouMean, SparkError } from '@firesteel/base';
import { describeValue } from './values/describe';
import { isRecord } from './values/inference';

export function wrongArgument(
  condition: string,
  name: string,
  expected: string,
  found: unknown,
): SparkError {
  return new SparkError(
    condition,
    `\`${name}\` must be ${expected}, but it is ${describeValue(found)}.`,
  );
}

export function expectString(name: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw wrongArgument('NOT_STR', name, 'a string', value);
}

export function expectCount(name: string, value: unknown): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  throw wrongArgument('NOT_INT', name, 'a whole number, 0 or more', value);
}

/** An object of named arguments, none of which may be misspelled. */
export function expectOptions<T extends object>(
  method: string,
  options: T | undefined,
  known: readonly string[],
): Partial<T> {
  if (options === undefined) return {};
  if (!isRecord(options))
    throw wrongArgument('NOT_DICT', `${method}'s options`, 'an object', options);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return options;
  const reason = `\`${unknown}\` is not an option for ${method}.${didYouMean(unknown, known)}`;
  throw new SparkError('INVALID_OPTIONS.UNKNOWN_OPTION', reason);
}

/** As in PySpark, `f([a, b])` means `f(a, b)`. */
export function spread(items: readonly unknown[]): readonly unknown[] {
  return items.length === 1 && Array.isArray(items[0]) ? items[0] : items;
}
