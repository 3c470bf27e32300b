import { SparkError } from '@firesteel/base';
import type { ExpressionNode } from '@firesteel/planner';
import { expectList, expectString, spread } from '../arguments';
import { columnNode } from '../column/expression';
import type { AllChecked, Checked, Selectable, Selection, Spread } from '../typing/expressions';
import type { Row } from '../typing/rows';
import type { Nullable, Unpivoted } from '../typing/shapes';
import type { Selected } from '../typing/steps';
import { FrameCombining } from './combining';
import { frameLike, type Typed } from './core';
import type { DataFrame, Frame } from './dataframe';
import { GroupedData, type Aggregates } from './grouped';
import { positionNode } from './sort-keys';
import { transposed } from './transpose';

/** One column, or an array of them. */
type Columns<X> = Selectable<X> | readonly Selectable<X>[];

/** A cube has a set for each subset of its keys. */
const MAX_CUBE_KEYS = 12;

function keyNodes(keys: unknown): ExpressionNode[] {
  return spread(keys as readonly unknown[]).map((key) =>
    typeof key === 'number' ? positionNode(key) : columnNode(key),
  );
}

function firstIndexes(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** The methods of a `DataFrame` that group its rows, or turn columns into rows. */
export abstract class FrameReshaping<out R, out X> extends FrameCombining<R, X> {
  /** Groups the rows by names, Columns, or positions counted from 1. */
  groupBy<const Keys extends Selection<X, number>, Own = X>(
    this: Typed<this, Own>,
    ...keys: AllChecked<Keys, X>
  ): GroupedData<Own, Selected<Keys, Own>> {
    return new GroupedData({ frame: this, keys: keyNodes(keys) });
  }

  /** The same as `groupBy`. */
  groupby<const Keys extends Selection<X, number>, Own = X>(
    this: Typed<this, Own>,
    ...keys: AllChecked<Keys, X>
  ): GroupedData<Own, Selected<Keys, Own>> {
    return this.groupBy<Keys, Own>(...keys);
  }

  /** Groups by all the keys, by all but the last, and so on down to none. A key that is left out is null. */
  rollup<const Keys extends Selection<X, number>, Own = X>(
    this: Typed<this, Own>,
    ...keys: AllChecked<Keys, X>
  ): GroupedData<Own, Nullable<Selected<Keys, Own>>> {
    const nodes = keyNodes(keys);
    const sets = firstIndexes(nodes.length + 1).map((dropped) =>
      firstIndexes(nodes.length - dropped),
    );
    return new GroupedData({
      frame: this,
      keys: nodes,
      sets: sets.map((set) => set.map((i) => nodes[i])),
    });
  }

  /** Groups by every subset of the keys. A key that is left out is null. */
  cube<const Keys extends Selection<X, number>, Own = X>(
    this: Typed<this, Own>,
    ...keys: AllChecked<Keys, X>
  ): GroupedData<Own, Nullable<Selected<Keys, Own>>> {
    const nodes = keyNodes(keys);
    if (nodes.length > MAX_CUBE_KEYS) {
      const reason = `A cube takes at most ${MAX_CUBE_KEYS} keys, not ${nodes.length}. List the sets that you need with groupingSets.`;
      throw new SparkError('QUERY_TOO_COMPLEX', reason);
    }
    const sets = nodes.reduce<ExpressionNode[][]>(
      (all, key) => all.flatMap((set) => [[...set, key], set]),
      [[]],
    );
    return new GroupedData({ frame: this, keys: nodes, sets });
  }

  /** Groups by each of `sets`. The result shows `keys`, which are null where a set leaves them out. */
  groupingSets<
    const Sets extends readonly (readonly Selectable<X>[])[],
    const Keys extends Selection<X>,
    Own = X,
  >(
    this: Typed<this, Own>,
    sets: Checked<Sets, X>,
    ...keys: AllChecked<Keys, X>
  ): GroupedData<Own, Nullable<Selected<Keys, Own>>> {
    const nodes = expectList('groupingSets', sets).map((set) =>
      expectList('set', set).map(columnNode),
    );
    if (nodes.length === 0)
      throw new SparkError('CANNOT_BE_EMPTY', 'Give groupingSets() at least one set.');
    return new GroupedData({ frame: this, keys: keyNodes(keys), sets: nodes });
  }

  /** Aggregates all the rows into one. */
  agg<const Columns extends Aggregates>(
    ...aggregates: AllChecked<Columns, X>
  ): Frame<Selected<Spread<Columns>, X>> {
    return this.groupBy().agg<Columns>(...aggregates) as never;
  }

  /**
   * Gives a row for each of `values`, with `ids`, that column's name and its value. If `values` is
   * null, they are all the columns that are not among `ids`.
   */
  unpivot<
    const Ids extends Columns<X>,
    const Values extends Columns<X> | null,
    const Name extends string,
    const Value extends string,
    Own = X,
  >(
    this: Typed<this, Own>,
    ids: Checked<Ids, X>,
    values: Checked<Values, X>,
    variableColumnName: Name,
    valueColumnName: Value,
  ): Frame<Unpivoted<Own, Ids, Values, Name, Value>> {
    return this.derive({
      kind: 'unpivot',
      input: this.query.node,
      ids: spread([ids]).map(columnNode),
      groups:
        values == null
          ? undefined
          : spread([values]).map((value) => ({ columns: [columnNode(value)] })),
      nameColumn: expectString('variableColumnName', variableColumnName),
      valueColumns: [expectString('valueColumnName', valueColumnName)],
      includeNulls: true,
    });
  }

  /** The same as `unpivot`. */
  melt<
    const Ids extends Columns<X>,
    const Values extends Columns<X> | null,
    const Name extends string,
    const Value extends string,
    Own = X,
  >(
    this: Typed<this, Own>,
    ids: Checked<Ids, X>,
    values: Checked<Values, X>,
    variableColumnName: Name,
    valueColumnName: Value,
  ): Frame<Unpivoted<Own, Ids, Values, Name, Value>> {
    return this.unpivot<Ids, Values, Name, Value, Own>(
      ids,
      values,
      variableColumnName,
      valueColumnName,
    );
  }

  /**
   * Turns rows into columns, named by the values of `indexColumn`, which is the first unless given.
   * The other columns become rows, named in `key`. The rows pass through the driver.
   */
  transpose<const C extends Selectable<X>>(
    indexColumn?: Checked<C, X>,
  ): DataFrame<{ key: string } & Row> {
    const index = indexColumn == null ? positionNode(1) : columnNode(indexColumn);
    return frameLike(
      this,
      this.query.deriveLater(() => transposed(this.query, index)),
    );
  }
}
