/** The exact types that a schema stands for, whether it is DDL text or made of objects. */
import type { DataType } from '../schema/data-type';
import type { StructField } from '../schema/types';
import type { RowFromDdl, TypeFromDdl } from './ddl';
import type { Atom, Flat, Numeric, Row } from './rows';

/** The values of a type, leaving out null. DDL may be a type's, or a list of fields. */
export type ValueOfType<Type> = Type extends DataType
  ? Type['~value']
  : Type extends string
    ? unknown extends TypeFromDdl<Type>
      ? string extends keyof RowFromDdl<Type>
        ? unknown
        : RowFromDdl<Type>
      : TypeFromDdl<Type>
    : unknown;

type Bare = string | boolean | Numeric | Atom | readonly unknown[] | Map<unknown, unknown>;

/** A schema that began empty may have been filled by `add` since, so its rows are open. */
export type RowOfSchema<Schema> = Schema extends string
  ? RowFromDdl<Schema>
  : Schema extends DataType<infer X>
    ? [keyof X] extends [never]
      ? Row
      : [X] extends [Bare]
        ? { value: X | null }
        : X
    : Row;

type FieldValue<Field extends StructField> =
  Field['dataType']['~value'] | (true extends Field['nullable'] ? null : never);

export type RowOfFields<Fields extends readonly StructField[]> = number extends Fields['length']
  ? Row
  : string extends Fields[number]['name']
    ? Row
    : { [Field in Fields[number] as Field['name']]: FieldValue<Field> };

export type WithField<X, Added> = Flat<X & Added>;

/** A value in which every field may be null, as in whatever is parsed from text. */
export type Loosened<T> = T extends string | boolean | Numeric | Atom | null
  ? T
  : T extends Map<infer Key, infer Value>
    ? Map<Key, Loosened<Value>>
    : T extends object
      ? { [K in keyof T]: Loosened<T[K]> | null }
      : T;
