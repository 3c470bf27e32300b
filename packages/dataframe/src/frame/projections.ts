import type { ExpressionNode } from '@firesteel/planner';
import { expectString, spread } from '../arguments';
import { Column } from '../column/column';
import { columnNode, expectColumn } from '../column/expression';
import { nameNode } from '../column/nodes';
import { parser } from '../parser';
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
import type { Dropped, Named, Renamed, Selected, WithColumn } from '../typing/steps';
import { FrameActions } from './actions';
import type { DataFrame, Frame } from './dataframe';

/** One of the names of `X`, for an editor to offer, or any other. */
type AnyName<X> = KnownKeys<X> | (string & {});

/** The methods of a `DataFrame` that choose, compute and name columns. */
export abstract class FrameProjections<out R, out X> extends FrameActions<R, X> {
  /** A column of this very DataFrame, which tells it from one of the same name after a join. */
  col<const Name extends AnyName<X>>(
    name: Checked<Name, X>,
  ): Column<TypeOfColumn<`(frame).${Name}`>, LastPart<Name>, never> {
    const [frame, node] = [this.query.node, nameNode(expectString('name', name))];
    return new Column(
      node.kind === 'star' ? { ...node, frame } : { kind: 'frameColumn', frame, parts: node.parts },
    );
  }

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

  /** As in Spark, a name that matches no column changes nothing. */
  withColumnRenamed<const From extends string, const To extends string>(
    existing: Checked<From, X>,
    name: To,
  ): Frame<Renamed<X, From, To>> {
    const renames = [[expectString('existing', existing), expectString('name', name)] as const];
    return this.derive({ kind: 'renameColumns', input: this.query.node, renames });
  }

  /** Leaves out every column of these names. */
  drop<const Names extends readonly string[]>(
    ...names: AllChecked<Names, X>
  ): Frame<Dropped<X, Names[number]>> {
    const columns = (names as readonly unknown[]).map((name) => expectString('name', name));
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

  private project(items: readonly ExpressionNode[]): never {
    return this.derive({ kind: 'select', input: this.query.node, items });
  }
}
