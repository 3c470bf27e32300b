/** The exact row type that `createDataFrame` gives to rows of type `T`. */
import type { DataType } from '../schema/types';
import type { Decimal } from '../values/decimal';
import type { RowFromDdl } from './ddl';
import type { Atom, Exact, ExactRow, Row } from './rows';
import type { RowOfSchema } from './schema';

/** A DDL string, a schema from another DataFrame, or only the columns' names. */
export type SchemaArgument = string | DataType | readonly string[] | null;

type Ordinals = ['_1', '_2', '_3', '_4', '_5', '_6', '_7', '_8', '_9', '_10', '_11', '_12'];

/** An array of unknown length may be too short for any name. */
type CellAt<Tuple, I> = Tuple extends readonly unknown[]
  ? I extends keyof Tuple
    ? Exact<Tuple[I]>
    : Exact<Tuple[number]>
  : null;

type Indexes<List> = Extract<keyof List, `${number}`>;

type TupleRow<Tuple, Names, Places = Indexes<Names>> = {
  [I in Places & keyof Names as Names[I] & string]: CellAt<Tuple, I>;
} & {};

type KeysOfAny<T> = T extends unknown ? keyof T : never;

/** Rows of several shapes have all their keys, each null where a row lacks it. */
type Merged<T> = ExactRow<{
  [K in KeysOfAny<NonNullable<T>>]: T extends unknown ? (K extends keyof T ? T[K] : null) : never;
}>;

type Bare = string | number | bigint | boolean | Decimal | Atom | ReadonlyMap<unknown, unknown>;

type Unnamed<T, Some = NonNullable<T>> = [Some] extends [Bare]
  ? { value: Exact<T> }
  : [Some] extends [readonly unknown[]]
    ? number extends Some['length']
      ? Row
      : [Indexes<Some>] extends [Indexes<Ordinals>]
        ? TupleRow<T, Ordinals, Indexes<Some>>
        : Row
    : Merged<T>;

type WithNames<
  T,
  Names extends readonly string[],
  Some = NonNullable<T>,
> = number extends Names['length']
  ? Row
  : [Some] extends [Bare]
    ? { [K in Names[number]]: Exact<T> }
    : [Some] extends [readonly unknown[]]
      ? TupleRow<T, Names>
      : { [K in Names[number]]: unknown };

/** `null` is tested first: without `strictNullChecks`, as in a notebook, it extends `string` too. */
export type RowOfData<T, Schema> = Schema extends null
  ? unknown extends T
    ? Row
    : Unnamed<T>
  : Schema extends string
    ? RowFromDdl<Schema>
    : Schema extends readonly string[]
      ? WithNames<T, Schema>
      : RowOfSchema<Schema>;
