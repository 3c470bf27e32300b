import { SparkError, unsupported } from '@firesteel/base';
import { isNumeric } from '@firesteel/columnar';
import type { ExpressionNode, GroupByNode, InputSchema, QueryNode } from '@firesteel/planner';
import type { Table } from 'apache-arrow';
import { expectList, expectString, spread } from '../arguments';
import { applyInArrow, type ApplyInArrowOptions, type ArrowApplier } from '../arrow/queries';
import type { Column } from '../column/column';
import { columnNode, expectColumn, isColumn, operandNode } from '../column/expression';
import { aliasNode, callNode, nameNode, withoutAlias } from '../column/nodes';
import type { Average, Extreme, NumberNeeds, Sum } from '../functions/aggregates';
import type { DataType } from '../schema/types';
import type { AllChecked, Checked, Operand, Selectable, Spread } from '../typing/expressions';
import type { KnownKeys, Row } from '../typing/rows';
import type { RowOfSchema } from '../typing/schema';
import type { NumericKeys, Pivoted, PivotNames } from '../typing/shapes';
import type { Append, Selected } from '../typing/steps';
import { isRecord } from '../values/inference';
import { frameLike, type FrameCore } from './core';
import type { Frame } from './dataframe';
import { pivotValues } from './pivot';

/** Columns that aggregate, or one object such as `{ price: 'max' }`. */
export type Aggregates = readonly (Column | readonly Column[] | Readonly<Record<string, string>>)[];

/** How a DataFrame's rows are grouped. */
export interface Grouping {
  readonly frame: FrameCore<unknown, unknown>;
  /** What the result shows of each group. */
  readonly keys: readonly ExpressionNode[];
  readonly sets?: readonly (readonly ExpressionNode[])[];
  /** Without `values`, they are those that the column has. */
  readonly pivot?: { readonly column: ExpressionNode; readonly values?: readonly ExpressionNode[] };
}

type Names<X> = readonly (KnownKeys<X> | (string & {}))[];

type Numbers<Columns, X> = {
  [I in keyof Columns]: Checked<Columns[I], X, NumberNeeds<Columns[I]>>;
};

type Aggregated<X, Keys, Pivot, Columns> = Frame<
  Append<Keys, [Pivot] extends [never] ? Selected<Columns, X> : Pivoted<Pivot, Columns, X>>
>;

type Method<Name extends string, C> = Name extends 'sum'
  ? Sum<C>
  : Name extends 'avg'
    ? Average<C>
    : Extreme<Name, C>;

/** With no names, the aggregate is of every numeric column. */
type EachOf<X, Keys, Pivot, Name extends string, Columns> = [Columns, Pivot] extends [
  readonly [],
  never,
]
  ? Frame<
      Append<
        Keys,
        (string extends keyof X ? Row : unknown) & {
          [K in NumericKeys<X> as `${Name}(${K})`]: Selected<[Method<Name, K>], X> extends infer One
            ? One[keyof One]
            : never;
        }
      >
    >
  : Aggregated<
      X,
      Keys,
      Pivot,
      Columns extends readonly [] ? Column[] : { [I in keyof Columns]: Method<Name, Columns[I]> }
    >;

/** Other names that `agg({ price: 'mean' })` takes. */
const SYNONYMS = new Map([
  ['mean', 'avg'],
  ['average', 'avg'],
  ['std', 'stddev'],
  ['size', 'count'],
]);

function aggregateNodes(aggregates: readonly unknown[]): ExpressionNode[] {
  const [first] = aggregates;
  if (aggregates.length !== 1 || isColumn(first) || !isRecord(first)) {
    return spread(aggregates).map((each) => expectColumn('aggregate', each));
  }
  return Object.entries(first).map(([column, given]) => {
    const name = expectString(column, given).toLowerCase();
    return callNode(SYNONYMS.get(name) ?? name, nameNode(column));
  });
}

function groupByNode({ keys, sets }: Grouping): GroupByNode {
  const all = [...new Set([...keys, ...(sets?.flat() ?? [])])];
  return {
    keys: all.map(withoutAlias),
    sets: sets?.map((set) => set.map((key) => all.indexOf(key))),
  };
}

/** `items` may be empty. */
function aggregated(grouping: Grouping, items: (schema: InputSchema) => ExpressionNode[]): never {
  const { frame, keys, pivot } = grouping;
  const { query } = frame;
  const input = query.node;
  const withValues = (values: readonly ExpressionNode[]): QueryNode => ({
    kind: 'bySchema',
    input,
    build: (schema) =>
      pivot
        ? {
            kind: 'pivot',
            input,
            groupBy: keys,
            column: pivot.column,
            values,
            aggregates: items(schema),
          }
        : {
            kind: 'select',
            input,
            items: [...keys, ...items(schema)],
            groupBy: groupByNode(grouping),
          },
  });
  if (!pivot || pivot.values)
    return frameLike(frame, query.derive(withValues(pivot?.values ?? [])));
  return frameLike(
    frame,
    query.deriveLater(async () => withValues(await pivotValues(query, pivot.column))),
  );
}

/**
 * The groups of `df.groupBy(...)`. Each result has the keys, and then the aggregates. After `pivot`,
 * `Pivot` holds the names of its columns.
 */
export class GroupedData<X = Row, Keys = Row, Pivot = never> {
  /** @internal */
  constructor(/** @internal */ readonly grouping: Grouping) {}

  /** Computes aggregates, such as `F.max('price')`, for each group. */
  agg<const Columns extends Aggregates>(
    ...aggregates: AllChecked<Columns, X>
  ): Aggregated<X, Keys, Pivot, Spread<Columns>> {
    const items = aggregateNodes(aggregates as readonly unknown[]);
    if (items.length > 0) return aggregated(this.grouping, () => items);
    throw new SparkError('CANNOT_BE_EMPTY', 'Give agg() at least one column.');
  }

  /** The number of rows in each group, as the column `count`. */
  count(): Aggregated<X, Keys, Pivot, [Column<bigint, 'count', never>]> {
    return aggregated(this.grouping, () => [aliasNode(callNode('count', nameNode('*')), 'count')]);
  }

  /** The sum of each of these columns, or with none, of each numeric one. */
  sum<const Columns extends Names<X>>(
    ...columns: Numbers<Columns, X>
  ): EachOf<X, Keys, Pivot, 'sum', Columns> {
    return this.each('sum', columns as readonly unknown[]);
  }

  /** The mean of each of these columns, or with none, of each numeric one. */
  avg<const Columns extends Names<X>>(
    ...columns: Numbers<Columns, X>
  ): EachOf<X, Keys, Pivot, 'avg', Columns> {
    return this.each('avg', columns as readonly unknown[]);
  }

  /** The same as `avg`. */
  mean<const Columns extends Names<X>>(
    ...columns: Numbers<Columns, X>
  ): EachOf<X, Keys, Pivot, 'avg', Columns> {
    return this.each('avg', columns as readonly unknown[]);
  }

  /** The least value of each of these columns, or with none, of each numeric one. */
  min<const Columns extends Names<X>>(
    ...columns: AllChecked<Columns, X>
  ): EachOf<X, Keys, Pivot, 'min', Columns> {
    return this.each('min', columns as readonly unknown[]);
  }

  /** The greatest value of each of these columns, or with none, of each numeric one. */
  max<const Columns extends Names<X>>(
    ...columns: AllChecked<Columns, X>
  ): EachOf<X, Keys, Pivot, 'max', Columns> {
    return this.each('max', columns as readonly unknown[]);
  }

  /**
   * Gives each of `values` a column of its own, with the aggregate of the rows that have it. Without
   * `values`, the first action runs a job to find them.
   */
  pivot<
    const C extends Selectable<X>,
    const Values extends readonly Operand[] = readonly Operand[],
  >(column: Checked<C, X>, values?: Values): GroupedData<X, Keys, PivotNames<Values>> {
    if (this.grouping.pivot)
      throw unsupported('REPEATED_PIVOT', 'Groups can be pivoted only once.');
    if (this.grouping.sets)
      throw unsupported('PIVOT_AFTER_GROUP_BY', 'pivot() can only follow groupBy().');
    const listed = values == null ? undefined : expectList('values', values).map(operandNode);
    return new GroupedData({
      ...this.grouping,
      pivot: { column: columnNode(column), values: listed },
    });
  }

  /** Hands each group to `func` as an Arrow table, after its key's values if `func` takes two parameters. */
  applyInArrow<const Schema extends string | DataType>(
    func: ArrowApplier<[table: Table]>,
    schema: Schema,
  ): Frame<RowOfSchema<Schema>>;
  applyInArrow<const Schema extends string | DataType>(
    func: ArrowApplier<[key: unknown[], table: Table]>,
    schema: Schema,
    options?: ApplyInArrowOptions,
  ): Frame<RowOfSchema<Schema>>;
  applyInArrow(...args: unknown[]): unknown {
    const { frame, keys, sets, pivot } = this.grouping;
    if (sets || pivot)
      throw unsupported('APPLY_AFTER_GROUPING_SETS', 'applyInArrow() can only follow groupBy().');
    return frameLike(frame, applyInArrow(frame.query, keys, args));
  }

  /** @internal */
  private each(name: string, columns: readonly unknown[]): never {
    const named = columns.map((column) => nameNode(expectString('column', column)));
    return aggregated(this.grouping, (schema) => {
      const numeric = schema.columns.filter(({ type }) => isNumeric(type)).map(({ node }) => node);
      return (named.length > 0 ? named : numeric).map((node) => callNode(name, node));
    });
  }
}
