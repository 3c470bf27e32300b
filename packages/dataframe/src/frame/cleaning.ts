import type { Checked } from '../typing/expressions';
import type { KnownKeys } from '../typing/rows';
import type { Filled, FillValue, Replaced, WithoutMissing } from '../typing/shapes';
import type { Typed } from './core';
import type { Frame } from './dataframe';
import { dropMissing, fillMissing, replaceValues } from './missing-values';
import { FrameReshaping } from './reshaping';

type Name<X> = KnownKeys<X> | (string & {});

/** One name or several. */
type Subset<X> = Name<X> | readonly Name<X>[];

/** A subset that is given by name. */
type ByName<S, X> = { readonly subset: Checked<S, X> };

type How = 'any' | 'all';
type Replaceable = string | number | bigint | boolean;
type Replacement = Replaceable | null;

/** `df.na`: the same as `dropna`, `fillna` and `replace`. */
export interface DataFrameNaFunctions<F extends FrameCleaning<unknown, unknown>> {
  /** For the compiler only: it does not exist at run time. */
  readonly '~types': F['~types'];
  /** The same as the DataFrame's `dropna`. */
  readonly drop: F['dropna'];
  /** The same as the DataFrame's `fillna`. */
  readonly fill: F['fillna'];
  /** The same as the DataFrame's `replace`. */
  readonly replace: F['replace'];
}

/** The methods of a `DataFrame` for missing and wrong values. Null and NaN count as missing. */
export abstract class FrameCleaning<out R, out X> extends FrameReshaping<R, X> {
  /** `drop`, `fill` and `replace`. */
  get na(): DataFrameNaFunctions<this> {
    const methods = { drop: this.dropna, fill: this.fillna, replace: this.replace };
    const bound = Object.entries(methods).map(([name, method]) => [
      name,
      (method as () => unknown).bind(this),
    ]);
    return Object.fromEntries(bound);
  }

  /**
   * Drops the rows in which any, or all, of the `subset`'s values are missing. With `thresh`, it
   * keeps those that have at least that many.
   */
  dropna<
    const H extends How,
    const T extends number | null = null,
    const S extends Subset<X> = never,
    Own = X,
  >(
    this: Typed<unknown, Own>,
    how: H,
    thresh?: T | { readonly thresh?: T; readonly subset?: Checked<S, X> },
    subset?: Checked<S, X>,
  ): Frame<WithoutMissing<Own, [H, T], S>>;
  dropna<
    const H extends How = 'any',
    const T extends number | null = null,
    const S extends Subset<X> = never,
    Own = X,
  >(
    this: Typed<unknown, Own>,
    options?: {
      readonly how?: H;
      readonly thresh?: T;
      readonly subset?: Checked<S, X>;
    },
  ): Frame<WithoutMissing<Own, [H, T], S>>;
  dropna(...args: unknown[]): unknown {
    return this.deriveBySchema(dropMissing(this.query.node, args));
  }

  /**
   * Fills in missing values. One value goes into the columns of its kind: numeric, string or
   * boolean. An object gives a value for each column that it names.
   */
  fillna<
    const V extends FillValue | Readonly<Record<string, FillValue>>,
    const S extends Subset<X> = never,
    Own = X,
  >(
    this: Typed<unknown, Own>,
    value: V extends FillValue ? V : Checked<V, X, keyof V>,
    subset?: Checked<S, X> | ByName<S, X>,
  ): Frame<Filled<Own, V, S>>;
  fillna(value: unknown, ...rest: unknown[]): unknown {
    return this.deriveBySchema(fillMissing(this.query.node, value, rest));
  }

  /** Replaces values, in the columns of their kind. It takes one, an array of them, or a mapping from old to new. */
  replace<V extends Replacement, const S extends Subset<X> = never, Own = X>(
    this: Typed<unknown, Own>,
    toReplace: Replaceable | readonly Replaceable[],
    value: V | readonly V[],
    subset?: Checked<S, X> | ByName<S, X>,
  ): Frame<Replaced<Own, V, S>>;
  replace<V extends Replacement, const S extends Subset<X> = never, Own = X>(
    this: Typed<unknown, Own>,
    replacements: ReadonlyMap<Replaceable, V> | Readonly<Record<string, V>>,
    subset?: Checked<S, X> | ByName<S, X> | null,
    subsetAfterNull?: Checked<S, X> | ByName<S, X>,
  ): Frame<Replaced<Own, V, S>>;
  replace(toReplace: unknown, ...rest: unknown[]): unknown {
    return this.deriveBySchema(replaceValues(this.query.node, toReplace, rest));
  }
}
