/** Picks the kernel for a cast. */
import { SparkError } from '@firesteel/base';
import {
  childTypes,
  isNumeric,
  type DataType,
  type Exact,
  type ListValue,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { sqlTypeName } from '../binding/errors';
import { invoke, orNull } from '../binding/invoke';
import { expectCastable, sameShape } from '../coercion/castability';
import { isDatetime } from '../coercion/common-type';
import type { Environment, Kernel } from '../definition';
import { checkPrecision } from '../numbers/decimal';
import { powerOfTen } from '../numbers/exact';
import { castFromText } from './from-text';
import { castNumber, UNCHANGED } from './numeric';
import {
  castDatetime,
  castToInterval,
  intervalToNumber,
  numberToTimestamp,
  timestampToNumber,
} from './temporal';
import { textFormatter } from './to-text';

/** `try` gives null where `ansi` fails. `store` is the cast into a table's column. */
export type CastMode = 'ansi' | 'try' | 'store';

/** The kernel takes and returns plain values, never `Utf8`. */
export function bindCast(
  from: DataType,
  to: DataType,
  mode: CastMode,
  environment: Environment,
): Kernel {
  expectCastable(from, to);
  const kernel = pickCast(from, to, mode, environment);
  if (mode === 'try') return orNull(kernel);
  return mode === 'store' && isNumeric(to) && isNumeric(from) ? storing(kernel, to) : kernel;
}

/** A cast as a function of any value, null included. */
export function castFunction(
  from: DataType,
  to: DataType,
  environment: Environment,
  mode: CastMode = 'ansi',
): (value: Value) => Value {
  const { run } = bindCast(from, to, mode, environment);
  return (value) => (value === null ? null : (run(value as never) as Value));
}

export function castValue(
  value: Value,
  from: DataType,
  to: DataType,
  environment: Environment,
  mode: CastMode = 'ansi',
): Value {
  return invoke(bindCast(from, to, mode, environment), [from], [value]);
}

function pickCast(from: DataType, to: DataType, mode: CastMode, environment: Environment): Kernel {
  if (from.kind === 'void' || sameShape(from, to)) return UNCHANGED;
  if (to.kind === 'string') return { run: textFormatter(from, environment), infallible: true };
  if (from.kind === 'string') return castFromText(to, mode === 'try', environment);
  if (to.kind === 'boolean') return { run: (value: Exact) => value !== 0, infallible: true };
  if (from.kind === 'boolean') return castBoolean(to);
  if (to.kind === 'yearMonth' || to.kind === 'dayTime') return castToInterval(from, to);
  if (from.kind === 'yearMonth' || from.kind === 'dayTime') return intervalToNumber(from, to);
  if (isDatetime(from)) {
    return isDatetime(to) ? castDatetime(from, to, environment) : timestampToNumber(to);
  }
  if (isNumeric(from)) return isNumeric(to) ? castNumber(from, to) : numberToTimestamp(from, to);
  return castNested(from, to, mode, environment);
}

function castBoolean(to: DataType): Kernel {
  if (to.kind !== 'decimal') return { run: (value: boolean) => (value ? 1 : 0), infallible: true };
  return { run: (value: boolean) => (value ? checkPrecision(powerOfTen(to.scale), to) : 0) };
}

/** `try` nulls the element that fails, or the whole map for a key, which cannot be null. */
function castNested(
  from: DataType,
  to: DataType,
  mode: CastMode,
  environment: Environment,
): Kernel {
  const targets = childTypes(to);
  const casts = childTypes(from).map((source, index) => {
    const isKey = from.kind === 'map' && index === 0;
    return castFunction(source, targets[index], environment, isKey ? 'ansi' : mode);
  });
  if (from.kind === 'array') return { run: (elements: ListValue) => elements.map(casts[0]) };
  if (from.kind === 'struct') {
    return { run: (fields: ListValue) => fields.map((value, index) => casts[index](value)) };
  }
  return {
    run: ({ keys, values }: MapValue) => ({
      keys: keys.map(casts[0]),
      values: values.map(casts[1]),
    }),
  };
}

function storing(kernel: Kernel, to: DataType): Kernel {
  if (kernel.infallible) return kernel;
  const run = (value: never): Value => {
    try {
      return kernel.run(value) as Value;
    } catch (cause) {
      if (!(cause instanceof SparkError)) throw cause;
      const [fault] = cause.reason.split('. ');
      throw new SparkError(
        'CAST_OVERFLOW_IN_TABLE_INSERT',
        `${fault}, the type of the column. Use \`try_cast(... AS ${sqlTypeName(to)})\` ` +
          'to store NULL instead.',
        { cause },
      );
    }
  };
  return { ...kernel, run };
}
