/** Reads the JSON form of a schema, which Spark's `schema.json()` writes. */
import { SparkError } from '@firesteel/base';
import { arrayType, field, mapType, structType, type DataType } from '@firesteel/columnar';
import { quoted } from '../../binding/errors';
import { firstJsonValue } from './parser';
import { isJsonArray, JsonObject, type Json } from './tree';

function member(json: Json | undefined, key: string): Json | undefined {
  return json instanceof JsonObject ? json.values[json.keys.indexOf(key)] : undefined;
}

/** `parseName` reads the names of types that have no parts, such as `decimal(8,2)`. */
export function typeFromJson(text: string, parseName: (name: string) => DataType): DataType {
  const fail = (): never => {
    throw new SparkError('INVALID_SCHEMA.PARSE_ERROR', `${quoted(text)} is not a schema in JSON.`);
  };
  const typeOf = (json: Json | undefined): DataType => {
    if (typeof json === 'string') return parseName(json);
    const [kind, fields] = [member(json, 'type'), member(json, 'fields')];
    if (kind === 'array') return arrayType(typeOf(member(json, 'elementType')));
    if (kind === 'map') {
      return mapType(typeOf(member(json, 'keyType')), typeOf(member(json, 'valueType')));
    }
    if (kind !== 'struct' || !isJsonArray(fields)) return fail();
    return structType(
      fields.map((each) => {
        const name = member(each, 'name');
        return field(typeof name === 'string' ? name : fail(), typeOf(member(each, 'type')));
      }),
    );
  };
  return typeOf(firstJsonValue(text));
}
