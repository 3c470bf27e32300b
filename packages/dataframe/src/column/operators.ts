import { spread } from '../arguments';
import { FrameCore } from '../frame/core';
import type { Nulls, Operand, OperandNeeds, OperandValue, Pending } from '../typing/expressions';
import type { Column } from './column';
import { ColumnCore, operandNode } from './expression';
import { callNode } from './nodes';

/** A test that is null if either side is. */
export type Predicate<Value, Needs, O> = Column<
  boolean | Nulls<Value | OperandValue<O>>,
  string,
  Needs | OperandNeeds<O>
>;

type Computed<Rule extends string, Value, Needs, O> = Column<
  Pending<Rule, Value, OperandValue<O>>,
  string,
  Needs | OperandNeeds<O>
>;

/** The operators of a `Column`, under the names that Spark's Java API gives them. */
export abstract class ColumnOperators<
  out Value,
  out Name extends string,
  out Needs,
> extends ColumnCore<Value, Name, Needs> {
  /** SQL's `+`. An overflow is an error. */
  plus<O extends Operand>(other: O): Computed<'arithmetic', Value, Needs, O> {
    return this.call('+', other);
  }

  /** SQL's `-`. An overflow is an error. */
  minus<O extends Operand>(other: O): Computed<'arithmetic', Value, Needs, O> {
    return this.call('-', other);
  }

  /** SQL's `*`. An overflow is an error. */
  multiply<O extends Operand>(other: O): Computed<'arithmetic', Value, Needs, O> {
    return this.call('*', other);
  }

  /** Whole numbers divide to a DOUBLE. */
  divide<O extends Operand>(other: O): Computed<'quotient', Value, Needs, O> {
    return this.call('/', other);
  }

  /** The remainder, with the sign of this column. */
  mod<O extends Operand>(other: O): Computed<'arithmetic', Value, Needs, O> {
    return this.call('%', other);
  }

  /** The bits that both have. */
  bitwiseAND<O extends Operand>(other: O): Computed<'arithmetic', Value, Needs, O> {
    return this.call('&', other);
  }

  /** The bits that either has. */
  bitwiseOR<O extends Operand>(other: O): Computed<'arithmetic', Value, Needs, O> {
    return this.call('|', other);
  }

  /** The bits that just one has. */
  bitwiseXOR<O extends Operand>(other: O): Computed<'arithmetic', Value, Needs, O> {
    return this.call('^', other);
  }

  /** SQL's `=`, which is null if either side is. `eqNullSafe` compares nulls too. */
  equalTo<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.call('=', other);
  }

  /** The same as `equalTo`. */
  eq<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.equalTo(other);
  }

  /** SQL's `<>`, which is null if either side is. */
  notEqual<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.derive(callNode('not', operandNode(this.equalTo(other))));
  }

  /** The same as `notEqual`. */
  ne<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.notEqual(other);
  }

  /** SQL's `>`. */
  gt<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.call('>', other);
  }

  /** SQL's `>=`. */
  geq<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.call('>=', other);
  }

  /** The same as `geq`. */
  gte<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.geq(other);
  }

  /** SQL's `<`. */
  lt<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.call('<', other);
  }

  /** SQL's `<=`. */
  leq<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.call('<=', other);
  }

  /** The same as `leq`. */
  lte<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.leq(other);
  }

  /** Equality in which null equals null, so the result is never null. */
  eqNullSafe<O extends Operand>(other: O): Column<boolean, string, Needs | OperandNeeds<O>> {
    return this.call('<=>', other);
  }

  /** SQL's `AND`: false if either side is, even if the other is null. */
  and<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.call('and', other);
  }

  /** SQL's `OR`: true if either side is, even if the other is null. */
  or<O extends Operand>(other: O): Predicate<Value, Needs, O> {
    return this.call('or', other);
  }

  /** SQL's `NOT`, which leaves a null as it is. */
  not<Self extends Column>(this: Self): Predicate<never, never, Self> {
    return this.call('not');
  }

  /** Whether the value is null. */
  isNull(): Column<boolean, string, Needs> {
    return this.call('isnull');
  }

  /** Whether there is a value. */
  isNotNull(): Column<boolean, string, Needs> {
    return this.call('isnotnull');
  }

  /** Whether the value is NaN. A null is not. */
  isNaN(): Column<boolean, string, Needs> {
    return this.call('isnan');
  }

  /** Both ends are included. */
  between<Low extends Operand, High extends Operand>(
    low: Low,
    high: High,
  ): Predicate<Value, Needs, Low | High> {
    return this.derive(operandNode(this.geq(low).and(this.leq(high))));
  }

  /** Takes the values one by one, or in one array or Set, or as a DataFrame. A struct is looked for among a DataFrame's rows. */
  isin<O extends Operand = never>(
    values: readonly O[] | ReadonlySet<O>,
  ): Predicate<Value, Needs, O>;
  isin<Values extends Operand[]>(...values: Values): Predicate<Value, Needs, Values[number]>;
  isin(frame: FrameCore<unknown, unknown>): Column<boolean | null, string, Needs>;
  isin(...values: unknown[]): Column {
    if (values.length === 1 && values[0] instanceof FrameCore) {
      const node = operandNode(this);
      const sought = node.kind === 'call' && node.name === 'struct' ? node.args : [node];
      return this.derive({ kind: 'inSubquery', values: sought, query: values[0].query.node });
    }
    const list = spread(values.map((each) => (each instanceof Set ? [...each] : each)));
    if (list.length === 0) return this.derive(operandNode(false));
    return this.derive({ kind: 'call', name: 'in', args: [this, ...list].map(operandNode) });
  }

  /** In the pattern, `%` matches any text and `_` any one character. */
  like<O extends Column | string>(other: O): Predicate<Value, Needs, O> {
    return this.call('like', other);
  }

  /** `like`, in any case. */
  ilike<O extends Column | string>(other: O): Predicate<Value, Needs, O> {
    return this.call('ilike', other);
  }

  /** Whether a regular expression, in Java's syntax, matches any part. */
  rlike<O extends Column | string>(other: O): Predicate<Value, Needs, O> {
    return this.call('rlike', other);
  }

  /** Whether the text has this one in it. Case counts, and it is no pattern. */
  contains<O extends Column | string>(other: O): Predicate<Value, Needs, O> {
    return this.call('contains', other);
  }

  /** Whether the text starts with this one. Case counts, and it is no pattern. */
  startswith<O extends Column | string>(other: O): Predicate<Value, Needs, O> {
    return this.call('startswith', other);
  }

  /** Whether the text ends with this one. Case counts, and it is no pattern. */
  endswith<O extends Column | string>(other: O): Predicate<Value, Needs, O> {
    return this.call('endswith', other);
  }
}
