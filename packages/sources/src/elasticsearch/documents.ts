/** A document's `_source` as values. Elasticsearch keeps it as it was sent, in whatever form it took. */
import {
  type DataType,
  type Exact,
  type Field,
  type Value,
  decimalType,
  isNumeric,
  MICROSECONDS_PER_DAY,
  toExact,
} from '@firesteel/columnar';
import {
  datetimeParser,
  divideFloored,
  fitsLong,
  isJsonArray,
  JsonObject,
  parseDouble,
  parseScaled,
  parseTimestamp,
  printJson,
  rescale,
  type Json,
} from '@firesteel/functions';
import { unreadableValue } from '../connectors/columns';
import { exactDecimal } from '../connectors/decimals';

/** By dotted path: a date field's `format`, or `JSON_TEXT` for a field that we have no type for. */
export type Formats = ReadonlyMap<string, string>;

export const JSON_TEXT = 'json';

type Parser = (json: NonNullable<Json>) => Value | undefined;

const USUAL_FORMAT = 'strict_date_optional_time||epoch_millis';
/** Named formats that ISO 8601's extended form does not cover, as patterns. */
const NAMED_PATTERNS = new Map([
  ['basic_date', 'yyyyMMdd'],
  ['basic_date_time', "yyyyMMdd'T'HHmmss.SSSXX"],
  ['basic_date_time_no_millis', "yyyyMMdd'T'HHmmssXX"],
]);
const INTEGER_BITS = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };
const BOOLEANS = new Map([
  ['true', true],
  ['false', false],
  ['', false],
]);
const WHOLE = decimalType(19, 0);

/** A member of an object. `{"a.b": 1}` and `{"a": {"b": 1}}` mean the same to Elasticsearch. */
export function memberOf({ keys, values }: JsonObject, name: string): Json {
  const index = keys.indexOf(name);
  const own = index < 0 ? null : values[index];
  const isBelow = (key: string): boolean => key[name.length] === '.' && key.startsWith(name);
  if (!keys.some(isBelow) || (own !== null && !(own instanceof JsonObject))) return own;
  return new JsonObject(
    [...(own?.keys ?? []), ...keys.filter(isBelow).map((key) => key.slice(name.length + 1))],
    [...(own?.values ?? []), ...values.filter((_, place) => isBelow(keys[place]))],
  );
}

function textOf(json: Json): string {
  return typeof json === 'string' ? json : printJson(json);
}

function epochParser(digits: number): (text: string) => Exact | undefined {
  return (text) => {
    const given = text.length < 40 && !/e.../i.test(text) ? parseScaled(text) : undefined;
    return given && rescale(given.unscaled, given.scale, digits);
  };
}

function parseIso(text: string): Exact | undefined {
  if (!/^([+-]\d{4,7}-|\d{4}(-|$))/.test(text)) return undefined;
  // SQL takes a zone only after the seconds.
  const whole = text.replace(
    /(T\d\d)(:\d\d)?(?=[Z+-])/,
    (_, hour, minute = ':00') => `${hour}${minute}:00`,
  );
  return parseTimestamp(whole, 'UTC');
}

function formatParser(format: string): (text: string) => Exact | undefined {
  if (format === 'epoch_millis') return epochParser(3);
  if (format === 'epoch_second') return epochParser(6);
  const pattern = NAMED_PATTERNS.get(format);
  if (!pattern && /^(strict_)?(date|year|iso8601)/.test(format)) return parseIso;
  try {
    return datetimeParser(pattern ?? format.replaceAll('u', 'y'), 'UTC');
  } catch {
    // A value in this format is refused when it is met.
    return () => undefined;
  }
}

function instantParser(formats = USUAL_FORMAT): (json: Json) => Exact | undefined {
  const parsers = formats.split('||').map(formatParser);
  return (json) => {
    for (const parse of parsers) {
      const instant = parse(textOf(json));
      if (instant !== undefined) return fitsLong(instant) ? instant : undefined;
    }
    return undefined;
  };
}

function integerParser(bits: number): Parser {
  const limit = 2 ** (bits - 1);
  return (json) => {
    const value = typeof json === 'number' ? json : exactDecimal(textOf(json), WHOLE);
    return value !== undefined && value >= -limit && value < limit ? value : undefined;
  };
}

function nestedParser(type: DataType, path: string, formats: Formats): Parser | undefined {
  const inner = (name: string, each: DataType): ((json: Json) => Value) =>
    documentReader({ name, type: each, nullable: true }, formats);
  if (type.kind === 'array') {
    const read = inner(path, type.element);
    return (json) => (isJsonArray(json) ? json.map(read) : [read(json)]);
  }
  if (type.kind === 'struct') {
    const readers = type.fields.map((field) => inner(`${path}.${field.name}`, field.type));
    return (json) =>
      json instanceof JsonObject
        ? type.fields.map(({ name }, index) => readers[index](memberOf(json, name)))
        : undefined;
  }
  if (type.kind !== 'map') return undefined;
  const [readKey, read] = [inner(path, type.key), inner(path, type.value)];
  return (json) =>
    json instanceof JsonObject
      ? { keys: json.keys.map(readKey), values: json.values.map(read) }
      : undefined;
}

function scalarParser(type: DataType, format: string | undefined): Parser {
  switch (type.kind) {
    case 'boolean':
      return (json) => BOOLEANS.get(textOf(json));
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return integerParser(INTEGER_BITS[type.kind]);
    case 'float':
    case 'double':
      return (json) => {
        const value = typeof json === 'number' ? json : parseDouble(textOf(json));
        return value !== undefined && type.kind === 'float' ? Math.fround(value) : value;
      };
    case 'decimal':
      return (json) => exactDecimal(textOf(json), type);
    case 'string':
      return textOf;
    case 'binary':
      return (json) => (typeof json === 'string' ? Buffer.from(json, 'base64') : undefined);
    case 'timestamp':
    case 'timestamp_ntz':
      return instantParser(format);
    case 'date': {
      const parse = instantParser(format);
      return (json) => {
        const instant = parse(json);
        return instant === undefined
          ? undefined
          : Number(divideFloored(instant, toExact(MICROSECONDS_PER_DAY)));
      };
    }
    default:
      return () => undefined;
  }
}

/** Makes the function that reads one field, whose name is its dotted path. */
export function documentReader(field: Field, formats: Formats): (json: Json) => Value {
  const { name, type } = field;
  const parse = nestedParser(type, name, formats) ?? scalarParser(type, formats.get(name));
  const isJsonText = type.kind === 'string' && formats.get(name) === JSON_TEXT;
  return (json) => {
    // Elasticsearch takes an empty string in a number's field for no value.
    if (json === null || (json === '' && isNumeric(type))) return null;
    if (isJsonArray(json) && type.kind !== 'array' && !isJsonText) {
      if (json.length === 0) return null;
      throw unreadableValue(
        field,
        printJson(json),
        'Name the field in `es.read.field.as.array.include`.',
      );
    }
    const value = parse(json);
    if (value !== undefined) return value;
    throw unreadableValue(
      field,
      printJson(json),
      'Declare a schema that gives it another type, such as STRING.',
    );
  };
}
