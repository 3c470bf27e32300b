/** From users' JavaScript values to the engine's. */
import { types } from 'node:util';
import { SparkError } from '@firesteel/base';
import {
  identityKey,
  MICROSECONDS_PER_DAY,
  toExact,
  typeName,
  type DataType,
  type DecimalType,
  type Field,
  type MapType,
  type Value,
} from '@firesteel/columnar';
import { rescale } from '@firesteel/functions';
import { Decimal } from './decimal';
import { describeValue } from './describe';
import { isRecord } from './inference';
import { Interval } from './interval';
import { rowKeys } from './keys';
import { MILLISECONDS_PER_DAY } from './outgoing';
import { epochMicroseconds } from './timestamp';

/** Takes a value that is not null, and returns `undefined` if it does not fit. */
type Acceptor = (value: unknown) => Value | undefined;
export type ValueWriter = (value: unknown) => Value;

/** No two decimals of this many digits are the same double. */
const FAITHFUL_DIGITS = 15;
const INTEGER_BITS = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

const ADVICE: Partial<Record<DataType['kind'], string>> = {
  bigint: 'It takes safe integers, and bigints of up to 64 bits.',
  date: "It takes a Date at midnight UTC, such as new Date('2024-01-31').",
};

function acceptInteger(bits: number): Acceptor {
  const limit = 2 ** (bits - 1);
  return (value) => {
    if (typeof value === 'number') {
      // Adding 0 turns -0 into 0.
      return Number.isSafeInteger(value) && value >= -limit && value < limit
        ? value + 0
        : undefined;
    }
    if (typeof value !== 'bigint' || BigInt.asIntN(bits, value) !== value) return undefined;
    return toExact(value);
  };
}

function acceptDouble(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return Number(value);
  return value instanceof Decimal ? value.toNumber() : undefined;
}

function acceptDecimal({ precision, scale }: DecimalType): Acceptor {
  const limit = 10n ** BigInt(precision);
  const factor = Number(`1e${scale}`);
  const quickLimit =
    scale > FAITHFUL_DIGITS ? 0 : Number(`1e${Math.min(precision, FAITHFUL_DIGITS)}`);
  return (value) => {
    if (typeof value === 'number') {
      const digits = Math.round(value * factor);
      if (Math.abs(digits) < quickLimit && digits / factor === value) return digits + 0;
    }
    const isFinite = typeof value === 'bigint' || Number.isFinite(value);
    const decimal = isFinite ? new Decimal(value as number | bigint) : value;
    if (!(decimal instanceof Decimal)) return undefined;
    const unscaled = rescale(toExact(decimal.unscaled), decimal.scale, scale);
    return unscaled > -limit && unscaled < limit ? unscaled : undefined;
  };
}

function isValidDate(value: unknown): value is Date {
  return (value instanceof Date || types.isDate(value)) && !Number.isNaN(value.getTime());
}

/** Any other time of day is refused: local midnight is often the day before in UTC. */
function acceptDate(value: unknown): number | undefined {
  if (!isValidDate(value) || value.getTime() % MILLISECONDS_PER_DAY !== 0) return undefined;
  return value.getTime() / MILLISECONDS_PER_DAY;
}

function acceptInterval(kind: 'yearMonth' | 'dayTime' | 'interval'): Acceptor {
  const [acceptInt, acceptLong] = [acceptInteger(32), acceptInteger(64)];
  return (value) => {
    if (!(value instanceof Interval)) return undefined;
    const { months, days, microseconds } = value;
    if (kind === 'yearMonth') return days || microseconds ? undefined : acceptInt(months);
    if (kind === 'dayTime') {
      const total = BigInt(days) * MICROSECONDS_PER_DAY + BigInt(microseconds);
      return months ? undefined : acceptLong(total);
    }
    const parts = [acceptInt(months), acceptInt(days), acceptLong(microseconds)];
    return parts.includes(undefined) ? undefined : (parts as Value[]);
  };
}

function acceptMap(type: MapType, path: string): Acceptor {
  const writeKey = valueWriter({ name: `${path}.key`, type: type.key, nullable: false });
  const writeValue = valueWriter({
    name: `${path}.value`,
    type: type.value,
    nullable: type.valueContainsNull ?? true,
  });
  return (value) => {
    const map = isRecord(value) ? new Map(Object.entries(value)) : value;
    if (!types.isMap(map)) return undefined;
    const keys = Array.from(map.keys(), writeKey);
    if (new Set(keys.map(identityKey)).size === keys.length) {
      return { keys, values: Array.from(map.values(), writeValue) };
    }
    const reason = `Column \`${path}\` holds a map in which two keys are equal as SQL values: ${describeValue(value)}.`;
    throw new SparkError('DUPLICATED_MAP_KEY', reason);
  };
}

/** A property of a row, which may be its class's getter, but is never one that every object has. */
export function propertyOf(record: Record<string, unknown>, key: string): unknown {
  return key in Object.prototype && !Object.hasOwn(record, key) ? undefined : record[key];
}

function acceptStruct(fields: readonly Field[], path: string): Acceptor {
  const keys = rowKeys(fields.map((field) => field.name));
  const writers = fields.map((field) => valueWriter({ ...field, name: `${path}.${field.name}` }));
  return (value) => {
    if (isRecord(value)) return writers.map((write, i) => write(propertyOf(value, keys[i])));
    if (!Array.isArray(value) || value.length !== fields.length) return undefined;
    return writers.map((write, i) => write(value[i]));
  };
}

function acceptorFor(type: DataType, path: string): Acceptor {
  switch (type.kind) {
    case 'void':
      return () => undefined;
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : undefined);
    case 'string':
      return (value) => (typeof value === 'string' ? value : undefined);
    case 'binary':
      return (value) => (types.isUint8Array(value) ? new Uint8Array(value) : undefined);
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return acceptInteger(INTEGER_BITS[type.kind]);
    case 'float':
      return (value) => {
        const double = acceptDouble(value);
        return double === undefined ? undefined : Math.fround(double);
      };
    case 'double':
      return acceptDouble;
    case 'decimal':
      return acceptDecimal(type);
    case 'date':
      return acceptDate;
    case 'timestamp':
    case 'timestamp_ntz':
      return (value) => (isValidDate(value) ? epochMicroseconds(value) : undefined);
    case 'yearMonth':
    case 'dayTime':
    case 'interval':
      return acceptInterval(type.kind);
    case 'array': {
      const write = valueWriter({
        name: `${path}.element`,
        type: type.element,
        nullable: type.containsNull ?? true,
      });
      return (value) => (Array.isArray(value) ? Array.from(value, write) : undefined);
    }
    case 'map':
      return acceptMap(type, path);
    case 'struct':
      return acceptStruct(type.fields, path);
  }
}

export function isInt(value: unknown): boolean {
  return typeof value === 'number' && Object.is(value | 0, value);
}

export function isSafeInteger(value: unknown): boolean {
  return Number.isSafeInteger(value) && !Object.is(value, -0);
}

const isNumber = (value: unknown): boolean => typeof value === 'number';
const isString = (value: unknown): boolean => typeof value === 'string';
const isBoolean = (value: unknown): boolean => typeof value === 'boolean';
const isNever = (): boolean => false;

const SAME_VALUE_TESTS: Partial<Record<DataType['kind'], (value: unknown) => boolean>> = {
  int: isInt,
  bigint: isSafeInteger,
  double: isNumber,
  string: isString,
  boolean: isBoolean,
};

/** A quick test for the usual values of a type, which its writer would return as they are. */
export function sameValueTest(type: DataType): (value: unknown) => boolean {
  return SAME_VALUE_TESTS[type.kind] ?? isNever;
}

/** Makes the function that checks and converts the values of one column. */
export function valueWriter({ name, type, nullable }: Field): ValueWriter {
  const accept = acceptorFor(type, name);
  return (value) => {
    if (value === null || value === undefined) {
      if (nullable) return null;
      const reason = `Column \`${name}\` may not be null, but a row has no value for it.`;
      throw new SparkError('FIELD_NOT_NULLABLE_WITH_NAME', reason);
    }
    const accepted = accept(value);
    if (accepted !== undefined) return accepted;
    throw new SparkError(
      'FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME',
      `Column \`${name}\` is ${typeName(type).toUpperCase()}, and cannot hold ${describeValue(value)}. ${ADVICE[type.kind] ?? 'Convert the value, or declare another type.'}`,
    );
  };
}
