import { SparkError } from '@firesteel/base';
import type { SortKeyNode } from '@firesteel/planner';
import { expectCount, expectOptions, spread } from '../arguments';
import type { Column } from '../column/column';
import { columnNode, isColumn } from '../column/expression';
import { literalNode } from '../column/nodes';
import { parser } from '../parser';
import type { AllChecked, CheckedCondition, Selection } from '../typing/expressions';
import { isRecord } from '../values/inference';
import type { DataFrame } from './dataframe';
import { FrameProjections } from './projections';

export interface SortOptions {
  /** For all the keys, or for each. */
  readonly ascending: boolean | readonly boolean[];
}

function sortKeys(args: readonly unknown[]): SortKeyNode[] {
  const hasOptions = isRecord(args.at(-1)) && !isColumn(args.at(-1));
  const options = hasOptions ? (args.at(-1) as SortOptions) : undefined;
  const { ascending = true } = expectOptions('orderBy', options, ['ascending']);
  const keys = spread(hasOptions ? args.slice(0, -1) : args);
  const directions = Array.isArray(ascending) ? ascending : keys.map(() => ascending);
  if (keys.length === 0)
    throw new SparkError('CANNOT_BE_EMPTY', 'Give at least one column to sort by.');
  if (directions.length !== keys.length) {
    const reason = `\`ascending\` has ${directions.length} values for ${keys.length} columns.`;
    throw new SparkError('LENGTH_SHOULD_BE_THE_SAME', reason);
  }
  return keys.map((key, i) => {
    const expression = isColumn(key) ? key.node : columnNode(key);
    if (!directions[i]) return { expression, descending: true, nullsFirst: false };
    return { expression, descending: false, nullsFirst: true, ...(isColumn(key) && key.direction) };
  });
}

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

  /** Sorts by names or Columns, such as `col('n').desc()`. A last argument may be `{ ascending }`. */
  orderBy<const Keys extends Selection<X, SortOptions>>(
    ...keys: AllChecked<Keys, X>
  ): DataFrame<R, X> {
    const sortedBy = sortKeys(keys as readonly unknown[]);
    return this.derive({ kind: 'sort', input: this.query.node, keys: sortedBy, global: true });
  }

  /** The same as `orderBy`. */
  sort<const Keys extends Selection<X, SortOptions>>(
    ...keys: AllChecked<Keys, X>
  ): DataFrame<R, X> {
    return this.orderBy<Keys>(...keys);
  }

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

  distinct(): DataFrame<R, X> {
    return this.derive({ kind: 'distinct', input: this.query.node });
  }
}
