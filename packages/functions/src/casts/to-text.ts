/** Values as text: the cast to STRING, and literals in the names of columns. */
import {
  childTypes,
  decodeUtf8,
  type DataType,
  type Exact,
  type ListValue,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { formatDate, formatTimestamp } from '../datetime/text';
import type { Environment } from '../definition';
import { formatAnsiInterval, formatCalendarInterval } from '../intervals/text';
import { digitCount } from '../numbers/decimal';
import { formatDecimal, formatDouble, formatFloat } from '../numbers/text';

type Formatter = (value: Value) => string;

/** `CAST(value AS STRING)` for a value that is not null. */
export function textFormatter(type: DataType, environment: Environment): Formatter {
  return formatterFor(type, environment) as Formatter;
}

function formatterFor(type: DataType, environment: Environment): (value: never) => string {
  const inner = childTypes(type).map((child): Formatter => {
    const format = textFormatter(child, environment);
    return (value) => (value === null ? 'null' : format(value));
  });
  switch (type.kind) {
    case 'float':
      return formatFloat;
    case 'double':
      return formatDouble;
    case 'decimal':
      return (value: Exact) => formatDecimal(value, type.scale);
    case 'binary':
      return (bytes: Uint8Array) => decodeUtf8(bytes);
    case 'date':
      return formatDate;
    case 'timestamp':
      return (value: Exact) => formatTimestamp(value, environment.timeZone);
    case 'timestamp_ntz':
      return (value: Exact) => formatTimestamp(value, 'UTC');
    case 'yearMonth':
    case 'dayTime':
      return (value: Exact) => formatAnsiInterval(value, type);
    case 'interval':
      return formatCalendarInterval;
    case 'array':
      return (elements: ListValue) => `[${elements.map(inner[0]).join(', ')}]`;
    case 'struct':
      return (fields: ListValue) => `{${fields.map((each, i) => inner[i](each)).join(', ')}}`;
    case 'map':
      return ({ keys, values }: MapValue) =>
        `{${keys.map((key, i) => `${inner[0](key)} -> ${inner[1](values[i])}`).join(', ')}}`;
    default:
      return String;
  }
}

/** A literal as it appears in the name of an unaliased column. */
export function literalSql(type: DataType, value: Value, environment: Environment): string {
  if (value === null) return 'NULL';
  const text = textFormatter(type, environment)(value);
  switch (type.kind) {
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'interval':
      return `${type.kind.toUpperCase()} '${text}'`;
    case 'binary':
      return `X'${Buffer.from(value as Uint8Array)
        .toString('hex')
        .toUpperCase()}'`;
    case 'decimal':
      return scientificIfTiny(value as Exact, type.scale) ?? text;
    default:
      return text;
  }
}

/** Java writes a decimal below a millionth with an exponent. */
function scientificIfTiny(unscaled: Exact, scale: number): string | undefined {
  const fractionDigits = digitCount(unscaled) - 1;
  const exponent = fractionDigits - scale;
  return exponent < -6 ? `${formatDecimal(unscaled, fractionDigits)}E${exponent}` : undefined;
}
