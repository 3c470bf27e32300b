/** Types in the JSON form that Spark reads and writes. */
import { SparkError } from '@firesteel/base';
import { typeName, type DataType } from '@firesteel/columnar';

/** A type in Spark's JSON form. */
export type TypeJson =
  | string
  | { type: 'array'; elementType: TypeJson; containsNull: boolean }
  | { type: 'map'; keyType: TypeJson; valueType: TypeJson; valueContainsNull: boolean }
  | { type: 'struct'; fields: FieldJson[] };

/** A field in Spark's JSON form. */
export interface FieldJson {
  name: string;
  type: TypeJson;
  nullable: boolean;
  metadata: Record<string, unknown>;
}

const LONG_NAMES = new Map([
  ['tinyint', 'byte'],
  ['smallint', 'short'],
  ['int', 'integer'],
  ['bigint', 'long'],
]);

/** The name that `printSchema` and JSON give a type, without its parts. */
export function sparkName(type: DataType): string {
  if (type.kind === 'array' || type.kind === 'map' || type.kind === 'struct') return type.kind;
  return LONG_NAMES.get(type.kind) ?? typeName(type);
}

/** Keys are in alphabetical order, as PySpark writes them. */
export function jsonOfType(type: DataType): TypeJson {
  switch (type.kind) {
    case 'array': {
      const { containsNull = true, element } = type;
      return { containsNull, elementType: jsonOfType(element), type: 'array' };
    }
    case 'map': {
      const { key, value, valueContainsNull = true } = type;
      return {
        keyType: jsonOfType(key),
        type: 'map',
        valueContainsNull,
        valueType: jsonOfType(value),
      };
    }
    case 'struct': {
      const fields = type.fields.map(({ name, nullable, type: inner }) => {
        return { metadata: {}, name, nullable, type: jsonOfType(inner) };
      });
      return { fields, type: 'struct' };
    }
    default:
      return sparkName(type);
  }
}

export function invalidJsonType(part: unknown): SparkError {
  const reason = `${JSON.stringify(part)} is not a schema, or a part of one, in Spark's JSON form.`;
  return new SparkError('INVALID_JSON_DATA_TYPE', reason);
}
