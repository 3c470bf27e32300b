import { SparkError } from '@firesteel/base';
import type { CaseNode, ExpressionNode } from '@firesteel/planner';
import { expectString } from '../arguments';
import { parser } from '../parser';
import { DataType } from '../schema/types';
import type { TypeFromDdl } from '../typing/ddl';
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
import { expectColumn, operandNode } from './expression';
import { literalNode } from './nodes';
import { ColumnOperators } from './operators';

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
  alias<const Alias extends string>(name: Alias): Column<Value, Alias, Needs>;
  /** Names the columns of a generator, such as `explode` of a map. */
  alias(...names: string[]): Column<unknown, string, Needs>;
  alias(...names: string[]): Column {
    if (names.length === 0) expectString('name', undefined);
    const node = operandNode(this);
    const operand = node.kind === 'alias' ? node.operand : node;
    return this.derive({
      kind: 'alias',
      operand,
      names: names.map((name) => expectString('name', name)),
    });
  }

  /** Converts to a type, such as `'decimal(10,2)'`. A value that does not fit is an error. */
  cast<Self extends Column, const Type extends string | DataType>(
    this: Self,
    type: Type,
  ): Column<TypeFromDdl<Type> | Nulls<Value>, CastName<Self>, Needs> {
    return this.derive(this.castNode(type, false));
  }

  /** As `cast`, but a value that does not fit becomes null. */
  try_cast<Self extends Column, const Type extends string | DataType>(
    this: Self,
    type: Type,
  ): Column<TypeFromDdl<Type> | null, CastName<Self>, Needs> {
    return this.derive(this.castNode(type, true));
  }

  /** A field of a struct. */
  getField<const Key extends string>(
    name: Key,
  ): Column<Pending<'field', Value, Key>, string, Needs> {
    return this.getItem(expectString('name', name) as Key);
  }

  /** An element of an array, counted from 0, or the value of a map's key. */
  getItem<const Key extends string | number>(
    key: Key,
  ): Column<Pending<'field', Value, Key>, string, Needs> {
    return this.derive({ kind: 'subscript', operand: operandNode(this), index: literalNode(key) });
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

  asc_nulls_first(): Column<Value, string, Needs> {
    return this.derive(this.node, { descending: false, nullsFirst: true });
  }

  asc_nulls_last(): Column<Value, string, Needs> {
    return this.derive(this.node, { descending: false, nullsFirst: false });
  }

  /** Descending, with nulls last. */
  desc(): Column<Value, string, Needs> {
    return this.desc_nulls_last();
  }

  desc_nulls_first(): Column<Value, string, Needs> {
    return this.derive(this.node, { descending: true, nullsFirst: true });
  }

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
