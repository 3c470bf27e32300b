/** Working out a type from JSON documents. VOID stands for "nothing seen yet". */
import {
  arrayType,
  BIGINT,
  BOOLEAN,
  compareStrings,
  decimalType,
  DOUBLE,
  field,
  isNumeric,
  MAX_PRECISION,
  sameType,
  STRING,
  structType,
  TIMESTAMP,
  VOID,
  type DataType,
  type Field,
} from '@firesteel/columnar';
import { decimalFor } from '../../coercion/common-type';
import type { Environment } from '../../definition';
import { digitCount, parseScaled } from '../../numbers/decimal';
import { fitsLong } from '../../numbers/exact';
import type { Options } from '../options';
import { temporalParser } from '../temporal';
import { isJsonArray, JsonNumber, JsonObject, type Json } from './tree';

export const JSON_INFERENCE_OPTIONS = [
  'primitivesAsString',
  'prefersDecimal',
  'inferTimestamp',
  'dropFieldIfAllNull',
];

export function jsonTypeFinder(
  options: Options,
  environment: Environment,
): (json: Json) => DataType {
  const allStrings = options.boolean('primitivesAsString');
  const prefersDecimal = options.boolean('prefersDecimal') ?? false;
  const parseTimestamp = options.boolean('inferTimestamp')
    ? temporalParser(TIMESTAMP, options, environment)
    : undefined;

  return function typeOf(json): DataType {
    if (json === null || json === '') return VOID;
    if (isJsonArray(json)) return arrayType(json.map(typeOf).reduce(mergeJsonTypes, VOID));
    if (json instanceof JsonObject) {
      return merged(json.keys.map((key, i) => field(key, typeOf(json.values[i]))));
    }
    if (typeof json === 'string') return parseTimestamp?.(json) === undefined ? STRING : TIMESTAMP;
    if (allStrings) return STRING;
    if (json instanceof JsonNumber) return numberType(json, prefersDecimal);
    return typeof json === 'number' ? BIGINT : BOOLEAN;
  };
}

function numberType(number: JsonNumber, prefersDecimal: boolean): DataType {
  const exact = number.isInteger || prefersDecimal ? parseScaled(number.text) : undefined;
  if (!exact) return DOUBLE;
  if (number.isInteger && fitsLong(exact.unscaled)) return BIGINT;
  const scale = Math.max(exact.scale, 0);
  return decimalOrDouble(Math.max(digitCount(exact.unscaled) - exact.scale, 0), scale);
}

function decimalOrDouble(wholeDigits: number, scale: number): DataType {
  return wholeDigits + scale <= MAX_PRECISION ? decimalType(wholeDigits + scale, scale) : DOUBLE;
}

/** A struct with one field for each name. */
function merged(fields: readonly Field[]): DataType {
  const types = new Map<string, DataType>();
  for (const { name, type } of fields)
    types.set(name, mergeJsonTypes(types.get(name) ?? VOID, type));
  return structType(Array.from(types, ([name, type]) => field(name, type)));
}

/** A type that holds the values of both. Any JSON can be held as its text. */
export function mergeJsonTypes(a: DataType, b: DataType): DataType {
  if (b.kind === 'void' || sameType(a, b)) return a;
  if (a.kind === 'void') return b;
  if (a.kind === 'array' && b.kind === 'array')
    return arrayType(mergeJsonTypes(a.element, b.element));
  if (a.kind === 'struct' && b.kind === 'struct') return merged([...a.fields, ...b.fields]);
  if (!isNumeric(a) || !isNumeric(b)) return STRING;
  if (a.kind === 'double' || b.kind === 'double') return DOUBLE;
  const decimals = [decimalFor(a), decimalFor(b)];
  return decimalOrDouble(
    Math.max(...decimals.map(({ precision, scale }) => precision - scale)),
    Math.max(...decimals.map(({ scale }) => scale)),
  );
}

/**
 * The final type: fields are sorted, what was only ever null is a STRING, and structs with no fields
 * are left out. Undefined if nothing remains.
 */
export function settledJsonType(type: DataType, options: Options): DataType | undefined {
  if (type.kind === 'void') return options.boolean('dropFieldIfAllNull') ? undefined : STRING;
  if (type.kind === 'array') {
    const element = settledJsonType(type.element, options);
    return element && arrayType(element);
  }
  if (type.kind !== 'struct') return type;
  const fields = type.fields.flatMap(({ name, type: own }) => {
    const settled = name === '' ? undefined : settledJsonType(own, options);
    return settled ? [field(name, settled)] : [];
  });
  return fields.length === 0
    ? undefined
    : structType(fields.sort((a, b) => compareStrings(a.name, b.name)));
}
