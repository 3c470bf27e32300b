/**
 * Makes members of `functions` from the built-in definitions. Those say what a function does and
 * takes. A family adds the two things that SQL has no word for: which strings PySpark takes for
 * columns' names, and what the compiler may assume of the result.
 */
import { SparkError } from '@firesteel/base';
import { spread } from '../arguments';
import { Column } from '../column/column';
import { operandNode } from '../column/expression';
import { nameNode } from '../column/nodes';
import type {
  Expects,
  NeedsOf,
  Nulls,
  Operand,
  OperandNeeds,
  OperandValue,
  Pending,
  ValueOf,
} from '../typing/expressions';
import type { Numeric } from '../typing/rows';

/** A string is a name for `column` and `number`, and a constant for `value`. */
type Kind = 'column' | 'number' | 'value';
type Parameter = Kind | `${Kind}?` | '...';

interface Results<First> {
  boolean: boolean;
  /** INT or DOUBLE. */
  number: number;
  bigint: bigint;
  /** Any number, going by the arguments. */
  numeric: Numeric;
  string: string;
  binary: Uint8Array;
  date: Date;
  same: First;
  collected: Pending<'collected', First>;
  strings: string[];
  array: unknown[];
  unknown: unknown;
}

/** A plain result is null only if an argument is. With `?` it may always be null, and with `!` never. */
type Result = `${keyof Results<unknown>}${'' | '?' | '!'}`;

type ArgumentsOf<Parameters> = Parameters extends readonly [infer First, ...infer Rest]
  ? First extends '...'
    ? Operand[]
    : First extends `${string}?`
      ? [Operand?, ...ArgumentsOf<Rest>]
      : [Operand, ...ArgumentsOf<Rest>]
  : [];

type KindAt<Parameters, I> = I extends keyof Parameters ? Parameters[I] : 'column';

type Values<Parameters, Args> = {
  [I in keyof Args]: KindAt<Parameters, I> extends `value${string}`
    ? OperandValue<Args[I]>
    : ValueOf<Args[I]>;
};

type Needs<Parameters, Args> = {
  [I in keyof Args]: KindAt<Parameters, I> extends `value${string}`
    ? OperandNeeds<Args[I]>
    : | NeedsOf<Args[I]>
      | (KindAt<Parameters, I> extends 'number' ? Expects<ValueOf<Args[I]>, 'number'> : never);
};

type Each<List> = List extends readonly (infer Item)[] ? Item : never;

type Base<R> = (R extends `${infer Name}${'?' | '!'}` ? Name : R) & keyof Results<unknown>;

type ResultValue<R, List> =
  | Results<List extends readonly [infer First, ...unknown[]] ? First : unknown>[Base<R>]
  | (R extends `${string}!` ? never : R extends `${string}?` ? null : Nulls<Each<List>>);

export type SqlFunction<Parameters, R> = <const Args extends ArgumentsOf<Parameters>>(
  ...args: Args
) => Column<ResultValue<R, Values<Parameters, Args>>, string, Each<Needs<Parameters, Args>>>;

function member(name: string, parameters: readonly Parameter[]): (...args: unknown[]) => Column {
  return (...given) => {
    const listed = parameters[0] === '...' ? spread(given) : given;
    const used = listed.slice(0, 1 + listed.findLastIndex((each) => each !== undefined));
    // PySpark's further arguments are not always in SQL's order, so none is passed on unchecked.
    if (used.length > parameters.length && !parameters.includes('...')) {
      const reason = `F.${name} takes at most ${parameters.length} of the ${used.length} arguments that it was given. For SQL's other forms, use expr.`;
      throw new SparkError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', reason);
    }
    const args = used.map((each, i) => {
      const isName = typeof each === 'string' && !parameters[i]?.startsWith('value');
      return isName ? nameNode(each) : operandNode(each);
    });
    return new Column({ kind: 'call', name, args });
  };
}

/**
 * Any name that is taken from the result is the SQL function of that name, so each is written once.
 * `'...'` stands for any number of columns. `_result` is for the compiler alone.
 */
export function family<const Parameters extends Parameter[], R extends Result>(
  parameters: Parameters,
  _result: R,
): Record<string, SqlFunction<Parameters, R>> {
  return new Proxy({}, { get: (_, name: string) => member(name, parameters) });
}
