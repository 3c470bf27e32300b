import { types } from 'node:util';
import { didYouMean, SparkError } from '@firesteel/base';
import { snapshot, type Snapshot } from '@firesteel/closure';
import { preview } from './task/failure';

/** Optional arguments: by position in `Order`, by name in a last object, or first one then the other. */
export type Optional<Named, Order extends (keyof Named)[]> = Order extends [
  infer First extends keyof Named,
  ...infer Rest extends (keyof Named)[],
]
  ? | []
    | [options: Partial<Pick<Named, Order[number]>>]
    | [Named[First] | null | undefined, ...Optional<Named, Rest>]
  : [];

/** Inside the engine, records have no types. */
export type UserFunction = (...args: unknown[]) => unknown;

export function invalidArgument(method: string, expected: string, found: string): SparkError {
  const reason = `\`${method}\` needs ${expected}, but got ${found}.`;
  return new SparkError('INVALID_PARAMETER_VALUE', reason);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/** Reads `Optional` arguments. `null` counts as not given. */
export function readOptions<Named>(
  method: string,
  args: readonly unknown[],
  order: readonly (keyof Named & string)[],
): Partial<Named> {
  const last = args.at(-1);
  const positional = isPlainObject(last) ? args.slice(0, -1) : args;
  if (positional.length > order.length) {
    throw invalidArgument(method, `no more than \`${order.join('`, `')}\``, preview(args));
  }
  const entries = positional.map((value, index): [string, unknown] => [order[index], value]);
  for (const [name, value] of isPlainObject(last) ? Object.entries(last) : []) {
    if (!(order as readonly string[]).includes(name)) {
      const reason = `\`${method}\` has no option \`${name}\`.${didYouMean(name, order)}`;
      throw new SparkError('INVALID_PARAMETER_VALUE', reason);
    }
    entries.push([name, value]);
  }
  return Object.fromEntries(entries.filter(([, value]) => value != null)) as Partial<Named>;
}

export function checkCount(method: string, name: string, value: unknown, least: number): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  const bound = least === -Infinity ? '' : ` of at least ${least}`;
  throw invalidArgument(method, `a whole number${bound} for \`${name}\``, preview(value));
}

/** Reads `Optional` arguments that are just one count. */
export function readCount(
  method: string,
  args: readonly unknown[],
  name: string,
  least: number,
): number | undefined {
  const value = readOptions<Record<string, unknown>>(method, args, [name])[name];
  return value === undefined ? undefined : checkCount(method, name, value, least);
}

/** Reads `Optional` arguments that are just one switch, which is off unless given. */
export function readFlag(method: string, args: readonly unknown[], name: string): boolean {
  const value = readOptions<Record<string, unknown>>(method, args, [name])[name];
  return checkBoolean(method, name, value ?? false);
}

export function checkBoolean(method: string, name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw invalidArgument(method, `true or false for \`${name}\``, preview(value));
}

export function checkFunction<F>(method: string, value: F): F {
  if (typeof value === 'function') return value;
  throw invalidArgument(method, 'a function', preview(value));
}

export function cannotWait(subject: string): SparkError {
  return new SparkError(
    'ASYNC_FUNCTION_NOT_ALLOWED',
    `${subject}, and this operation does not wait for promises. Do the waiting in \`mapAsync\`, or in \`mapPartitions\` with an async generator.`,
  );
}

/** A user's function that may be async. Its outer variables are taken at the first action. */
export function waitingFunction(method: string, value: unknown): Snapshot<UserFunction> {
  return snapshot(checkFunction(method, value) as UserFunction, method);
}

/** A user's function that must answer at once. */
export function userFunction(method: string, value: unknown): Snapshot<UserFunction> {
  if (types.isAsyncFunction(value)) throw cannotWait(`\`${method}\` was given an async function`);
  return waitingFunction(method, value);
}

export function optionalFunction(
  method: string,
  value: unknown,
): Snapshot<UserFunction> | undefined {
  return value == null ? undefined : userFunction(method, value);
}
