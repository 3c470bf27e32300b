/** Rows as documents, with every digit that they have. */
import type { DataType, Exact, ListValue, MapValue, Value } from '@firesteel/columnar';
import {
  formatDate,
  formatDecimal,
  formatDouble,
  formatFloat,
  formatTimestamp,
} from '@firesteel/functions';

type Encoder = (value: Value) => string;

function objectText(
  keys: readonly string[],
  texts: readonly string[],
  keepsNulls: boolean,
): string {
  const members = keys.flatMap((key, index) =>
    keepsNulls || texts[index] !== 'null' ? [`${key}:${texts[index]}`] : [],
  );
  return `{${members.join()}}`;
}

function encoderOf(type: DataType, keepsNulls: boolean): (value: never) => string {
  switch (type.kind) {
    case 'string':
      return JSON.stringify;
    case 'float':
    case 'double':
      // As a string, NaN is the server's to reject, and spoils no other document.
      return (value: number) =>
        !Number.isFinite(value)
          ? `"${value}"`
          : type.kind === 'float'
            ? formatFloat(value)
            : formatDouble(value);
    case 'decimal':
      return (value: Exact) => formatDecimal(value, type.scale);
    case 'binary':
      return (bytes: Uint8Array) => `"${Buffer.from(bytes).toString('base64')}"`;
    case 'date':
      return (days: number) => `"${formatDate(days)}"`;
    case 'timestamp':
    case 'timestamp_ntz':
      return (instant: Exact) => `"${formatTimestamp(instant, 'UTC').replace(' ', 'T')}Z"`;
    case 'array': {
      const encode = jsonEncoder(type.element, keepsNulls);
      return (elements: ListValue) => `[${elements.map(encode).join()}]`;
    }
    case 'map': {
      const encode = jsonEncoder(type.value, keepsNulls);
      return ({ keys, values }: MapValue) =>
        objectText(
          keys.map((key) => JSON.stringify(key)),
          values.map(encode),
          true,
        );
    }
    case 'struct': {
      const keys = type.fields.map(({ name }) => JSON.stringify(name));
      const encoders = type.fields.map((field) => jsonEncoder(field.type, keepsNulls));
      return (values: ListValue) =>
        objectText(
          keys,
          values.map((value, index) => encoders[index](value)),
          keepsNulls,
        );
    }
    default:
      return String;
  }
}

/** Unless `keepsNulls`, a struct's fields that are null are left out. */
export function jsonEncoder(type: DataType, keepsNulls: boolean): Encoder {
  const encode = encoderOf(type, keepsNulls);
  return (value) => (value === null ? 'null' : encode(value as never));
}
