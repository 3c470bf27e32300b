/** The exact row type after each kind of step. */
import type { NameOf, Pending, Resolve, Spread, ValueOf } from './expressions';
import type { GeneratedRow } from './generators';
import type { Flat, Hidden, KnownKeys, Repeated, Row } from './rows';

export type Visible<X> = { [K in keyof X as K extends Hidden<string> ? never : K]: X[K] };

/** `B`'s columns after `A`'s. A name that is taken already is marked. */
export type Append<A, B> = Flat<
  { [K in keyof A]: K extends Repeated<infer Name> ? A[K] | B[Name & keyof B] : A[K] } & {
    [K in keyof B as K extends KnownKeys<A> ? Exclude<Repeated<K>, KnownKeys<A>> : K]: B[K];
  }
>;

/** Only a generator's columns have names that the compiler knows without an alias. */
type Unnamed<V, X> = [V] extends [Pending<'generated', infer Source, infer Name>]
  ? GeneratedRow<Resolve<Source, X>, Name>
  : [V] extends [Pending<'aliased', Pending<'generated', infer Source, infer Name>, infer Aliases>]
    ? GeneratedRow<Resolve<Source, X>, Name, Aliases>
    : Row;

type Item<C, X> =
  NameOf<C> extends infer Name extends string
    ? string extends Name
      ? Unnamed<ValueOf<C>, X>
      : Name extends '*'
        ? ValueOf<C> extends ValueOf<'*'>
          ? Visible<X>
          : Row
        : IsUnion<Name> extends true
          ? Row
          : { [K in Name]: Resolve<ValueOf<C>, X> }
    : never;

export type IsUnion<T, Whole = T> = T extends unknown
  ? [Whole] extends [T]
    ? false
    : true
  : never;

type Collect<Columns, X, Done> = Columns extends readonly [infer First, ...infer Rest]
  ? Collect<
      Rest,
      X,
      Done &
        (NameOf<First> extends KnownKeys<Done>
          ? { [K in NameOf<First> as Repeated<K>]: Resolve<ValueOf<First>, X> }
          : Item<First, X>)
    >
  : Columns extends readonly []
    ? Done
    : Done & Row;

/** A column whose name the compiler cannot know, such as an unaliased sum of two, opens the row. */
export type Selected<Columns, X> = Flat<Collect<Spread<Columns>, X, unknown>>;

/** As in Spark, names match in any case. */
type Matches<Key, Name extends string> = Key extends string
  ? Lowercase<Key> extends Lowercase<Name> | Repeated<Lowercase<Name>>
    ? true
    : false
  : false;

export type Dropped<X, Name extends string> = string extends Name
  ? Row
  : { [K in keyof X as Matches<K, Name> extends true ? never : K]: X[K] } & {};

export type WithColumn<X, Name extends string, Value> = string extends Name
  ? Row
  : true extends IsUnion<Name>
    ? Row
    : Flat<Dropped<X, Name> & { [K in Name]: Value }>;

/** A Column picks one of those that share its name, and the compiler cannot tell which. */
type WithoutOne<X, Name extends string> = string extends Name
  ? Row
  : {
      [
        K in keyof X as K extends Repeated<Name>
          ? never
          : K extends Name
            ? Repeated<K> extends KnownKeys<X>
              ? K
              : never
            : K
      ]: K extends Name ? X[K] | X[Repeated<K> & keyof X] : X[K];
    } & (Hidden<Name> extends KnownKeys<X> ? Row : unknown);

export type DroppedAll<X, Item> = [Item] extends [string]
  ? Dropped<X, Item>
  : WithoutOne<Dropped<X, Extract<Item, string>>, NameOf<Exclude<Item, string>>>;

export type WithColumns<X, Columns> = string extends keyof Columns
  ? Row
  : Flat<
      Dropped<X, keyof Columns & string> & {
        [K in keyof Columns]: Resolve<
          ValueOf<Columns[K]>,
          X & { [Other in Exclude<keyof Columns, keyof X>]: unknown }
        >;
      }
    >;

/** Renames are made in turn, so the row is open if one takes up where another left off. */
export type RenamedAll<X, Names> = string extends keyof Names | Names[keyof Names]
  ? Row
  : [keyof Names & Names[keyof Names]] extends [never]
    ? { [K in keyof X as K extends keyof Names ? Names[K] & string : K]: X[K] } & {}
    : Row;

export type Renamed<X, From extends string, To extends string> = string extends From | To
  ? Row
  : { [K in keyof X as Matches<K, From> extends true ? To : K]: X[K] } & {};

/** Columns that are named by position. The compiler does not know the order of `X`'s. */
export type Named<Names> = Names extends readonly (infer Name extends string)[]
  ? { [K in Name]: unknown }
  : Row;

type Spellings<Name extends string> = Name | `${Name}outer` | `${Name}_outer`;
export type LeftJoin = Spellings<'left'>;
export type RightJoin = Spellings<'right'>;
export type FullJoin = Spellings<'full'> | 'outer';
export type FilteringJoin = `${'' | 'left' | 'left_'}${'semi' | 'anti'}`;
export type JoinType = 'inner' | 'cross' | LeftJoin | RightJoin | FullJoin | FilteringJoin;

type Side<X, Keys, IsOptional> = {
  [K in keyof X as K extends Keys ? never : K]: X[K] | (true extends IsOptional ? null : never);
};

type Cell<X, K> = K extends keyof X ? X[K] : unknown;

type JoinKeys<L, R, Keys extends string, How> = {
  [K in Keys]: How extends RightJoin
    ? Cell<R, K>
    : How extends FullJoin
      ? Cell<L, K> | Cell<R, K>
      : Cell<L, K>;
} & { [K in Keys as Hidden<K>]: Cell<R, K> | (How extends 'inner' | 'cross' ? never : null) };

/** `Keys` are the names that the join is by, which appear once. An optional side turns nullable. */
export type Joined<L, R, Keys extends string, How> = How extends FilteringJoin
  ? L
  : string extends Keys
    ? Row
    : Append<
        JoinKeys<L, R, Keys, How> & Side<L, Keys, How extends RightJoin | FullJoin ? true : false>,
        Side<R, Keys, How extends LeftJoin | FullJoin ? true : false>
      >;
