import { SparkError } from '@firesteel/base';
import type { CaseNode, ExpressionNode } from '@firesteel/planner';
import { expectFunction, expectString, wrongArgument } from '../arguments';
import { parser } from '../parser';
import { DataType } from '../schema/types';
import type {
  Expects,
  NameOf,
  Nulls,
  Operand,
  OperandNeeds,
  OperandValue,
  Pending,
  TypeOfColumn,
} from '../typing/expressions';
import type { ValueOfType } from '../typing/schema';
import { expectColumn, isColumn, operandNode } from './expression';
import { splitName, withoutAlias } from './nodes';
import { ColumnOperators } from './operators';
import { wholeWindow, WindowSpec } from './window';

/** The null that a chain of `when`s gives until it has an `otherwise`. */
export type Unmatched = Pending<'unmatched', never>;

/** What a condition needs. */
export type ConditionNeeds<C> = OperandNeeds<C> | Expects<OperandValue<C>, 'boolean'>;

/** A cast keeps the name of a column or an alias, but not that of a struct's field. */
type CastName<C> = [OperandValue<C>] extends [TypeOfColumn<`(frame).${NameOf<C>}`>]
  ? NameOf<C>
  : [OperandValue<C>] extends [TypeOfColumn<`${string}.${NameOf<C>}`>]
    ? string
    : NameOf<C>;

/** The compiler does not follow changes to the fields of fields. */
type IfOwnFields<Key, V> = string extends Key
  ? unknown
  : [Extract<Key, `${string}${'.' | '`'}${string}`>] extends [never]
    ? V
    : unknown;

export function branchNode(condition: unknown, value: unknown): CaseNode['branches'][number] {
  return { when: expectColumn('condition', condition), then: operandNode(value) };
}

/**
 * An expression over a DataFrame's columns. The type parameters tell the compiler its value, its
 * name and the columns that it needs. Plain `Column` stands for any.
 */
export class Column<
  out Value = unknown,
  out Name extends string = string,
  out Needs = unknown,
> extends ColumnOperators<Value, Name, Needs> {
  /** Names the column. */
  alias<const Alias extends string>(name: Alias): Column<Value, Alias, Needs>;
  /** Names the columns of a generator, such as `explode` of a map. */
  alias<const Aliases extends readonly [string, string, ...string[]]>(
    ...names: Aliases
  ): Column<Pending<'aliased', Value, Aliases>, string, Needs>;
  alias(...names: string[]): Column<unknown, string, Needs>;
  alias(...names: string[]): Column {
    if (names.length === 0) expectString('name', undefined);
    return this.derive({
      kind: 'alias',
      operand: withoutAlias(operandNode(this)),
      names: names.map((name) => expectString('name', name)),
    });
  }

  /** The same as `alias`. */
  name<const Alias extends string>(name: Alias): Column<Value, Alias, Needs> {
    return this.alias(name);
  }

  /** Converts to a type, such as `'decimal(10,2)'`. A value that does not fit is an error. */
  cast<Self extends Column, const Type extends string | DataType>(
    this: Self,
    type: Type,
  ): Column<ValueOfType<Type> | Nulls<Value>, CastName<Self>, Needs> {
    return this.derive(this.castNode(type, false));
  }

  /** The same as `cast`. */
  astype<Self extends Column, const Type extends string | DataType>(
    this: Self,
    type: Type,
  ): Column<ValueOfType<Type> | Nulls<Value>, CastName<Self>, Needs> {
    return this.derive(this.castNode(type, false));
  }

  /** As `cast`, but a value that does not fit becomes null. */
  try_cast<Self extends Column, const Type extends string | DataType>(
    this: Self,
    type: Type,
  ): Column<ValueOfType<Type> | null, CastName<Self>, Needs> {
    return this.derive(this.castNode(type, true));
  }

  /** A field of a struct. */
  getField<const Key extends string>(
    name: Key,
  ): Column<Pending<'field', Value, Key>, string, Needs> {
    return this.getItem<Key>(expectString('name', name) as Key);
  }

  /** An element of an array, counted from 0, or the value of a map's key. */
  getItem<const Key extends string | number>(
    key: Key,
  ): Column<Pending<'field', Value, Key>, string, Needs>;
  getItem<Key extends Operand>(
    key: Key,
  ): Column<Pending<'member', Value> | null, string, Needs | OperandNeeds<Key>>;
  getItem(key: Operand): Column {
    return this.derive({ kind: 'subscript', operand: operandNode(this), index: operandNode(key) });
  }

  /** A struct with a field added or replaced. `'a.b'` is a field of the field `a`. */
  withField<const Key extends string, C extends Column>(
    name: Key,
    value: C,
  ): Column<
    IfOwnFields<Key, Pending<'withFields', Value, Pending<'struct', Record<Key, OperandValue<C>>>>>,
    string,
    Needs | OperandNeeds<C>
  > {
    const path = splitName(expectString('name', name));
    return this.derive({
      kind: 'updateField',
      operand: operandNode(this),
      path,
      value: expectColumn('value', value),
    });
  }

  /** A struct without these fields. A name that matches none changes nothing. */
  dropFields<const Keys extends readonly string[]>(
    ...names: Keys
  ): Column<
    IfOwnFields<Keys[number], Pending<'withoutFields', Value, Keys[number]>>,
    string,
    Needs
  > {
    if (names.length === 0) expectString('name', undefined);
    const paths = names.map((name) => splitName(expectString('name', name)));
    return this.derive(
      paths.reduce((operand, path) => ({ kind: 'updateField', operand, path }), operandNode(this)),
    );
  }

  /** Computes an aggregate or a window function for each row, over a window, or over all the rows. */
  over<WindowNeeds = never>(
    window?: WindowSpec<WindowNeeds>,
  ): Column<Value, string, Needs | WindowNeeds> {
    const spec = window ?? wholeWindow();
    if (!(spec instanceof WindowSpec)) {
      throw wrongArgument(
        'NOT_WINDOWSPEC',
        'window',
        "a window, such as Window.partitionBy('a')",
        window,
      );
    }
    const call = withoutAlias(operandNode(this));
    if (call.kind === 'call' && !call.over) return this.derive({ ...call, over: spec.node });
    const reason = `over() must come straight after an aggregate or a window function, and this is ${this.toString()}.`;
    throw new SparkError('UNSUPPORTED_EXPR_FOR_WINDOW', reason);
  }

  /** In a subquery or a lateral join, marks a column that belongs to the query outside. */
  outer(): Column<unknown, Name, never> {
    return this.derive(this.node, this.direction);
  }

  /** Calls `step(this)`, so that steps of your own can stand in a chain. */
  transform<Self, Result extends Column>(this: Self, step: (column: Self) => Result): Result {
    const result = expectFunction('step', step)(this);
    if (!isColumn(result)) expectColumn("the step's result", result);
    return result;
  }

  /** Characters are counted from 1. */
  substr<O extends Column | number>(
    start: O,
    length: O,
  ): Column<string | Nulls<Value | OperandValue<O>>, string, Needs | OperandNeeds<O>> {
    return this.call('substr', start, length);
  }

  /** Adds a branch to a chain that `when` began. */
  when<C extends Column, O extends Operand>(
    condition: C,
    value: O,
  ): Column<Value | OperandValue<O>, string, Needs | ConditionNeeds<C> | OperandNeeds<O>> {
    const { branches } = this.openChain('when');
    return this.derive({ kind: 'case', branches: [...branches, branchNode(condition, value)] });
  }

  /** Ends a chain that `when` began. */
  otherwise<O extends Operand>(
    value: O,
  ): Column<Exclude<Value, Unmatched> | OperandValue<O>, string, Needs | OperandNeeds<O>> {
    return this.derive({ ...this.openChain('otherwise'), otherwise: operandNode(value) });
  }

  /** Ascending, with nulls first. */
  asc(): Column<Value, string, Needs> {
    return this.asc_nulls_first();
  }

  /** An ascending sort key, with nulls before all values. */
  asc_nulls_first(): Column<Value, string, Needs> {
    return this.derive(this.node, { descending: false, nullsFirst: true });
  }

  /** An ascending sort key, with nulls after all values. */
  asc_nulls_last(): Column<Value, string, Needs> {
    return this.derive(this.node, { descending: false, nullsFirst: false });
  }

  /** Descending, with nulls last. */
  desc(): Column<Value, string, Needs> {
    return this.desc_nulls_last();
  }

  /** A descending sort key, with nulls before all values. */
  desc_nulls_first(): Column<Value, string, Needs> {
    return this.derive(this.node, { descending: true, nullsFirst: true });
  }

  /** A descending sort key, with nulls after all values. */
  desc_nulls_last(): Column<Value, string, Needs> {
    return this.derive(this.node, { descending: true, nullsFirst: false });
  }

  /** As in Spark, a cast of an aliased column keeps the alias. */
  private castNode(target: string | DataType, orNull: boolean): ExpressionNode {
    const type =
      target instanceof DataType
        ? target.sqlType
        : parser().parseDataType(expectString('type', target));
    const node = operandNode(this);
    if (node.kind !== 'alias') return { kind: 'cast', operand: node, type, orNull };
    return { ...node, operand: { kind: 'cast', operand: node.operand, type, orNull } };
  }

  private openChain(method: string): CaseNode {
    if (this.node.kind === 'case' && !this.node.otherwise) return this.node;
    const reason = `${method}() can only follow when(), before any otherwise().`;
    throw new SparkError('INVALID_WHEN_USAGE', reason);
  }
}
