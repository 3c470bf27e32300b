/**
 * SQL types for JavaScript values. Every value is looked at, and the types seen in different
 * partitions merge to what one pass over them all would give.
 */
import { types } from 'node:util';
import { SparkError } from '@firesteel/base';
import * as sql from '@firesteel/columnar';
import type { DataType, DecimalType, Field } from '@firesteel/columnar';
import { Decimal, wholeDigits } from './decimal';
import { describeValue } from './describe';
import { Interval } from './interval';

/** Past this, a value surely contains itself. */
const MAX_DEPTH = 100;
const BIGINT_DIGITS = 19;
/** The scale that PySpark gives to every inferred decimal. */
const USUAL_SCALE = 18;
const NUMBER_ORDER = ['int', 'bigint', 'decimal', 'double'];
const INTERVAL_KINDS = ['yearMonth', 'dayTime', 'interval'];

/** Whether a value stands for a struct or a row: a plain object, or an instance of a user's class. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (value instanceof Decimal || value instanceof Interval) return false;
  return Object.prototype.toString.call(value) === '[object Object]';
}

function typeOfDecimal(value: Decimal): DataType {
  return sql.decimalType(Math.max(1, wholeDigits(value) + value.scale), value.scale);
}

function typeOfInterval({ months, days, microseconds }: Interval): DataType {
  if (months === 0) return sql.dayTimeType();
  return days === 0 && microseconds === 0 ? sql.yearMonthType() : sql.INTERVAL;
}

function typeOfAll(values: Iterable<unknown>, column: string, depth: number): DataType {
  let type = sql.VOID;
  for (const value of values) type = mergeTypes(type, typeOf(value, column, depth + 1), column);
  return type;
}

function typeOfObject(value: unknown, column: string, depth: number): DataType {
  if (types.isDate(value)) return sql.TIMESTAMP;
  if (types.isUint8Array(value)) return sql.BINARY;
  if (value instanceof Decimal) return typeOfDecimal(value);
  if (value instanceof Interval) return typeOfInterval(value);
  if (depth > MAX_DEPTH) {
    const reason = `Column \`${column}\` holds a value that contains itself, or is over ${MAX_DEPTH} levels deep.`;
    throw new SparkError('CANNOT_INFER_TYPE_FOR_FIELD', reason);
  }
  if (Array.isArray(value)) return sql.arrayType(typeOfAll(value, column, depth));
  if (types.isMap(value)) {
    const key = typeOfAll(value.keys(), column, depth);
    return sql.mapType(key, typeOfAll(value.values(), column, depth));
  }
  if (isRecord(value)) {
    const fields = Object.entries(value).map(([name, inner]) => {
      return sql.field(name, typeOf(inner, column, depth + 1));
    });
    return sql.structType(fields);
  }
  throw new SparkError(
    'CANNOT_INFER_TYPE_FOR_FIELD',
    `Column \`${column}\` holds ${describeValue(value)}, which has no SQL type. Convert it to a number, a string, an array, a Map or a plain object.`,
  );
}

/** The narrowest type that holds a value, which is also its type as a literal. */
export function typeOf(value: unknown, column: string, depth = 0): DataType {
  if (value === null || value === undefined) return sql.VOID;
  switch (typeof value) {
    case 'boolean':
      return sql.BOOLEAN;
    case 'string':
      return sql.STRING;
    case 'number':
      if ((value | 0) === value) return sql.INT;
      return Number.isSafeInteger(value) ? sql.BIGINT : sql.DOUBLE;
    case 'bigint':
      return BigInt.asIntN(64, value) === value ? sql.BIGINT : typeOfDecimal(new Decimal(value));
    default:
      return typeOfObject(value, column, depth);
  }
}

function mergeNumbers(a: DataType, b: DataType): DataType {
  const wider = NUMBER_ORDER.indexOf(a.kind) >= NUMBER_ORDER.indexOf(b.kind) ? a : b;
  if (wider.kind !== 'decimal') return wider;
  const [x, y] = [a, b].map((type): DecimalType => {
    return type.kind === 'decimal' ? type : sql.decimalType(BIGINT_DIGITS, 0);
  });
  const scale = Math.max(x.scale, y.scale);
  return sql.decimalType(Math.max(x.precision - x.scale, y.precision - y.scale) + scale, scale);
}

/** Fields come in the order first seen. A fault is reported against `column`, or else the field. */
export function mergeFields(a: readonly Field[], b: readonly Field[], column?: string): Field[] {
  const merged = new Map(a.map(({ name, type }) => [name, type]));
  for (const { name, type } of b) {
    merged.set(name, mergeTypes(merged.get(name) ?? sql.VOID, type, column ?? name));
  }
  return Array.from(merged, ([name, type]) => sql.field(name, type));
}

export function mergeTypes(a: DataType, b: DataType, column: string): DataType {
  if (a === b || b.kind === 'void') return a;
  if (a.kind === 'void') return b;
  if (sql.isNumeric(a) && sql.isNumeric(b)) return mergeNumbers(a, b);
  if (a.kind === 'array' && b.kind === 'array') {
    return sql.arrayType(mergeTypes(a.element, b.element, column));
  }
  if (a.kind === 'map' && b.kind === 'map') {
    return sql.mapType(mergeTypes(a.key, b.key, column), mergeTypes(a.value, b.value, column));
  }
  if (a.kind === 'struct' && b.kind === 'struct') {
    return sql.structType(mergeFields(a.fields, b.fields, column));
  }
  if (a.kind === b.kind) return a;
  if (INTERVAL_KINDS.includes(a.kind) && INTERVAL_KINDS.includes(b.kind)) return sql.INTERVAL;
  const [first, second] = [a, b].map((type) => sql.typeName(columnType(type)).toUpperCase());
  throw new SparkError(
    'CANNOT_MERGE_TYPE',
    `Column \`${column}\` holds both ${first} and ${second} values. Convert them to one type.`,
  );
}

/** The type of a column whose values have this narrowest type. It does not vary with their size. */
export function columnType(type: DataType): DataType {
  switch (type.kind) {
    case 'int':
      return sql.BIGINT;
    case 'decimal': {
      const room = Math.max(0, sql.MAX_PRECISION - (type.precision - type.scale));
      const scale = Math.max(type.scale, Math.min(USUAL_SCALE, room));
      return sql.decimalType(sql.MAX_PRECISION, Math.min(scale, sql.MAX_PRECISION));
    }
    case 'array':
      return sql.arrayType(columnType(type.element));
    case 'map':
      return sql.mapType(columnType(type.key), columnType(type.value));
    case 'struct':
      return sql.structType(type.fields.map((each) => sql.field(each.name, columnType(each.type))));
    default:
      return type;
  }
}
