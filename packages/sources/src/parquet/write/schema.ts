/** SQL types as Parquet's, laid out as Spark lays them out. The numbers are those of parquet.thrift. */
import { childTypes, typeName, type DataType, type Field } from '@firesteel/columnar';
import type { ThriftFields, ThriftValue } from '../thrift';

export const PHYSICAL = {
  boolean: 0,
  int32: 1,
  int64: 2,
  float: 4,
  double: 5,
  bytes: 6,
  int128: 7,
};
export type Physical = keyof typeof PHYSICAL;

const [REQUIRED, OPTIONAL, REPEATED] = [{ i32: 0 }, { i32: 1 }, { i32: 2 }];
const CONVERTED = {
  utf8: 0,
  map: 1,
  list: 3,
  decimal: 5,
  date: 6,
  micros: 10,
  int8: 15,
  int16: 16,
};
const LOGICAL = {
  string: 1,
  map: 2,
  list: 3,
  decimal: 5,
  date: 6,
  timestamp: 8,
  integer: 10,
  unknown: 11,
};

export interface Leaf {
  readonly path: readonly string[];
  readonly physical: Physical;
  /** The greatest definition and repetition levels. */
  readonly definition: number;
  readonly repetition: number;
}

export interface FileSchema {
  readonly elements: ThriftValue[];
  /** In the order of their chunks, which is that of a walk through the vectors. */
  readonly leaves: Leaf[];
}

/** As in Spark, intervals are stored as the plain integers that they are. */
function physicalOf(type: DataType): Physical {
  switch (type.kind) {
    case 'boolean':
    case 'float':
    case 'double':
      return type.kind;
    case 'string':
    case 'binary':
      return 'bytes';
    case 'decimal':
      if (type.precision <= 9) return 'int32';
      return type.precision <= 18 ? 'int64' : 'int128';
    case 'bigint':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'dayTime':
      return 'int64';
    default:
      return 'int32';
  }
}

/** Both the older annotation and the newer, since readers know one or the other. */
function annotated(
  converted: number | undefined,
  logical: number,
  details: ThriftFields = {},
): ThriftFields {
  return {
    6: converted === undefined ? undefined : { i32: converted },
    10: { struct: { [logical]: { struct: details } } },
  };
}

function annotationOf(type: DataType): ThriftFields {
  const micros = { struct: { 2: { struct: {} } } };
  switch (type.kind) {
    case 'void':
      return annotated(undefined, LOGICAL.unknown);
    case 'tinyint':
      return annotated(CONVERTED.int8, LOGICAL.integer, { 1: { i8: 8 }, 2: true });
    case 'smallint':
      return annotated(CONVERTED.int16, LOGICAL.integer, { 1: { i8: 16 }, 2: true });
    case 'string':
      return annotated(CONVERTED.utf8, LOGICAL.string);
    case 'date':
      return annotated(CONVERTED.date, LOGICAL.date);
    case 'timestamp':
      return annotated(CONVERTED.micros, LOGICAL.timestamp, { 1: true, 2: micros });
    case 'timestamp_ntz':
      return annotated(undefined, LOGICAL.timestamp, { 1: false, 2: micros });
    case 'decimal': {
      const [scale, precision] = [{ i32: type.scale }, { i32: type.precision }];
      const both = annotated(CONVERTED.decimal, LOGICAL.decimal, { 1: scale, 2: precision });
      return { ...both, 7: scale, 8: precision };
    }
    default:
      return {};
  }
}

type Place = Omit<Leaf, 'physical'>;

function addNode(
  name: string,
  type: DataType,
  above: Place,
  schema: FileSchema,
  isKey = false,
): void {
  const { elements, leaves } = schema;
  const place = {
    ...above,
    path: [...above.path, name],
    definition: above.definition + (isKey ? 0 : 1),
  };
  const common = { 3: isKey ? REQUIRED : OPTIONAL, 4: name };
  if (type.kind === 'struct') {
    elements.push({ struct: { ...common, 5: { i32: type.fields.length } } });
    for (const field of type.fields) addNode(field.name, field.type, place, schema);
  } else if (type.kind === 'array' || type.kind === 'map') {
    const isMap = type.kind === 'map';
    const [group, ...names] = isMap ? ['key_value', 'key', 'value'] : ['list', 'element'];
    const annotation = isMap
      ? annotated(CONVERTED.map, LOGICAL.map)
      : annotated(CONVERTED.list, LOGICAL.list);
    elements.push({ struct: { ...common, 5: { i32: 1 }, ...annotation } });
    elements.push({ struct: { 3: REPEATED, 4: group, 5: { i32: names.length } } });
    const inside = {
      path: [...place.path, group],
      definition: place.definition + 1,
      repetition: place.repetition + 1,
    };
    childTypes(type).forEach((child, i) =>
      addNode(names[i], child, inside, schema, isMap && i === 0),
    );
  } else {
    const physical = physicalOf(type);
    const width = physical === 'int128' ? { i32: 16 } : undefined;
    elements.push({
      struct: { 1: { i32: PHYSICAL[physical] }, 2: width, ...common, ...annotationOf(type) },
    });
    leaves.push({ ...place, physical });
  }
}

export function fileSchemaOf(fields: readonly Field[]): FileSchema {
  const root = { struct: { 4: 'spark_schema', 5: { i32: fields.length } } };
  const schema = { elements: [root], leaves: [] };
  for (const { name, type } of fields)
    addNode(name, type, { path: [], definition: 0, repetition: 0 }, schema);
  return schema;
}

function hasInterval(type: DataType): boolean {
  return type.kind === 'yearMonth' || type.kind === 'dayTime' || childTypes(type).some(hasInterval);
}

/** Spark takes the types from this key if it is there. Only intervals cannot do without it. */
export function sparkMetadataOf(fields: readonly Field[]): ThriftValue[] | undefined {
  if (!fields.some(({ type }) => hasInterval(type))) return undefined;
  const schema = JSON.stringify(sparkJson({ kind: 'struct', fields }));
  return [{ struct: { 1: 'org.apache.spark.sql.parquet.row.metadata', 2: schema } }];
}

const SPARK_NAMES = new Map([
  ['tinyint', 'byte'],
  ['smallint', 'short'],
  ['int', 'integer'],
  ['bigint', 'long'],
]);

function sparkJson(type: DataType): unknown {
  const [first, second] = type.kind === 'struct' ? [] : childTypes(type).map(sparkJson);
  if (type.kind === 'array') return { type: 'array', elementType: first, containsNull: true };
  if (type.kind === 'map')
    return { type: 'map', keyType: first, valueType: second, valueContainsNull: true };
  if (type.kind !== 'struct') return SPARK_NAMES.get(type.kind) ?? typeName(type);
  const fields = type.fields.map(({ name, type: own }) => ({
    name,
    type: sparkJson(own),
    nullable: true,
    metadata: {},
  }));
  return { type: 'struct', fields };
}
