/** The commonest aggregates, whose columns have names that the compiler can work out. */
import { spread } from '../arguments';
import { Column } from '../column/column';
import { columnNode } from '../column/expression';
import { callNode } from '../column/nodes';
import type {
  ColumnOrName,
  Expects,
  NeedsOf,
  Pending,
  TypeOfColumn,
  ValueOf,
} from '../typing/expressions';

/** `sum(price)`, for a plain column. */
type AggregateName<Function extends string, C> = C extends string
  ? C extends '*'
    ? `${Function}(1)`
    : string extends C
      ? string
      : C extends `${string}${'.' | '`'}${string}`
        ? string
        : `${Function}(${C})`
  : C extends Column<TypeOfColumn<infer Name>>
    ? C extends Column<unknown, Name>
      ? AggregateName<Function, Name>
      : string
    : string;

export type NumberNeeds<C> = NeedsOf<C> | Expects<ValueOf<C>, 'number'>;

/** All but `Count` are null over no values. */
export type Count<C> = Column<bigint, AggregateName<'count', C>, NeedsOf<C>>;
export type Sum<C> = Column<
  Pending<'total', ValueOf<C>> | null,
  AggregateName<'sum', C>,
  NumberNeeds<C>
>;
export type Average<C> = Column<
  Pending<'quotient', ValueOf<C>> | null,
  AggregateName<'avg', C>,
  NumberNeeds<C>
>;
export type Extreme<Function extends string, C> = Column<
  ValueOf<C> | null,
  AggregateName<Function, C>,
  NeedsOf<C>
>;

/** The number of values that are not null, or with `'*'`, of rows. */
export function count<const C extends ColumnOrName>(column: C): Count<C> {
  return new Column(callNode('count', columnNode(column)));
}

/** The number of different combinations of the values, leaving out those with a null. */
export function count_distinct<const Columns extends readonly ColumnOrName[]>(
  ...columns: Columns
): Column<bigint, string, NeedsOf<Columns>> {
  return new Column({ ...callNode('count', ...spread(columns).map(columnNode)), distinct: true });
}

/** The same as `count_distinct`. */
export const countDistinct = count_distinct;

export function sum<const C extends ColumnOrName>(column: C): Sum<C> {
  return new Column(callNode('sum', columnNode(column)));
}

/** The sum of the different values. */
export function sum_distinct<const C extends ColumnOrName>(
  column: C,
): Column<Pending<'total', ValueOf<C>> | null, string, NumberNeeds<C>> {
  return new Column({ ...callNode('sum', columnNode(column)), distinct: true });
}

export function avg<const C extends ColumnOrName>(column: C): Average<C> {
  return new Column(callNode('avg', columnNode(column)));
}

/** The same as `avg`. */
export const mean = avg;

export function min<const C extends ColumnOrName>(column: C): Extreme<'min', C> {
  return new Column(callNode('min', columnNode(column)));
}

export function max<const C extends ColumnOrName>(column: C): Extreme<'max', C> {
  return new Column(callNode('max', columnNode(column)));
}
