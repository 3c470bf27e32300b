import type { DropColumnsNode, ExpressionNode } from '@firesteel/planner';
import { expectEntries, expectString, spread } from '../arguments';
import { Column } from '../column/column';
import { columnNode, expectColumn } from '../column/expression';
import { nameNode } from '../column/nodes';
import { parser } from '../parser';
import { fieldsOfSchema, type StructType } from '../schema/types';
import { indexedRelation } from '../session/batches';
import { nodeOfRelation } from '../session/query';
import type {
  AllChecked,
  Checked,
  LastPart,
  Resolve,
  Selection,
  Spread,
  TypeOfColumn,
  ValueOf,
} from '../typing/expressions';
import type { KnownKeys, Row } from '../typing/rows';
import type { RowOfSchema } from '../typing/schema';
import type {
  Append,
  DroppedAll,
  Named,
  Renamed,
  RenamedAll,
  Selected,
  WithColumn,
  WithColumns,
} from '../typing/steps';
import { frameLike, type Typed } from './core';
import type { DataFrame, Frame } from './dataframe';
import { FrameInspection } from './inspection';

/** One of the names of `X`, for an editor to offer, or any other. */
type AnyName<X> = KnownKeys<X> | (string & {});

/** A later column may name an earlier one. */
type CheckedColumns<Columns, X> = {
  [K in keyof Columns]: Checked<
    Columns[K],
    X & { [Other in Exclude<keyof Columns, K | keyof X>]: unknown }
  >;
};

/** A computed Column is none of the DataFrame's, so dropping it changes nothing. */
function droppedBy(column: unknown): DropColumnsNode['columns'] {
  if (typeof column === 'string') return [column];
  const node = columnNode(column);
  return node.kind === 'name' || node.kind === 'frameColumn' ? [node] : [];
}

/** The methods of a `DataFrame` that choose, compute and name columns. */
export abstract class FrameProjections<out R, out X> extends FrameInspection<R, X> {
  /** A column of this very DataFrame, which tells it from one of the same name after a join. */
  col<const Name extends AnyName<X>>(
    name: Checked<Name, X>,
  ): Column<TypeOfColumn<`(frame).${Name}`>, LastPart<Name>, never> {
    const [frame, node] = [this.query.node, nameNode(expectString('name', name))];
    return new Column(
      node.kind === 'star' ? { ...node, frame } : { kind: 'frameColumn', frame, parts: node.parts },
    );
  }

  /** The columns whose whole names match a regular expression in backticks, such as ``'`price_.*`'``. */
  colRegex(pattern: string): Column<unknown, string, never> {
    const inner = /^`(.+)`$/s.exec(expectString('pattern', pattern))?.[1];
    if (inner === undefined) return this.col(pattern as never);
    return new Column({ kind: 'star', qualifier: [], pattern: inner });
  }

  /** Picks and computes columns. */
  select<const Columns extends Selection<X>>(
    ...columns: AllChecked<Columns, X>
  ): Frame<Selected<Columns, X>> {
    return this.project(spread(columns as readonly unknown[]).map(columnNode));
  }

  /** `select`, with expressions in SQL. The compiler does not read them, so the rows are open. */
  selectExpr(...expressions: string[] | [readonly string[]]): DataFrame<Row> {
    const texts = spread(expressions).map((text) => expectString('expression', text));
    return this.project(texts.map((text) => parser().parseExpression(text)));
  }

  /** Adds a column, or replaces the one of that name where it stands. */
  withColumn<const Name extends string, C extends Column>(
    name: Name,
    column: Checked<C, X>,
  ): Frame<WithColumn<X, Name, Resolve<ValueOf<C>, X>>> {
    const columns = [{ name: expectString('name', name), value: expectColumn('column', column) }];
    return this.derive({ kind: 'withColumns', input: this.query.node, columns });
  }

  /** As `withColumn`, for each entry of an object. */
  withColumns(columns: ReadonlyMap<string, Column>): DataFrame<Row>;
  withColumns<Columns extends Readonly<Record<string, Column>>, Own = X>(
    this: Typed<this, Own>,
    columns: CheckedColumns<Columns, X> & Columns,
  ): Frame<WithColumns<Own, Columns>>;
  withColumns(given: object): unknown {
    const columns = expectEntries('columns', given).map(([key, column]) => {
      const name = expectString('name', key);
      return { name, value: expectColumn(name, column) };
    });
    return this.derive({ kind: 'withColumns', input: this.query.node, columns });
  }

  /** As in Spark, a name that matches no column changes nothing. */
  withColumnRenamed<const From extends string, const To extends string>(
    existing: Checked<From, X>,
    name: To,
  ): Frame<Renamed<X, From, To>> {
    const renames = [[expectString('existing', existing), expectString('name', name)] as const];
    return this.derive({ kind: 'renameColumns', input: this.query.node, renames });
  }

  /** As `withColumnRenamed`, for each entry of an object in turn. */
  withColumnsRenamed<const Names extends Readonly<Record<string, string>>, Own = X>(
    this: Typed<this, Own>,
    names: Checked<Names, X, Exclude<keyof Names, Names[keyof Names]>>,
  ): Frame<RenamedAll<Own, Names>> {
    const renames = expectEntries('names', names).map(([from, to]) => {
      return [expectString('existing', from), expectString('name', to)] as const;
    });
    return this.derive({ kind: 'renameColumns', input: this.query.node, renames });
  }

  /** Leaves out every column of these names, or with `right.col('id')`, that very column. */
  drop<const Names extends readonly (AnyName<X> | Column)[], Own = X>(
    this: Typed<this, Own>,
    ...names: AllChecked<Names, X>
  ): Frame<DroppedAll<Own, Names[number]>> {
    const columns = (names as readonly unknown[]).flatMap(droppedBy);
    return this.derive({ kind: 'dropColumns', input: this.query.node, columns });
  }

  /** Renames all the columns, in order. */
  toDF<const Names extends readonly string[] | [readonly string[]]>(
    ...names: Names
  ): Frame<Named<Spread<Names>>> {
    const columns = spread(names).map((name) => expectString('name', name));
    return this.derive({ kind: 'tableAlias', input: this.query.node, columns });
  }

  /** Names the DataFrame, so that `col('name.column')` can pick its columns. */
  alias(name: string): DataFrame<R, X> {
    return this.derive({
      kind: 'tableAlias',
      input: this.query.node,
      name: expectString('name', name),
    });
  }

  /**
   * Gives the rows a type, after checking it. The result has the schema's columns. One that is
   * missing, or whose values could change in the schema's type, is an error, as is a forbidden null.
   */
  as<const Schema extends string | StructType<unknown>>(
    schema: Schema,
  ): Frame<RowOfSchema<Schema>> {
    const fields = fieldsOfSchema('schema', schema);
    return this.derive({ kind: 'conform', input: this.query.node, fields, method: 'as' });
  }

  /** Reorders and casts columns and fields to fit a schema, by name. One that is missing is null. */
  to<const Schema extends string | StructType<unknown>>(
    schema: Schema,
  ): Frame<RowOfSchema<Schema>> {
    const fields = fieldsOfSchema('schema', schema);
    return this.derive({ kind: 'conform', input: this.query.node, fields, method: 'to' });
  }

  /** Adds a last column that counts the rows from 0. Its first use runs a job to size the partitions. */
  zipWithIndex<const Name extends string = 'index', Own = X>(
    this: Typed<this, Own>,
    name?: Name,
  ): Frame<Append<Own, { [K in Name]: bigint }>> {
    const { query } = this;
    const column = expectString('name', name ?? 'index');
    const indexed = query.deriveLater(async () => {
      const { fields, rdd } = await query.session.executeInside(query.node);
      return nodeOfRelation(await indexedRelation(fields, rdd, column));
    });
    return frameLike(this, indexed);
  }

  /** @internal */
  private project(items: readonly ExpressionNode[]): never {
    return this.derive({ kind: 'select', input: this.query.node, items });
  }
}
