import { SparkError } from '@firesteel/base';
import { Utf8, type DataType, type Value } from '@firesteel/columnar';
import type { Kernel } from '../definition';

export type ValueFunction = (...values: Value[]) => Value;

/** Calls a kernel once, on plain values of the given types. */
export function invoke(
  kernel: Kernel,
  types: readonly DataType[],
  values: readonly Value[],
): Value {
  if (!kernel.takesNulls && values.includes(null)) return null;
  const args = kernel.takesUtf8
    ? values.map((value, i) =>
        types[i].kind === 'string' && typeof value === 'string' ? Utf8.from(value) : value,
      )
    : values;
  const result = kernel.run(...(args as never[]));
  return result instanceof Utf8 ? result.toString() : result;
}

/** A kernel as a function of plain values, for use inside other kernels. */
export function onValues(kernel: Kernel, types: readonly DataType[]): ValueFunction {
  return (...values) => invoke(kernel, types, values);
}

/** The `try_` form of a kernel: null in place of the given conditions, or of any by default. */
export function orNull<K extends Kernel>(kernel: K, conditions?: readonly string[]): K {
  if (kernel.infallible) return kernel;
  const run = (...args: never[]): Value | Utf8 => {
    try {
      return kernel.run(...args);
    } catch (error) {
      if (!(error instanceof SparkError)) throw error;
      if (conditions && !conditions.includes(error.condition.split('.')[0])) throw error;
      return null;
    }
  };
  return { ...kernel, run, returnsNull: true, neverNull: false, infallible: !conditions };
}

/** Remembers the last result, so that a pattern that is the same on every row compiles once. */
export function rememberLast<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  let last: { key: Key; result: Result } | undefined;
  return (key) => {
    if (last === undefined || last.key !== key) last = { key, result: compute(key) };
    return last.result;
  };
}
