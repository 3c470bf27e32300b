import { SparkError } from '@firesteel/base';
import type { ExpressionNode } from '@firesteel/planner';
import { expectString, spread } from '../arguments';
import type { Column } from '../column/column';
import { expectColumn, isColumn } from '../column/expression';
import { callNode, nameNode } from '../column/nodes';
import type { Average, Extreme, NumberNeeds, Sum } from '../functions/aggregates';
import type { AllChecked, Checked, Spread } from '../typing/expressions';
import type { KnownKeys, Row } from '../typing/rows';
import type { Append, Selected } from '../typing/steps';
import { isRecord } from '../values/inference';
import type { Frame } from './dataframe';

/** Columns that aggregate, or one object such as `{ price: 'max' }`. */
export type Aggregates = readonly (Column | readonly Column[] | Readonly<Record<string, string>>)[];

type Name<X> = KnownKeys<X> | (string & {});
type Names<X> = readonly [Name<X>, ...Name<X>[]];

type Numbers<Columns, X> = {
  [I in keyof Columns]: Checked<Columns[I], X, NumberNeeds<Columns[I]>>;
};

type Aggregated<X, Keys, Columns> = Frame<Append<Keys, Selected<Columns, X>>>;

function aggregateNodes(aggregates: readonly unknown[]): ExpressionNode[] {
  const [first] = aggregates;
  if (aggregates.length !== 1 || isColumn(first) || !isRecord(first)) {
    return spread(aggregates).map((each) => expectColumn('aggregate', each));
  }
  return Object.entries(first).map(([column, name]) => {
    return callNode(name === 'mean' ? 'avg' : expectString(column, name), nameNode(column));
  });
}

/** The groups of `df.groupBy(...)`. Each result has the keys, and then the aggregates. */
export class GroupedData<X = Row, Keys = Row> {
  /** @internal */
  constructor(/** @internal */ private readonly aggregate: (items: ExpressionNode[]) => never) {}

  agg<const Columns extends Aggregates>(
    ...aggregates: AllChecked<Columns, X>
  ): Aggregated<X, Keys, Spread<Columns>> {
    return this.finish('agg', aggregateNodes(aggregates as readonly unknown[]));
  }

  /** The number of rows in each group, as the column `count`. */
  count(): Frame<Append<Keys, { count: bigint }>> {
    return this.aggregate([
      { kind: 'alias', operand: callNode('count', nameNode('*')), names: ['count'] },
    ]);
  }

  sum<const Columns extends Names<X>>(
    ...columns: Numbers<Columns, X>
  ): Aggregated<X, Keys, { [I in keyof Columns]: Sum<Columns[I]> }> {
    return this.each('sum', columns);
  }

  avg<const Columns extends Names<X>>(
    ...columns: Numbers<Columns, X>
  ): Aggregated<X, Keys, { [I in keyof Columns]: Average<Columns[I]> }> {
    return this.each('avg', columns);
  }

  /** The same as `avg`. */
  mean<const Columns extends Names<X>>(
    ...columns: Numbers<Columns, X>
  ): Aggregated<X, Keys, { [I in keyof Columns]: Average<Columns[I]> }> {
    return this.each('avg', columns);
  }

  min<const Columns extends Names<X>>(
    ...columns: AllChecked<Columns, X>
  ): Aggregated<X, Keys, { [I in keyof Columns]: Extreme<'min', Columns[I]> }> {
    return this.each('min', columns);
  }

  max<const Columns extends Names<X>>(
    ...columns: AllChecked<Columns, X>
  ): Aggregated<X, Keys, { [I in keyof Columns]: Extreme<'max', Columns[I]> }> {
    return this.each('max', columns);
  }

  private each(name: string, columns: readonly unknown[]): never {
    return this.finish(
      name,
      columns.map((column) => callNode(name, nameNode(expectString('column', column)))),
    );
  }

  private finish(method: string, items: ExpressionNode[]): never {
    if (items.length > 0) return this.aggregate(items);
    throw new SparkError('CANNOT_BE_EMPTY', `Give ${method}() at least one column.`);
  }
}
