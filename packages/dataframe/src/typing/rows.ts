/**
 * Row types. A DataFrame has two: the rows that `collect()` gives, and their exact forms, in which
 * a BIGINT is a `bigint` and a DECIMAL a `Decimal`. Each step is worked out on the exact form.
 */
import { wrongArgument } from '../arguments';
import type { Decimal } from '../values/decimal';
import { isRecord } from '../values/inference';
import type { Interval } from '../values/interval';

/** A row whose columns the compiler does not know. Any name is accepted. */
export type Row = { [column: string]: unknown };

/** Makes a row, which is a plain object: a copy of `values`. */
export function Row<Values extends object>(values: Values): Values {
  if (isRecord(values)) return { ...values };
  throw wrongArgument('NOT_DICT', 'values', "an object, such as { name: 'Ada' }", values);
}

/** The exact form of a number whose SQL type the compiler does not know. */
export type Numeric = number | bigint | Decimal;

/** Objects that are single values, not structs. */
export type Atom = Date | Uint8Array | Interval;

/** Shows an intersection or a mapped type as one plain object. */
export type Flat<T> = { [K in keyof T]: T[K] } & {};

/** The keys that are spelled out, as opposed to an open row's index signature. */
export type KnownKeys<X> = keyof { [K in keyof X as string extends K ? never : K]: 0 } & string;

type EntriesOf<X, Key = KnownKeys<X>> =
  | (Key extends keyof X ? [Key, X[Key]] : never)
  | (string extends keyof X ? [string, X[string & keyof X]] : never);

/**
 * `X` again, built from its entries so that it does not refer to the steps that made it. Otherwise
 * the compiler walks back through them all at each step, and gives up after about thirty.
 */
export type Settled<X> =
  EntriesOf<X> extends infer Entries extends [string, unknown]
    ? { [Entry in Entries as Entry[0]]: Entry[1] }
    : never;

/** Marks the key of a column that shares its name with an earlier one. No name refers to it alone. */
export type Repeated<Name extends string> = `${Name} (repeated)`;

/** Marks a key of an outer join that only a qualified name can still reach. */
export type Hidden<Name extends string> = `${Name} (hidden)`;

type RowKey<K> = K extends Hidden<string> ? never : K extends Repeated<infer N> ? `${N}_1` : K;

/** The exact form of a value that a user hands in, or declares. */
export type Exact<T> = unknown extends T
  ? unknown
  : T extends undefined
    ? null
    : T extends number
      ? Numeric
      : T extends bigint
        ? bigint | Decimal
        : T extends Uint8Array
          ? Uint8Array
          : T extends Decimal | Atom | string | boolean | null
            ? T
            : T extends ReadonlyMap<infer K, infer V>
              ? Map<Exact<K>, Exact<V>>
              : T extends readonly (infer E)[]
                ? Exact<E>[]
                : ExactRow<T>;

type Method = (...args: never[]) => unknown;

export type ExactRow<R> = {
  -readonly [K in keyof R as R[K] extends Method ? (unknown extends R[K] ? K : never) : K]-?:
    Exact<R[K]> | (undefined extends R[K] ? null : never);
} & {};

/** A value as it is handed out without `exact`. */
export type Plain<T> = T extends bigint | Decimal
  ? number
  : T extends Date
    ? Date
    : T extends Atom
      ? T
      : T extends Map<infer K, infer V>
        ? Map<Plain<K>, Plain<V>>
        : T extends object
          ? { [K in keyof T]: Plain<T[K]> }
          : T;

export type PlainRow<X> = { [K in keyof X as RowKey<K>]: Plain<X[K]> } & {};

/** The options of whatever hands rows out. */
export interface ExactOption<R = Row> {
  /** All columns, or those named, keep every digit: as a `bigint`, a `Decimal` or a `Timestamp`. */
  readonly exact?: boolean | readonly (keyof R & string)[];
}

type ExactCell<T, Key, Chosen> = Chosen extends true
  ? T
  : Chosen extends readonly (infer Name)[]
    ? Key extends Name
      ? number extends Chosen['length']
        ? T | Plain<T>
        : T
      : Plain<T>
    : Plain<T>;

/** The rows that an action gives with these options. */
export type RowsWith<R, X, Options> = 'exact' extends keyof Options
  ? { [K in keyof X as RowKey<K>]: ExactCell<X[K], RowKey<K>, Options['exact']> } & {}
  : R;
