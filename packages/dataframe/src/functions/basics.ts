/** The functions that make Columns, and those whose types need rules of their own. */
import { expectString, spread } from '../arguments';
import { branchNode, Column, type ConditionNeeds, type Unmatched } from '../column/column';
import { columnNode, isColumn, operandNode } from '../column/expression';
import { callNode, nameNode } from '../column/nodes';
import { queryOf } from '../frame/core';
import type { DataFrame } from '../frame/dataframe';
import { parser } from '../parser';
import type {
  ColumnOrName,
  LastPart,
  NeedsOf,
  Operand,
  OperandNeeds,
  OperandValue,
  Pending,
  TypeOfColumn,
  ValueOf,
} from '../typing/expressions';

/** The column of this name. `a.b` is a field of `a`, or a column of the table `a`. */
export function col<const Name extends string>(
  name: Name,
): Column<TypeOfColumn<Name>, LastPart<Name>, Name> {
  return new Column(nameNode(expectString('name', name)));
}

/** The same as `col`. */
export const column = col;

/** A constant. A whole number is an INT or a BIGINT, and a Date is a TIMESTAMP. */
export function lit<O extends Operand>(value: O): Column<OperandValue<O>, string, OperandNeeds<O>> {
  return new Column(operandNode(value));
}

/** An expression in SQL. The compiler does not read it, so `expr<number>(...)` is taken on trust. */
export function expr<Value = unknown>(text: string): Column<Value, string, never> {
  return new Column(parser().parseExpression(expectString('text', text)));
}

/** Begins a chain of cases. Without an `otherwise`, a row that meets no condition gives null. */
export function when<C extends Column, O extends Operand>(
  condition: C,
  value: O,
): Column<OperandValue<O> | Unmatched, string, ConditionNeeds<C> | OperandNeeds<O>> {
  return new Column({ kind: 'case', branches: [branchNode(condition, value)] });
}

type FirstPresent<Columns> = Columns extends readonly [infer Only]
  ? ValueOf<Only>
  : Columns extends readonly [infer First, ...infer Rest]
    ? Pending<'either', ValueOf<First>, FirstPresent<Rest>>
    : unknown;

/** The first of the values that is not null. */
export function coalesce<const Columns extends readonly ColumnOrName[]>(
  ...columns: Columns
): Column<FirstPresent<Columns>, string, NeedsOf<Columns>> {
  return new Column(callNode('coalesce', ...spread(columns).map(columnNode)));
}

/** Calls any SQL function by its name. A string argument names a column. */
export function call_function<const Columns extends readonly ColumnOrName[]>(
  name: string,
  ...columns: Columns
): Column<unknown, string, NeedsOf<Columns>> {
  return new Column(callNode(expectString('name', name), ...columns.map(columnNode)));
}

/** Calls a function that has been registered. It is the same as `call_function`. */
export const call_udf = call_function;

/** Marks a DataFrame as small enough for a join to send all of it to each task. */
export function broadcast<R, X>(frame: DataFrame<R, X>): DataFrame<R, X> {
  queryOf('df', frame);
  return frame.hint('broadcast');
}

type Sorted = <const C extends ColumnOrName>(column: C) => Column<ValueOf<C>, string, NeedsOf<C>>;

function sorted(order: Extract<keyof Column, `${'asc' | 'desc'}${string}`>): Sorted {
  return (key) => (isColumn(key) ? (key as Column) : col(key as string))[order]() as never;
}

/** An ascending sort key, with nulls first. */
export const asc = sorted('asc');
/** An ascending sort key, with nulls before all values. */
export const asc_nulls_first = sorted('asc_nulls_first');
/** An ascending sort key, with nulls after all values. */
export const asc_nulls_last = sorted('asc_nulls_last');
/** A descending sort key, with nulls last. */
export const desc = sorted('desc');
/** A descending sort key, with nulls before all values. */
export const desc_nulls_first = sorted('desc_nulls_first');
/** A descending sort key, with nulls after all values. */
export const desc_nulls_last = sorted('desc_nulls_last');
