/** SQL values as JSON text. */
import {
  childTypes,
  compareStrings,
  isIntegral,
  type DataType,
  type Exact,
  type ListValue,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { literalSql, textFormatter } from '../../casts/to-text';
import { isDatetime } from '../../coercion/common-type';
import type { Environment } from '../../definition';
import { asBuffer } from '../../strings/bytes';
import type { Options } from '../options';
import { temporalFormatter } from '../temporal';
import { JsonNumber, JsonObject, printJson, type Json } from './tree';

export const JSON_WRITE_OPTIONS = ['ignoreNullFields', 'pretty', 'sortKeys'];

type Encoder = (value: Value) => Json;

export function jsonFormatter(
  type: DataType,
  options: Options,
  environment: Environment,
): (value: Value) => string {
  const encode = encoder(type, options, environment);
  const pretty = options.boolean('pretty');
  return (value) => printJson(encode(value), pretty);
}

function encoder(type: DataType, options: Options, environment: Environment): Encoder {
  const encode = (nestedEncoder(type, options, environment) ??
    scalarEncoder(type, options, environment)) as Encoder;
  return (value) => (value === null ? null : encode(value));
}

function nestedEncoder(
  type: DataType,
  options: Options,
  environment: Environment,
): ((value: never) => Json) | undefined {
  const inner = childTypes(type).map((child) => encoder(child, options, environment));
  const sorts = options.boolean('sortKeys');
  const inOrder = (keys: readonly string[]): number[] =>
    sorts ? [...keys.keys()].sort((a, b) => compareStrings(keys[a], keys[b])) : [...keys.keys()];
  switch (type.kind) {
    case 'array':
      return (list: ListValue) => list.map(inner[0]);
    case 'map': {
      const keyText = keyFormatter(type.key, environment);
      return ({ keys, values }: MapValue) => {
        const names = keys.map(keyText);
        const order = inOrder(names);
        return new JsonObject(
          order.map((i) => names[i]),
          order.map((i) => inner[1](values[i])),
        );
      };
    }
    case 'struct': {
      const names = type.fields.map(({ name }) => name);
      const order = inOrder(names);
      const skipsNulls = options.boolean('ignoreNullFields') ?? true;
      return (row: ListValue) => {
        const shown = skipsNulls ? order.filter((i) => row[i] !== null) : order;
        return new JsonObject(
          shown.map((i) => names[i]),
          shown.map((i) => inner[i](row[i])),
        );
      };
    }
    default:
      return undefined;
  }
}

/** Keys that are structs or arrays are written as lists of their parts. */
function keyFormatter(type: DataType, environment: Environment): (key: Value) => string {
  if (type.kind !== 'struct' && type.kind !== 'array') {
    const format = textFormatter(type, environment);
    return (key) => (key === null ? 'null' : format(key));
  }
  const parts = childTypes(type).map((child) => keyFormatter(child, environment));
  return (key) =>
    key === null
      ? 'null'
      : `[${(key as ListValue).map((part, i) => parts[i % parts.length](part))}]`;
}

function scalarEncoder(
  type: DataType,
  options: Options,
  environment: Environment,
): (value: never) => Json {
  if (isDatetime(type)) return temporalFormatter(type, options, environment);
  if (isIntegral(type)) {
    return (value: Exact) => (typeof value === 'number' ? value : new JsonNumber(String(value)));
  }
  const format = textFormatter(type, environment);
  switch (type.kind) {
    case 'boolean':
      return (value: boolean) => value;
    case 'float':
    case 'double':
      return (value: number) =>
        Number.isFinite(value) ? new JsonNumber(format(value)) : format(value);
    case 'decimal':
      return (value: Exact) => new JsonNumber(literalSql(type, value, environment));
    case 'binary':
      return (bytes: Uint8Array) => asBuffer(bytes).toString('base64');
    default:
      return format;
  }
}
