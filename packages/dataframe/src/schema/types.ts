/** Schemas as users see them: PySpark's classes over the engine's plain types. */
import * as sql from '@firesteel/columnar';
import { expectBoolean, expectString, wrongArgument } from '../arguments';
import { parser } from '../parser';
import type { RowFromDdl } from '../typing/ddl';
import type { Row } from '../typing/rows';
import type { RowOfFields, ValueOfType, WithField } from '../typing/schema';
import { atomicTypeOf } from './atomic';
import { DataType } from './data-type';
import { ddlOfField } from './ddl';
import { invalidJsonType, type FieldJson, type TypeJson } from './json';
import { treeLines } from './tree';

export { DataType };

function expectType(name: string, value: unknown): DataType {
  if (value instanceof DataType) return value;
  throw wrongArgument('NOT_DATATYPE', name, 'a type, such as new StringType()', value);
}

/** ARRAY. */
export class ArrayType<Element extends DataType = DataType> extends DataType<
  (Element['~value'] | null)[]
> {
  constructor(
    /** The type of the elements. */
    readonly elementType: Element,
    /** Whether an element can be null. */
    readonly containsNull = true,
  ) {
    super();
    expectType('elementType', elementType);
    expectBoolean('containsNull', containsNull);
  }

  /** @internal */
  get sqlType(): sql.DataType {
    return { ...sql.arrayType(this.elementType.sqlType), containsNull: this.containsNull };
  }
}

/** MAP. */
export class MapType<
  Key extends DataType = DataType,
  Value extends DataType = DataType,
> extends DataType<Map<Key['~value'], Value['~value'] | null>> {
  constructor(
    /** The type of the keys, which are never null. */
    readonly keyType: Key,
    /** The type of the values. */
    readonly valueType: Value,
    /** Whether a value can be null. */
    readonly valueContainsNull = true,
  ) {
    super();
    expectType('keyType', keyType);
    expectType('valueType', valueType);
    expectBoolean('valueContainsNull', valueContainsNull);
  }

  /** @internal */
  get sqlType(): sql.DataType {
    const { keyType, valueType, valueContainsNull } = this;
    return { ...sql.mapType(keyType.sqlType, valueType.sqlType), valueContainsNull };
  }
}

/** A column of a schema, or a field of a struct. */
export class StructField<
  const Name extends string = string,
  Type extends DataType = DataType,
  const Nullable extends boolean = boolean,
> {
  /** The column's or field's name. */
  readonly name: Name;
  /** The type of its values. */
  readonly dataType: Type;
  /** Whether a value can be null. */
  readonly nullable: Nullable;
  /** The user's own notes. They are in the schema's JSON, but a DataFrame does not keep them. */
  declare readonly metadata?: Readonly<Record<string, unknown>>;

  constructor(
    name: Name,
    dataType: Type,
    nullable?: Nullable,
    metadata?: Readonly<Record<string, unknown>>,
  ) {
    this.name = expectString('name', name) as Name;
    this.dataType = expectType('dataType', dataType) as Type;
    this.nullable = expectBoolean('nullable', nullable ?? true) as Nullable;
    if (metadata && Object.keys(metadata).length > 0) this.metadata = { ...metadata };
  }
}

/** A schema, or the type of a struct. `X` is the exact type of its rows. */
export interface StructType<out X = Row> extends DataType<X> {
  /** The fields, in order. */
  readonly fields: readonly StructField[];
  /** The same as `fieldNames()`. */
  readonly names: string[];
  /** The fields' names, in order. */
  fieldNames(): string[];
  /** Adds a field to this very schema, and returns the schema. */
  add<Self extends DataType, Field extends StructField>(
    this: Self,
    field: Field,
  ): StructType<WithField<Self['~value'], RowOfFields<[Field]>>>;
  add<
    Self extends DataType,
    const Name extends string,
    const Type extends DataType | string,
    const Nullable extends boolean = true,
  >(
    this: Self,
    name: Name,
    dataType: Type,
    nullable?: Nullable,
    metadata?: Readonly<Record<string, unknown>>,
  ): StructType<
    WithField<
      Self['~value'],
      RowOfFields<[StructField<Name, DataType<ValueOfType<Type>>, Nullable>]>
    >
  >;
  /** The text that `printSchema` prints, down to `maxDepth` levels. */
  treeString(maxDepth?: number): string;
  /** The fields as DDL, such as `id BIGINT NOT NULL,name STRING`. */
  toDDL(): string;
  [Symbol.iterator](): Iterator<StructField>;
}

/** The ways to make a `StructType`. */
export interface StructTypeConstructor {
  new <const Fields extends readonly StructField[] = []>(
    fields?: Fields,
  ): StructType<RowOfFields<Fields>>;
  readonly prototype: StructType;
  /** Reads `'id BIGINT NOT NULL, name STRING'`. */
  fromDDL<const Text extends string>(ddl: Text): StructType<RowFromDdl<Text>>;
  /** Reads what `jsonValue` gives, or the same from Spark. */
  fromJson(json: object): StructType;
}

function expectField(field: StructField): StructField {
  if (field?.dataType instanceof DataType) return field;
  throw wrongArgument('NOT_STRUCT_FIELD', 'field', 'a StructField', field);
}

/** A class cannot work its row type out from its constructor's argument, so interfaces state it. */
export const StructType = class StructType extends DataType<Row> {
  readonly fields: StructField[];

  constructor(fields: readonly StructField[] = []) {
    super();
    if (!Array.isArray(fields)) throw wrongArgument('NOT_LIST', 'fields', 'an array', fields);
    this.fields = fields.map(expectField);
  }

  static fromDDL(ddl: string): DataType {
    return dataTypeOf(parser().parseSchema(expectString('ddl', ddl)));
  }

  static fromJson(json: object): DataType {
    const type = typeFromJson(json as TypeJson);
    if (type instanceof StructType) return type;
    throw invalidJsonType(json);
  }

  get sqlType(): sql.StructType {
    return sql.structType(
      this.fields.map((each) => sql.field(each.name, each.dataType.sqlType, each.nullable)),
    );
  }

  get names(): string[] {
    return this.fieldNames();
  }

  fieldNames(): string[] {
    return this.fields.map((field) => field.name);
  }

  add(field: StructField | string, type?: unknown, nullable?: boolean, metadata?: Row): this {
    if (typeof field !== 'string') this.fields.push(expectField(field));
    else {
      const dataType = type instanceof DataType ? type : dataTypeOf(sqlTypeOf('dataType', type));
      this.fields.push(new StructField(field, dataType, nullable, metadata));
    }
    return this;
  }

  override jsonValue(): TypeJson {
    const fields = this.fields.map(({ name, dataType, nullable, metadata }): FieldJson => {
      return { metadata: { ...metadata }, name, nullable, type: dataType.jsonValue() };
    });
    return { fields, type: 'struct' };
  }

  treeString(maxDepth = Infinity): string {
    return ['root', ...treeLines(this.sqlType, maxDepth > 0 ? maxDepth : Infinity), ''].join('\n');
  }

  toDDL(): string {
    return this.sqlType.fields.map((field) => ddlOfField(field, ' ')).join(',');
  }

  [Symbol.iterator](): Iterator<StructField> {
    return this.fields.values();
  }
} as unknown as StructTypeConstructor;

function typeFromJson(json: TypeJson): DataType {
  if (typeof json === 'string') return dataTypeOf(parser().parseDataType(json));
  if (json?.type === 'array')
    return new ArrayType(typeFromJson(json.elementType), json.containsNull);
  if (json?.type === 'map') {
    const [key, value] = [json.keyType, json.valueType].map(typeFromJson);
    return new MapType(key, value, json.valueContainsNull);
  }
  if (json?.type !== 'struct' || !Array.isArray(json.fields)) throw invalidJsonType(json);
  return new StructType(
    json.fields.map((field) => {
      return new StructField(
        field?.name,
        typeFromJson(field?.type),
        field.nullable,
        field.metadata,
      );
    }),
  );
}

/** The engine's type as users see it. */
function dataTypeOf(type: sql.DataType): DataType {
  if (type.kind === 'array') return new ArrayType(dataTypeOf(type.element), type.containsNull);
  if (type.kind === 'map') {
    return new MapType(dataTypeOf(type.key), dataTypeOf(type.value), type.valueContainsNull);
  }
  return type.kind === 'struct' ? schemaOfFields(type.fields) : atomicTypeOf(type);
}

export function schemaOfFields(fields: readonly sql.Field[]): StructType {
  return new StructType(
    fields.map(({ name, type, nullable }) => new StructField(name, dataTypeOf(type), nullable)),
  );
}

/** The engine's type for an argument that is a `DataType`, or the DDL of a type or of fields. */
export function sqlTypeOf(name: string, type: unknown): sql.DataType {
  if (type instanceof DataType) return type.sqlType;
  if (typeof type === 'string') return parser().parseTypeOrSchema(type);
  throw wrongArgument('NOT_DATATYPE_OR_STR', name, "a type, or its DDL such as 'ARRAY<INT>'", type);
}

/** The columns of an argument that is a `StructType`, or DDL. */
export function fieldsOfSchema(name: string, schema: unknown): readonly sql.Field[] {
  if (typeof schema === 'string') return parser().parseSchema(schema).fields;
  if (schema instanceof DataType && schema.sqlType.kind === 'struct') return schema.sqlType.fields;
  throw wrongArgument('NOT_STRUCT', name, "a StructType, or DDL such as 'id INT'", schema);
}
