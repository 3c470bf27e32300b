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

export function expectBoolean(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw wrongArgument('NOT_BOOL', name, 'true or false', value);
}

export function expectList(name: string, value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw wrongArgument('NOT_LIST_OR_TUPLE', name, 'an array', value);
}

/** One name, or an array of them. */
export function expectNames(name: string, value: unknown): string[] {
  return spread([value]).map((each) => expectString(name, each));
}

/** The entries of a Map or of a plain object. */
export function expectEntries(name: string, value: unknown): [unknown, unknown][] {
  if (value instanceof Map) return [...value];
  if (isPlainObject(value)) return Object.entries(value);
  throw wrongArgument('NOT_DICT', name, 'an object or a Map', value);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  // Any realm's `Object.prototype` is the last of its chain.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * Optional arguments, which come by position, or by name in a last object, or some each way. As in
 * PySpark, `null` stands for one that is left out.
 */
export function namedArguments<Name extends string>(
  method: string,
  args: readonly unknown[],
  names: readonly Name[],
): Partial<Record<Name, unknown>> {
  const last = args.at(-1);
  const [positional, named] = isPlainObject(last)
    ? [args.slice(0, -1), expectOptions(method, last, names)]
    : [args, {}];
  if (positional.slice(names.length).some((each) => each !== undefined)) {
    const reason = `${method} was given too many arguments. Its optional ones are: ${names.join(', ') || 'none'}.`;
    throw new SparkError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', reason);
  }
  const entries = [...positional.map((value, i) => [names[i], value]), ...Object.entries(named)];
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined && value !== null));
}

export function expectBetween(
  name: string,
  value: unknown,
  least: number,
  most = Infinity,
): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  const range = most === Infinity ? `, ${least} or more` : ` from ${least} to ${most}`;
  throw wrongArgument('VALUE_NOT_BETWEEN', name, `a number${range}`, value);
}

export function expectFunction<F>(name: string, value: F): F {
  if (typeof value === 'function') return value;
  throw wrongArgument('NOT_CALLABLE', name, 'a function', value);
}
