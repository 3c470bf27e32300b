/** The public types of users' own functions. */
import type { Column } from '../column/column';
import type { Frame } from '../frame/dataframe';
import type { DataType } from '../schema/types';
import type { Expects, NeedsOf, Operand, ValueOf } from '../typing/expressions';
import type { Atom, Numeric } from '../typing/rows';
import type { RowOfSchema, ValueOfType } from '../typing/schema';

export interface UdafOptions {
  /** The name in columns' names and in errors. By default, the function's own. */
  readonly name?: string;
  /** All arguments, or the columns named, keep every digit: as a `bigint`, a `Decimal` or a `Timestamp`. */
  readonly exact?: boolean | readonly string[];
}

/** The options of `F.udf` and `spark.udf.register`. */
export interface UdfOptions extends UdafOptions {
  /**
   * How many calls of an async function each task may have under way: 8 unless given. Giving it
   * also marks a function that returns promises without being declared `async`.
   */
  readonly concurrency?: number;
}

/** A type as DDL text, such as `'ARRAY<INT>'`, or as an object. */
export type TypeArgument = string | DataType;

/** The forms in which a value whose exact form is `T` may be handed in. */
type Input<T> = unknown extends T
  ? unknown
  : T extends null
    ? null | undefined
    : T extends Numeric
      ? Numeric
      : T extends string | boolean | Atom
        ? T
        : T extends Map<infer K, infer V>
          ? ReadonlyMap<Input<K>, Input<V>> | Readonly<Record<string, Input<V>>>
          : T extends (infer Element)[]
            ? readonly Input<Element>[]
            : { readonly [K in keyof T]?: Input<T[K]> } | readonly unknown[];

/** What a function of this return type may give. With none, it is STRING, which any scalar becomes. */
export type ResultFor<T> = [T] extends [undefined]
  ? string | number | bigint | boolean | null | undefined
  : Input<ValueOfType<T> | null>;

/** The value of a call. It is null only if the function can give null or `undefined`. */
export type ValueFor<T, Result> =
  | ([T] extends [undefined] ? string : ValueOfType<T>)
  | (null extends Result ? null : undefined extends Result ? null : never);

type KindOfValue = 'numeric value' | 'string' | 'boolean' | 'date or a timestamp';

/** What a column must be, to suit a parameter. Nulls and nested values are not checked. */
type KindOf<Parameter> = [Parameter] extends [never]
  ? never
  : [Parameter] extends [Numeric]
    ? 'numeric value'
    : [Parameter] extends [string]
      ? 'string'
      : [Parameter] extends [boolean]
        ? 'boolean'
        : [Parameter] extends [Date]
          ? 'date or a timestamp'
          : never;

type NeedOfArgument<Given, Kind extends KindOfValue> =
  NeedsOf<Given> | ([Kind] extends [never] ? never : Expects<ValueOf<Given>, Kind>);

type ParameterAt<Args extends unknown[], I> = I extends keyof Args ? Args[I] : Args[number];

type Needs<Columns extends readonly unknown[], Args extends unknown[]> = {
  [I in keyof Columns]: NeedOfArgument<Columns[I], KindOf<NonNullable<ParameterAt<Args, I>>>>;
}[number];

/** A Column, a column's name or a constant for each parameter. */
type Operands<Args extends unknown[]> = { [I in keyof Args]: Operand };

/** What `F.udf` and `F.udaf` give. Call it as you would a built-in function. */
export interface UserDefinedFunction<Args extends unknown[] = unknown[], Value = unknown> {
  <const Columns extends Readonly<Operands<Args>>>(
    ...columns: Columns
  ): Column<Value, string, Needs<Columns, Args>>;
  /** A copy that is called exactly once for each row that reaches it, and is never moved or merged. */
  asNondeterministic(): UserDefinedFunction<Args, Value>;
}

/** What `F.udtf` gives. A call is a DataFrame, which `lateralJoin` takes too. */
export interface UserDefinedTableFunction<Args extends unknown[] = unknown[], X = unknown> {
  (...columns: Operands<Args>): Frame<X>;
}

/** How `F.udaf` sums up the rows of a group. The state may be any value that an RDD can hold. */
export interface Aggregator<State, Args extends unknown[], Result = State> {
  /** A new state for no rows. */
  zero(): State;
  /** The state with one more row. It may change `state`, and return it. */
  reduce(state: State, ...args: Args): State;
  /** The state of both runs of rows together. It may change either. */
  merge(earlier: State, later: State): State;
  /** The result. It must leave the state fit for more rows. By default it is the state itself. */
  finish?(state: State): Result;
}

type RowInput<X> = Input<X> | Input<X[keyof X]>;
type Rows<X> = Iterable<RowInput<X>> | AsyncIterable<RowInput<X>> | null | undefined | void;
type RowSource<Args extends unknown[], X> = (...args: Args) => Rows<X> | PromiseLike<Rows<X>>;

/** A function that gives rows, or as in PySpark a class whose method `eval` does. */
export type TableCode<Args extends unknown[], Schema> =
  RowSource<Args, RowOfSchema<Schema>> | (new () => { eval: RowSource<Args, RowOfSchema<Schema>> });
