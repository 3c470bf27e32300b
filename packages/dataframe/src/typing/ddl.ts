/** Reads the types in a literal DDL string. What it cannot read is `unknown`, never a guess. */
import type { Decimal } from '../values/decimal';
import type { Interval } from '../values/interval';
import type { Flat, Row } from './rows';

type Space = ' ' | '\n' | '\t' | '\r';
type Trim<S> = S extends `${Space}${infer Rest}`
  ? Trim<Rest>
  : S extends `${infer Rest}${Space}`
    ? Trim<Rest>
    : S;

type Count<
  S,
  Character extends string,
  Seen extends 0[] = [],
> = S extends `${string}${Character}${infer Rest}`
  ? Count<Rest, Character, [...Seen, 0]>
  : Seen['length'];

type IsBalanced<S> = [Count<S, '<'>, Count<S, '('>] extends [Count<S, '>'>, Count<S, ')'>]
  ? true
  : false;

/** Splits at the commas outside brackets. */
type Split<
  S,
  Open extends string = '',
  Done extends unknown[] = [],
> = S extends `${infer Head},${infer Rest}`
  ? IsBalanced<`${Open}${Head}`> extends true
    ? Split<Rest, '', [...Done, Trim<`${Open}${Head}`>]>
    : Split<Rest, `${Open}${Head},`, Done>
  : [...Done, Trim<`${Open}${S & string}`>];

type Simple<Name> = Name extends 'string' | `varchar${string}` | `char${string}`
  ? string
  : Name extends
        'tinyint' | 'byte' | 'smallint' | 'short' | 'int' | 'integer' | 'float' | 'real' | 'double'
    ? number
    : Name extends 'bigint' | 'long'
      ? bigint
      : Name extends `dec${string}` | `numeric${string}`
        ? Decimal
        : Name extends 'boolean'
          ? boolean
          : Name extends 'date' | 'timestamp' | 'timestamp_ntz' | 'timestamp_ltz'
            ? Date
            : Name extends 'binary'
              ? Uint8Array
              : Name extends `interval${string}`
                ? Interval
                : unknown;

/** The exact form of the values of a type such as `'ARRAY<INT>'`, leaving out null. */
export type TypeFromDdl<Text> =
  Trim<Text> extends `${infer Kind}<${infer Inner}>`
    ? Lowercase<Trim<Kind>> extends 'array'
      ? (TypeFromDdl<Inner> | null)[]
      : Lowercase<Trim<Kind>> extends 'struct'
        ? Fields<Split<Inner>>
        : [Lowercase<Trim<Kind>>, Split<Inner>] extends ['map', [infer Key, infer Value]]
          ? Map<TypeFromDdl<Key>, TypeFromDdl<Value> | null>
          : unknown
    : Simple<Lowercase<Trim<Text> & string>>;

type FieldValue<Text> = Text extends `${infer Type} ${'NOT NULL' | 'not null'}`
  ? TypeFromDdl<Type>
  : TypeFromDdl<Text> | null;

type AfterColon<Text> = Trim<Text> extends `:${infer Rest}` ? Rest : Text;

type NameAndType<Text> = Text extends `\`${infer Name}\`${infer Type}`
  ? [Name, AfterColon<Type>]
  : Text extends `${infer Name}:${infer Type}`
    ? Trim<Name> extends `${infer First} ${infer Rest}`
      ? [First, `${Rest}:${Type}`]
      : [Trim<Name>, Type]
    : Text extends `${infer Name} ${infer Type}`
      ? [Name, Type]
      : undefined;

type Fields<Items, Done = unknown> = Items extends [infer First, ...infer Rest]
  ? NameAndType<First> extends [infer Name extends string, infer Type]
    ? Fields<Rest, Done & { [K in Name]: FieldValue<Type> }>
    : Row
  : Flat<Done>;

/** The exact row type for `'a INT, b STRING NOT NULL'` or `'struct<a:int>'`. */
export type RowFromDdl<Text extends string> = string extends Text
  ? Row
  : Trim<Text> extends `${'struct' | 'STRUCT'}<${infer Inner}>`
    ? Fields<Split<Inner>>
    : Trim<Text> extends
          | `${'array' | 'ARRAY' | 'map' | 'MAP' | 'interval' | 'INTERVAL'}${'<' | ' '}${string}`
          | `${string}'${string}`
      ? Row
      : Fields<Split<Text>>;
