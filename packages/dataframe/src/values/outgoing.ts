/** From the engine's values to the JavaScript values that users see. */
import { didYouMean, SparkError } from '@firesteel/base';
import {
  MICROSECONDS_PER_DAY,
  type Batch,
  type DataType,
  type Exact,
  type Field,
  type ListValue,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { objectMaker } from '@firesteel/execution';
import { columnReader } from './columns';
import { Decimal } from './decimal';
import { Interval } from './interval';
import { blankRow, rowKeys } from './keys';
import { Timestamp } from './timestamp';

export const MILLISECONDS_PER_DAY = 86_400_000;
/** Powers of ten up to here are exact as doubles, so one division gives the nearest number. */
const MAX_EXACT_POWER = 22;

export interface RowOptions {
  /** All columns, or those named, keep every digit: as a `bigint`, a `Decimal` or a `Timestamp`. */
  readonly exact?: boolean | readonly string[];
}

/** Where some values are going. */
interface Target {
  /** What holds them, and how to have them exact, for errors. */
  readonly subject: string;
  readonly remedy: string;
  readonly exact: boolean;
}

type Converter = (value: never) => unknown;

function tooLarge(value: unknown, { subject, remedy }: Target): SparkError {
  return new SparkError(
    'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION',
    `${subject} holds ${value}, which a JavaScript number cannot hold exactly. ${remedy}`,
  );
}

function checkDate(date: Date, { subject }: Target): Date {
  if (!Number.isNaN(date.getTime())) return date;
  throw new SparkError(
    'DATETIME_OVERFLOW',
    `${subject} holds a date beyond the range of JavaScript's Date. Cast it to STRING.`,
  );
}

function decimalConverter(scale: number, target: Target): Converter {
  const toDecimal = (value: Exact): Decimal => new Decimal(`${value}e-${scale}`);
  if (target.exact) return toDecimal;
  const divisor = Number(`1e${scale}`);
  return (value: Exact) => {
    if (typeof value === 'number' && scale <= MAX_EXACT_POWER) return value / divisor;
    const nearest = Number(`${value}e-${scale}`);
    if (Math.abs(nearest) > Number.MAX_SAFE_INTEGER) throw tooLarge(toDecimal(value), target);
    return nearest;
  };
}

function timestampConverter(target: Target): Converter {
  return (value: Exact) => {
    if (target.exact) return checkDate(new Timestamp(value), target);
    if (typeof value === 'bigint') return checkDate(new Date(+new Timestamp(value)), target);
    return new Date(Math.floor(value / 1000));
  };
}

function splitDays(months: number, days: number, microseconds: Exact): Interval {
  const total = BigInt(microseconds);
  const rest = Number(total % MICROSECONDS_PER_DAY);
  return new Interval(months, days + Number(total / MICROSECONDS_PER_DAY), rest);
}

function structConverter(fields: readonly Field[], target: Target): Converter {
  const keys = rowKeys(fields.map((field) => field.name));
  const blank = blankRow(keys);
  const converters = fields.map((field) => nullableConverter(field.type, target));
  return (values: ListValue) => {
    const object = { ...blank };
    keys.forEach((key, i) => (object[key] = converters[i](values[i])));
    return object;
  };
}

/** `undefined` for the types whose values are the same on both sides. */
export function converterFor(type: DataType, target: Target): Converter | undefined {
  switch (type.kind) {
    case 'bigint':
      if (target.exact) return (value: Exact) => BigInt(value);
      return (value: Exact) => {
        if (typeof value === 'bigint') throw tooLarge(value, target);
        return value;
      };
    case 'decimal':
      return decimalConverter(type.scale, target);
    case 'binary':
      return (bytes: Uint8Array) => new Uint8Array(bytes);
    case 'date':
      return (days: number) => checkDate(new Date(days * MILLISECONDS_PER_DAY), target);
    case 'timestamp':
    case 'timestamp_ntz':
      return timestampConverter(target);
    case 'yearMonth':
      return (months: number) => new Interval(months);
    case 'dayTime':
      return (microseconds: Exact) => splitDays(0, 0, microseconds);
    case 'interval':
      return ([months, days, microseconds]: [number, number, Exact]) =>
        typeof microseconds === 'number'
          ? new Interval(months, days, microseconds)
          : splitDays(months, days, microseconds);
    case 'array': {
      const convert = nullableConverter(type.element, target);
      return (elements: ListValue) => elements.map(convert);
    }
    case 'map': {
      const [key, value] = [type.key, type.value].map((each) => nullableConverter(each, target));
      return ({ keys, values }: MapValue) =>
        new Map(keys.map((k, i) => [key(k), value(values[i])]));
    }
    case 'struct':
      return structConverter(type.fields, target);
    default:
      return undefined;
  }
}

export function nullableConverter(type: DataType, target: Target): (value: Value) => unknown {
  const convert = converterFor(type, target);
  if (!convert) return (value) => value;
  return (value) => (value === null ? null : convert(value as never));
}

function columnTarget(column: string, exact: boolean): Target {
  const remedy = `Pass { exact: true }, or { exact: ['${column}'] } for this column alone.`;
  return { subject: `Column \`${column}\``, remedy, exact };
}

function exactColumns(keys: readonly string[], { exact = false }: RowOptions): Set<string> {
  if (typeof exact === 'boolean') return new Set(exact ? keys : []);
  if (!Array.isArray(exact)) {
    throw new SparkError('NOT_BOOL_OR_LIST', '`exact` must be true, false or an array of names.');
  }
  const unknown = exact.find((name) => !keys.includes(name));
  if (unknown === undefined) return new Set(exact);
  throw new SparkError(
    'UNRESOLVED_COLUMN.WITH_SUGGESTION',
    `\`exact\` names \`${unknown}\`, which is not a column.${didYouMean(String(unknown), keys)}`,
  );
}

/** Makes the function that turns batches of these fields, or parts of them, into fresh plain objects. */
export function rowReader(
  fields: readonly Field[],
  options: RowOptions,
): (batch: Batch, start?: number, end?: number) => Record<string, unknown>[] {
  const keys = rowKeys(fields.map((field) => field.name));
  const exact = exactColumns(keys, options);
  const readers = fields.map(({ type }, i) => {
    const target = columnTarget(keys[i], exact.has(keys[i]));
    return columnReader(type, target.exact, nullableConverter(type, target));
  });
  const makeRows = objectMaker(keys);
  return ({ columns, length }, start = 0, end = length) => {
    const values = readers.map((read, i) => read(columns[i], start, end));
    return makeRows(values, end - start);
  };
}
