/** The exact row type after the steps that combine, reshape, clean or sum up rows. */
import type { Column } from '../column/column';
import type { NameOf, Resolve, TypeOfColumn, ValueOf } from './expressions';
import type { Flat, Hidden, KnownKeys, Numeric, Row } from './rows';
import type { Dropped, IsUnion, Selected, Visible } from './steps';

export type Nullable<X> = { [K in keyof X]: X[K] | null };

type AnyValue<X> = Visible<X>[keyof Visible<X>];

/** The value of a row that has one column. */
export type OnlyValue<X> = [keyof X] extends [never] ? unknown : AnyValue<X>;

/** The common type of two columns. Text that meets a number becomes one, of any kind. */
type Common<A, B> = string extends A | B
  ? A | B | ([Extract<A | B, Numeric>] extends [never] ? never : Numeric)
  : A | B;

type HasSameNames<A, B> = [keyof Visible<A>, keyof Visible<B>] extends [
  keyof Visible<B>,
  keyof Visible<A>,
]
  ? true
  : false;

/** The compiler does not know the order of columns. It takes the same names to be in the same order. */
type Counterpart<A, B, K> = HasSameNames<A, B> extends true ? B[K & keyof B] : AnyValue<B>;

export type Unioned<A, B> = {
  [K in keyof Visible<A>]: Common<Visible<A>[K], Counterpart<A, B, K>>;
};

/** Every row is one of `A`'s, though in the common types. */
export type Intersected<A, B> = {
  [K in keyof Visible<A>]: Common<
    Visible<A>[K],
    unknown extends Counterpart<A, B, K> ? unknown : Exclude<Counterpart<A, B, K>, null>
  >;
};

type CellOrNull<X, K> = K extends keyof X ? X[K] : null;

export type UnionedByName<A, B> = (string extends keyof A | keyof B ? Row : unknown) & {
  [K in KnownKeys<Visible<A>> | KnownKeys<Visible<B>>]: Common<CellOrNull<A, K>, CellOrNull<B, K>>;
};

export type NumericKeys<X> = KnownKeys<{
  [K in keyof Visible<X> as NonNullable<Visible<X>[K]> extends Numeric ? K : never]: 0;
}>;

/** The names of a pivot's columns, or `string` if the compiler cannot tell them. */
export type PivotNames<Values extends readonly unknown[]> = number extends Values['length']
  ? string
  : Values[number] extends infer Value
    ? Value extends string | boolean | null
      ? `${Value}`
      : Value extends number
        ? number extends Value
          ? string
          : `${Value}`
        : NameOf<Value>
    : never;

type PivotCells<Names extends string, C, X> = C extends Column
  ? string extends NameOf<C>
    ? Row
    : { [K in `${Names}_${NameOf<C>}`]: Resolve<ValueOf<C>, X> | null }
  : Row;

type EachPivoted<Names extends string, Columns, X> = Columns extends readonly [
  infer First,
  ...infer Rest,
]
  ? PivotCells<Names, First, X> & EachPivoted<Names, Rest, X>
  : Columns extends readonly []
    ? unknown
    : Row;

/** A cell is null where no row has its value. Several aggregates add their names to the value's. */
export type Pivoted<Names, Columns, X> = string extends Names
  ? Row
  : Columns extends readonly [infer Only extends Column]
    ? { [K in Names & string]: Resolve<ValueOf<Only>, X> | null }
    : Flat<EachPivoted<Names & string, Columns, X>>;

type Listed<Items> = Items extends readonly unknown[] ? Items : [Items];

type Melted<X, Ids, Values> = Values extends null
  ? AnyValue<Dropped<X, NameOf<Listed<Ids>[number]>>>
  : Resolve<ValueOf<Listed<Values>[number]>, X>;

export type Unpivoted<X, Ids, Values, Name extends string, Value extends string> = string extends
  Name | Value
  ? Row
  : Flat<
      Selected<[Listed<Ids>], X> & { [K in Name]: string } & {
        [K in Value]: Melted<X, Ids, Values>;
      }
    >;

/** The keys that a `subset` surely names. With none, they are all. */
type Surely<X, Subset> = [Subset] extends [never]
  ? Exclude<keyof X, Hidden<string>>
  : Subset extends readonly unknown[]
    ? number extends Subset['length']
      ? never
      : { [I in keyof Subset]: OneName<Subset[I]> }[number]
    : true extends IsUnion<Subset>
      ? never
      : OneName<Subset>;

type OneName<Name> = string extends Name ? never : true extends IsUnion<Name> ? never : Name;

type Present<X, Keys> = {
  [K in keyof X]: K extends Keys ? (unknown extends X[K] ? X[K] : Exclude<X[K], null>) : X[K];
};

/** `Rule` is `[how, thresh]`. Only the plain rule says that a column has no null left. */
export type WithoutMissing<X, Rule, Subset> = Rule extends ['any', null]
  ? Present<X, Surely<X, Subset>>
  : X;

export type FillValue = string | Numeric | boolean | Date;

type KindOf<V> = V extends string
  ? string
  : V extends boolean
    ? boolean
    : V extends Numeric
      ? Numeric
      : never;

type KeysOfKind<X, Kind> = {
  [K in keyof X]: X[K] extends null ? never : NonNullable<X[K]> extends Kind ? K : never;
}[keyof X];

export type Filled<X, V, Subset> = V extends FillValue
  ? Present<X, Surely<X, Subset> & KeysOfKind<X, KindOf<V>>>
  : Present<X, KnownKeys<V>>;

/** The keys that a `subset` may name. */
type Possibly<X, Subset> = [Subset] extends [never] ? keyof X : Listed<Subset>[number];

export type Replaced<X, V, Subset> = null extends V
  ? { [K in keyof X]: X[K] | (K extends Possibly<X, Subset> ? null : never) }
  : X;

type SummaryOf<X> = { summary: string } & (unknown extends X[keyof X] ? Row : unknown) & {
    [K in keyof X as NonNullable<X[K]> extends Numeric | string ? K : never]: string | null;
  };

export type Summarized<X, Names> = Flat<
  SummaryOf<Names extends readonly [] ? Visible<X> : Selected<[Names], X>>
>;

export type CrossTable<A extends string, B extends string> = string extends A | B
  ? Row
  : Row & { [K in `${A}_${B}`]: string };

export type FrequentItems<X, Names extends string> = string extends Names
  ? Row
  : { [K in Names as `${K}_freqItems`]: Resolve<TypeOfColumn<K>, X>[] };
