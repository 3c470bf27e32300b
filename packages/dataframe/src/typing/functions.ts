/** The types of the members of `functions` that a family makes. */
import type { Column } from '../column/column';
import type { Interval } from '../values/interval';
import type {
  Expects,
  NeedsOf,
  Nulls,
  Operand,
  OperandNeeds,
  OperandValue,
  Pending,
  ValueOf,
} from './expressions';
import type { Numeric } from './rows';

/** A string is a name for `column` and `number`, and a constant for `value`. */
type Kind = 'column' | 'number' | 'value';

/** An optional one has a name, as in `'value scale?'`. `'...'` is any number of columns. */
export type Parameter = Kind | `${Kind} ${string}?` | 'options?' | '...' | '...values';

/** The options of a format, by Spark's names. */
export type FormatOptions = Readonly<Record<string, string | number | boolean>>;

type Each<List> = List extends readonly (infer Item)[] ? Item : never;
type At<List, I extends string> = I extends keyof List ? List[I] : unknown;
type ElementOf<V> = Pending<'element', V>;

/** `List` holds the values of the arguments. */
interface Results<List, First = At<List, '0'>, Second = At<List, '1'>> {
  boolean: boolean;
  /** INT or DOUBLE. */
  number: number;
  bigint: bigint;
  /** Any number, going by the arguments. */
  numeric: Numeric;
  string: string;
  binary: Uint8Array;
  date: Date;
  interval: Interval;
  null: null;
  same: First;
  /** That of any one of the arguments. */
  any: Each<List>;
  /** The first, or if that is null, the second. */
  either: Pending<'either', First, Second>;
  choice: Second | At<List, '2'>;
  /** Arithmetic on the first two. */
  sum: Pending<'arithmetic', First, Second>;
  quotient: Pending<'quotient', First, Second>;
  total: Pending<'total', First>;
  mean: Pending<'quotient', First>;
  /** One value, or one for each of an array of fractions. */
  quantile: Pending<'quantile', First, Second>;
  percentile: Pending<'quantile', number, Second>;
  /** One value, or with a count, an array. */
  picked: '2' extends keyof List ? First | Pending<'array', First> : First;
  /** Text, or bytes for bytes, or an array for arrays. */
  joined: Pending<'joined', Each<List>>;
  spliced: Pending<'joined', First>;
  collected: Pending<'collected', First>;
  compacted: Pending<'collected', ElementOf<First>>;
  element: ElementOf<First>;
  /** An array's element, or a map's value. */
  member: Pending<'member', First>;
  flattened: Pending<'array', ElementOf<ElementOf<First>>>;
  /** An array of the arguments, or of the first of them. */
  arrayOfAll: Pending<'array', Each<List>>;
  arrayOfFirst: Pending<'array', First>;
  range: Pending<'collected', First | Second>;
  /** The first's elements, and the last argument. */
  extended: Pending<
    'array',
    ElementOf<First> | (List extends readonly [...unknown[], infer Last] ? Last : unknown)
  >;
  padded: Pending<'array', ElementOf<First> | At<List, '2'> | null>;
  keys: Pending<'array', Pending<'key', First>>;
  values: Pending<'array', Pending<'member', First>>;
  entries: Pending<
    'array',
    Pending<'struct', { key: Pending<'key', First>; value: Pending<'member', First> }>
  >;
  zippedMap: Pending<'map', ElementOf<First>, ElementOf<Second>>;
  strings: string[];
  numbers: number[];
  stringMap: Map<string, string | null>;
  span: { start: Date; end: Date };
  array: unknown[];
  map: Map<unknown, unknown>;
  unknown: unknown;
}

/** A plain result is null only if an argument is. With `?` it may always be null, and with `!` only as its own type says. */
export type Result = `${keyof Results<unknown>}${'' | '?' | '!'}`;

type Named<Parameters> = {
  readonly [P in Each<Parameters> as P extends `${string} ${infer Name}?` ? Name : never]?: Operand;
};

type ArgumentsOf<Parameters> = Parameters extends readonly [infer First, ...infer Rest]
  ? First extends `...${string}`
    ? Operand[]
    : First extends 'options?'
      ? [FormatOptions?]
      : First extends `${string}?`
        ? [(Operand | Named<Parameters>)?, ...ArgumentsOf<Rest>]
        : [Operand, ...ArgumentsOf<Rest>]
  : [];

type KindAt<Parameters, I> = I extends keyof Parameters
  ? Parameters[I]
  : Parameters extends readonly [...unknown[], '...values']
    ? 'value'
    : 'column';

type IsConstant<K> = K extends `value${string}` | '...values' ? true : false;

/** Of arguments by name, the compiler can tell only that numbers and booleans are not null. */
type NamedValue<Arg, K> = K extends 'options?'
  ? string
  : Arg[keyof Arg] extends number | boolean
    ? number
    : unknown;

type Values<Parameters, Args> = {
  [I in keyof Args]: Args[I] extends Operand | undefined
    ? IsConstant<KindAt<Parameters, I>> extends true
      ? OperandValue<Args[I]>
      : ValueOf<Args[I]>
    : NamedValue<Args[I], KindAt<Parameters, I>>;
};

type Needs<Parameters, Args> = {
  [I in keyof Args]: IsConstant<KindAt<Parameters, I>> extends true
    ? OperandNeeds<Args[I]>
    : | NeedsOf<Args[I]>
      | (KindAt<Parameters, I> extends 'number' ? Expects<ValueOf<Args[I]>, 'number'> : never);
};

/** As in PySpark, `f([a, b])` means `f(a, b)`. */
type Listed<Parameters, Args> = [Parameters, Args] extends [
  readonly ['...'],
  readonly [infer Only extends readonly unknown[]],
]
  ? Only
  : Args;

type Base<R> = (R extends `${infer Name}${'?' | '!'}` ? Name : R) & keyof Results<unknown>;

type ResultValue<R, List> =
  | Results<List>[Base<R>]
  | (R extends `${string}!` ? never : R extends `${string}?` ? null : Nulls<Each<List>>);

export type SqlFunction<Parameters, R> = <const Args extends Readonly<ArgumentsOf<Parameters>>>(
  ...args: Args
) => Column<
  ResultValue<R, Values<Parameters, Listed<Parameters, Args>>>,
  string,
  Each<Needs<Parameters, Args>>
>;
