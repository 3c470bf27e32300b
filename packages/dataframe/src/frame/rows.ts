import { expectCount, expectNames, namedArguments } from '../arguments';
import type { Column } from '../column/column';
import { columnNode } from '../column/expression';
import { literalNode } from '../column/nodes';
import { parser } from '../parser';
import type { AllChecked, Checked, CheckedCondition, Selection } from '../typing/expressions';
import type { KnownKeys } from '../typing/rows';
import type { DataFrame } from './dataframe';
import { FrameProjections } from './projections';
import { sortKeys, type SortOptions } from './sort-keys';

type Name<X> = KnownKeys<X> | (string & {});

/** The methods of a `DataFrame` that choose and order rows, and leave the columns as they are. */
export abstract class FrameRows<out R, out X> extends FrameProjections<R, X> {
  /** Keeps the rows for which a Column, or an expression in SQL, is true. */
  filter<C extends Column | string>(condition: CheckedCondition<C, X>): DataFrame<R, X> {
    const node =
      typeof condition === 'string' ? parser().parseExpression(condition) : columnNode(condition);
    return this.derive({ kind: 'filter', input: this.query.node, condition: node });
  }

  /** The same as `filter`. */
  where<C extends Column | string>(condition: CheckedCondition<C, X>): DataFrame<R, X> {
    return this.filter<C>(condition);
  }

  /** Sorts by names, positions, or Columns such as `col('n').desc()`. A last argument may be `{ ascending }`. */
  orderBy<const Keys extends Selection<X, SortOptions | number>>(
    ...keys: AllChecked<Keys, X>
  ): DataFrame<R, X> {
    const sortedBy = sortKeys('orderBy', keys as readonly unknown[]);
    return this.derive({ kind: 'sort', input: this.query.node, keys: sortedBy, global: true });
  }

  /** The same as `orderBy`. */
  sort<const Keys extends Selection<X, SortOptions | number>>(
    ...keys: AllChecked<Keys, X>
  ): DataFrame<R, X> {
    return this.orderBy<Keys>(...keys);
  }

  /** Keeps the first `count` rows. */
  limit(count: number): DataFrame<R, X> {
    return this.derive({
      kind: 'limit',
      input: this.query.node,
      limit: literalNode(expectCount('count', count)),
    });
  }

  /** Skips the first `count` rows. */
  offset(count: number): DataFrame<R, X> {
    return this.derive({
      kind: 'limit',
      input: this.query.node,
      offset: literalNode(expectCount('count', count)),
    });
  }

  /** Keeps one of each set of equal rows. */
  distinct(): DataFrame<R, X> {
    return this.derive({ kind: 'distinct', input: this.query.node });
  }

  /** Keeps one row for each value of the `subset`, or with none, of all the columns. */
  dropDuplicates<const Names extends Name<X> | readonly Name<X>[]>(
    subset?: Checked<Names, X> | { readonly subset: Checked<Names, X> } | null,
  ): DataFrame<R, X>;
  dropDuplicates(...args: unknown[]): DataFrame<R, X> {
    const given = namedArguments('dropDuplicates', args, ['subset']).subset;
    const columns = given === undefined ? undefined : expectNames('subset', given);
    return this.derive({ kind: 'distinct', input: this.query.node, columns });
  }

  /** The same as `dropDuplicates`. */
  drop_duplicates<const Names extends Name<X> | readonly Name<X>[]>(
    ...args: [subset?: Checked<Names, X> | { readonly subset: Checked<Names, X> } | null]
  ): DataFrame<R, X> {
    return this.dropDuplicates<Names>(...args);
  }
}
