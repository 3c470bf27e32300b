/**
 * The types of expressions. `col('a').gt(1)` is made before it meets a DataFrame, so its value's
 * type holds placeholders, and it lists what it needs. A DataFrame's method settles both.
 */
import type { Column } from '../column/column';
import type { Decimal } from '../values/decimal';
import type { Interval } from '../values/interval';
import type { GeneratedValue } from './generators';
import type { Atom, Exact, Flat, Hidden, KnownKeys, Numeric, Repeated } from './rows';

/**
 * A type that depends on the row. It and `Expects` are no interfaces, which the compiler could not
 * write into the declaration of a user's exported Column.
 */
export type Pending<Rule extends string, A, B = never> = {
  readonly pendingRule: Rule;
  readonly operands: [A, B];
};
type AnyPending = Pending<string, unknown, unknown>;

/** The type of the column of this name. */
export type TypeOfColumn<Name extends string> = Pending<'column', Name>;

/** `null` if `V` can be null, and otherwise nothing. */
export type Nulls<V> = unknown extends V
  ? null
  : V extends Pending<'nulls', unknown, unknown>
    ? V
    : V extends AnyPending
      ? Pending<'nulls', V>
      : Extract<V, null>;

type Unquoted<Name> = Name extends `\`${infer Inner}\`` ? Inner : Name;

/** The name that `select('t.a')` gives its column. */
export type LastPart<Name extends string> = Name extends `${string}\`${infer Inner}\``
  ? Inner
  : Name extends `${string}.${infer Rest}`
    ? LastPart<Rest>
    : Name;

type FieldOf<T, Key> = T extends null
  ? null
  : T extends Map<unknown, infer V>
    ? V | null
    : T extends (infer Element)[]
      ? Key extends string
        ? FieldOf<Element, Key>[]
        : Element
      : Key extends keyof T
        ? T[Key]
        : unknown;

type FieldAt<T, Path> = Path extends `${infer Head}.${infer Rest}`
  ? FieldAt<FieldOf<T, Unquoted<Head>>, Rest>
  : FieldOf<T, Unquoted<Path>>;

/** A qualifier may pick any of the columns that share the name. */
type Qualified<X, Name extends string> = Name extends keyof X
  ? X[Name] | X[Extract<KnownKeys<X>, Repeated<Name> | Hidden<Name>> & keyof X]
  : Lookup<X, Name>;

/** `never` if there is no such column. */
type Lookup<X, Name> = string extends Name
  ? unknown
  : Name extends `\`${infer Inner}\``
    ? Inner extends keyof X
      ? X[Inner]
      : Name extends `${string}\`.\`${string}`
        ? unknown
        : never
    : Name extends `${infer Head}.${infer Rest}`
      ? Unquoted<Head> extends KnownKeys<X>
        ? NonNullable<X[Unquoted<Head> & keyof X]> extends string | boolean | Numeric | Atom
          ? Qualified<X, Rest>
          : FieldAt<X[Unquoted<Head> & keyof X], Rest>
        : Qualified<X, Rest>
      : Name extends keyof X
        ? X[Name]
        : never;

type Arithmetic<A, B> = unknown extends A | B
  ? unknown
  : | Extract<A | B, null>
    | ([NonNullable<A | B>] extends [Numeric]
        ? NonNullable<A | B>
        : [NonNullable<A | B>] extends [Date]
          ? Interval
          : Date extends NonNullable<A | B>
            ? Date
            : Interval extends NonNullable<A | B>
              ? Interval
              : Numeric);

/** A quotient or an average: a DOUBLE, unless decimals or intervals went in. */
type Fraction<T> = unknown extends T
  ? unknown
  : T extends null | Interval
    ? T
    : T extends Decimal
      ? Decimal | number
      : number;

/** A sum: whole numbers of any size add up to a BIGINT. */
type Total<T> = T extends number ? number | bigint : T extends string ? number : T;

type Quantile<T> = T extends string ? number : T;

interface Rules<A, B> {
  unmatched: null;
  nulls: unknown extends A ? null : Extract<A, null>;
  arithmetic: Arithmetic<A, B>;
  quotient: Interval extends A ? Fraction<A> | Extract<B, null> : Fraction<A | B>;
  total: Total<A>;
  /** The values that are not null, as an array. */
  collected: (unknown extends A ? unknown : Exclude<A, null>)[];
  element: unknown extends A
    ? unknown
    : A extends (infer Element)[]
      ? Element
      : A extends null
        ? never
        : unknown;
  array: A[];
  map: Map<unknown extends A ? unknown : Exclude<A, null>, B>;
  key: unknown extends A ? unknown : A extends Map<infer Key, unknown> ? Key : never;
  /** An array's element, or a map's value. */
  member: unknown extends A
    ? unknown
    : A extends (infer Member)[] | Map<unknown, infer Member>
      ? Member
      : never;
  generated: GeneratedValue<A, B>;
  /** Several columns, which are no one value. */
  aliased: unknown;
  /** What is neither an array nor bytes is cast to text. */
  joined: unknown extends A ? unknown : A extends unknown[] | Uint8Array | null ? A : string;
  quantile: unknown extends A | B
    ? unknown
    : B extends unknown[]
      ? Exclude<Quantile<A>, null>[]
      : Quantile<A>;
  withFields: unknown extends A ? unknown : A extends null ? null : Flat<Omit<A, keyof B> & B>;
  withoutFields: unknown extends A ? unknown : A extends null ? null : Flat<Omit<A, B & string>>;
  field: unknown extends A ? unknown : FieldOf<A, B>;
  /** The first that is not null. */
  either: unknown extends A | B
    ? unknown
    : null extends A
      ? Exclude<A, null> | B
      : A | Exclude<B, null>;
}

/** Fills in the placeholders of `V` from the row `X`. */
export type Resolve<V, X> =
  V extends Pending<infer Rule, infer A, infer B>
    ? Rule extends keyof Rules<unknown, unknown>
      ? Rules<Resolve<A, X>, Resolve<B, X>>[Rule]
      : Rule extends 'struct'
        ? { -readonly [K in keyof A]: Resolve<A[K], X> }
        : Lookup<X, A>
    : V;

/** The need for a value to be a number, or a condition. A bare string needs a column of that name. */
export type Expects<V, Kind extends keyof Accepted> = {
  readonly value: V;
  readonly kind: Kind;
};

/** Spark casts strings to whatever is needed. */
interface Accepted {
  number: Numeric | string | Interval | null;
  boolean: boolean | string | null;
  /** The rest are for users' functions, whose arguments are not cast. */
  'numeric value': Numeric | null;
  string: string | null;
  'date or a timestamp': Date | null;
}

type Subject<V> = [V] extends [TypeOfColumn<infer Name>] ? `Column '${Name}'` : 'This expression';

/** A sentence for each need that the row `X` does not meet. */
export type Problems<Need, X> = Need extends string
  ? Need extends '*' | `${string}.*`
    ? never
    : [Lookup<X, Need>] extends [never]
      ? `There is no column named '${Need}'`
      : never
  : Need extends Expects<infer V, infer Kind>
    ? unknown extends Resolve<V, X>
      ? never
      : [Resolve<V, X>] extends [Accepted[Kind]]
        ? never
        : `${Subject<V>} is not a ${Kind}`
    : never;

/** Whatever can stand for a constant. */
export type Literal =
  | null
  | boolean
  | number
  | bigint
  | string
  | Decimal
  | Atom
  | readonly unknown[]
  | ReadonlyMap<unknown, unknown>;

/** An operand of a Column's method, where a string is a constant. */
export type Operand = Column | Literal;

/** An argument where a string names a column. */
export type ColumnOrName = Column | string;

type LiteralValue<T> = T extends string
  ? string
  : T extends boolean
    ? boolean
    : T extends number
      ? number | bigint
      : T extends readonly (infer Element)[]
        ? LiteralValue<Element>[]
        : Exact<T>;

export type OperandValue<O> = O extends Column ? O['~types']['value'] : LiteralValue<O>;
export type OperandNeeds<O> = O extends Column ? O['~types']['needs'] : never;

export type ValueOf<C> = C extends string ? TypeOfColumn<C> : OperandValue<C>;
export type NeedsOf<C> = C extends string
  ? C
  : C extends readonly (infer Item)[]
    ? NeedsOf<Item>
    : OperandNeeds<C>;
export type NameOf<C> = C extends string
  ? LastPart<C>
  : C extends Column
    ? C['~types']['name']
    : string;

/**
 * The type of a parameter that takes `C`: `C` itself if the row `X` has what it needs, and otherwise
 * a sentence that the compiler quotes in its error, beside the names for an editor to offer.
 */
export type Checked<C, X, Need = NeedsOf<C>> = [Problems<Need, X>] extends [never]
  ? C
  : | Problems<Need, X>
    | (C extends string
        ? Exclude<KnownKeys<X>, C>
        : [C, Need] extends [readonly string[], string]
          ? readonly (Problems<Need, X> | KnownKeys<X>)[]
          : never);

export type AllChecked<Columns, X> = { [I in keyof Columns]: Checked<Columns[I], X> };

/** As `Checked`, for a condition. A string is SQL text, which the compiler does not read. */
export type CheckedCondition<C, X> = C extends string
  ? C
  : Checked<C, X, NeedsOf<C> | Expects<ValueOf<C>, 'boolean'>>;

/** A Column, a name of `X`, or any other string, which `Checked` then judges. */
export type Selectable<X> = Column | KnownKeys<X> | (string & {});

/** Arguments that are given one by one, or in one array. */
export type Selection<X, More = never> = readonly (
  Selectable<X> | readonly Selectable<X>[] | More
)[];

export type Spread<Items> = Items extends readonly [infer Only extends readonly unknown[]]
  ? Only
  : Items;
