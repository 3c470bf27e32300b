/** An index's mapping as columns, and columns as a new index's mapping. */
import { SparkError } from '@firesteel/base';
import * as sql from '@firesteel/columnar';
import { sqlName, unsupportedColumn } from '../connectors/columns';
import { JSON_TEXT } from './documents';

export interface Property {
  readonly type?: string;
  readonly properties?: Readonly<Record<string, Property>>;
  readonly format?: string;
  readonly index?: boolean;
  readonly ignore_above?: number;
  readonly fields?: Readonly<Record<string, Property>>;
}

export interface Mapping extends Property {
  readonly _source?: { readonly enabled?: boolean };
  /** A mapping cannot tell an array from its elements, so the indexes that we create keep their DDL. */
  readonly _meta?: { readonly firesteel?: { readonly version: number; readonly schema: string } };
}

/** Others, such as `geo_point` and `flattened`, are read as their JSON. */
const TYPES = new Map<string, sql.DataType>([
  ['boolean', sql.BOOLEAN],
  ['byte', sql.TINYINT],
  ['short', sql.SMALLINT],
  ['integer', sql.INT],
  ['long', sql.BIGINT],
  ['unsigned_long', sql.decimalType(20, 0)],
  ['float', sql.FLOAT],
  ['half_float', sql.FLOAT],
  ['double', sql.DOUBLE],
  ['scaled_float', sql.DOUBLE],
  ['binary', sql.BINARY],
  ['date', sql.TIMESTAMP],
  ['date_nanos', sql.TIMESTAMP],
  ['dense_vector', sql.arrayType(sql.FLOAT)],
]);

/** Which fields to read, and how many levels of arrays each is. Both go by dotted paths. */
export interface FieldChoice {
  keeps(path: string): boolean;
  arrayDepth(path: string): number;
}

function typeOf(property: Property, path: string, choice: FieldChoice): sql.DataType {
  const fields = fieldsOfMapping(property, choice, `${path}.`);
  let type =
    fields.length > 0 ? sql.structType(fields) : (TYPES.get(property.type ?? '') ?? sql.STRING);
  const depth = Math.max(
    choice.arrayDepth(path) - (type.kind === 'array' ? 1 : 0),
    property.type === 'nested' ? 1 : 0,
  );
  for (let level = 0; level < depth; level++) type = sql.arrayType(type);
  return type;
}

export function fieldsOfMapping(
  { properties = {} }: Property,
  choice: FieldChoice,
  prefix = '',
): sql.Field[] {
  return Object.entries(properties)
    .filter(([name, { type }]) => type !== 'alias' && choice.keeps(prefix + name))
    .map(([name, property]) => sql.field(name, typeOf(property, prefix + name, choice)));
}

/** The columns of several indexes together. */
export function mergeFields(
  first: readonly sql.Field[],
  second: readonly sql.Field[],
): sql.Field[] {
  const merged = new Map(first.map((field) => [field.name, field]));
  for (const { name, type } of second) {
    const known = merged.get(name)?.type;
    merged.set(name, sql.field(name, known ? mergeTypes(name, known, type) : type));
  }
  return [...merged.values()];
}

function mergeTypes(name: string, a: sql.DataType, b: sql.DataType): sql.DataType {
  if (sql.sameType(a, b)) return a;
  if (a.kind === 'struct' && b.kind === 'struct')
    return sql.structType(mergeFields(a.fields, b.fields));
  if (a.kind === 'array' && b.kind === 'array')
    return sql.arrayType(mergeTypes(name, a.element, b.element));
  if (sql.isIntegral(a) && sql.isIntegral(b)) return sql.BIGINT;
  if (sql.isFloating(a) && sql.isFloating(b)) return sql.DOUBLE;
  const reason = `\`${name}\` is ${sqlName(a)} in one index and ${sqlName(b)} in another. Declare a schema.`;
  throw new SparkError('CANNOT_MERGE_SCHEMAS', reason);
}

/** The property at a dotted path. */
export function propertyAt(mapping: Property, path: string): Property | undefined {
  return path.split('.').reduce<Property | undefined>((parent, name) => {
    return Object.hasOwn(parent?.properties ?? {}, name) ? parent!.properties![name] : undefined;
  }, mapping);
}

/** How each field below this one is written, where its type does not tell. */
export function formatsOf(
  { properties = {} }: Property,
  prefix = '',
): [path: string, format: string][] {
  return Object.entries(properties).flatMap(([name, property]): [string, string][] => {
    const { type = 'object', format } = property;
    if (property.properties) return formatsOf(property, `${prefix}${name}.`);
    if (format) return [[prefix + name, format]];
    return TYPES.has(type) || /text|keyword|^(ip|wildcard|version)$/.test(type)
      ? []
      : [[prefix + name, JSON_TEXT]];
  });
}

/** What Elasticsearch itself would make of a string. */
const TEXT: Property = {
  type: 'text',
  fields: { keyword: { type: 'keyword', ignore_above: 256 } },
};

function propertyFor(type: sql.DataType, column: sql.Field): Property {
  switch (type.kind) {
    case 'string':
      return TEXT;
    case 'decimal':
      return { type: 'double' };
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return { type: 'date' };
    case 'array':
      return propertyFor(type.element, column);
    case 'struct':
      return {
        properties: Object.fromEntries(
          type.fields.map((each) => [each.name, propertyFor(each.type, column)]),
        ),
      };
    case 'map':
      // Its keys become fields as they come. This call is only to refuse what cannot be stored.
      propertyFor(type.value, column);
      if (type.key.kind === 'string') return { type: 'object' };
  }
  const found = [...TYPES].find(([, ours]) => ours.kind === type.kind);
  if (!found) throw unsupportedColumn(column, 'Elasticsearch');
  return { type: found[0] };
}

function ddlOf(type: sql.DataType): string {
  if (type.kind === 'array') return `array<${ddlOf(type.element)}>`;
  if (type.kind === 'map') return `map<string,${ddlOf(type.value)}>`;
  return type.kind === 'struct' ? `struct<${columnsDdl(type.fields)}>` : sql.typeName(type);
}

function columnsDdl(fields: readonly sql.Field[]): string {
  return fields
    .map(({ name, type }) => `\`${name.replaceAll('`', '``')}\` ${ddlOf(type)}`)
    .join(',');
}

const META_VERSION = 1;

export function mappingFor(fields: readonly sql.Field[]): Mapping {
  const properties = Object.fromEntries(
    fields.map((field) => [field.name, propertyFor(field.type, field)]),
  );
  return {
    properties,
    _meta: { firesteel: { version: META_VERSION, schema: columnsDdl(fields) } },
  };
}

/** The DDL of the DataFrame that the index was created for, if it was. */
export function keptSchema({ _meta: meta }: Mapping): string | undefined {
  return meta?.firesteel?.version === META_VERSION ? meta.firesteel.schema : undefined;
}
