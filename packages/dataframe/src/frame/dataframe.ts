import { SparkError } from '@firesteel/base';
import type { JoinNode } from '@firesteel/planner';
import { expectString, spread, wrongArgument } from '../arguments';
import type { Column } from '../column/column';
import { columnNode, expectColumn } from '../column/expression';
import { callNode, splitName } from '../column/nodes';
import { Query } from '../session/query';
import type { AllChecked, Checked, Selection, Spread } from '../typing/expressions';
import type { ExactRow, KnownKeys, PlainRow, Row, Settled } from '../typing/rows';
import type { Append, Joined, JoinType, Selected } from '../typing/steps';
import { queryOf } from './core';
import { GroupedData, type Aggregates } from './grouped';
import { FrameRows } from './rows';

/** The DataFrame whose exact row type is `X`. */
export type Frame<X> = DataFrame<PlainRow<Settled<X>>, Settled<X>>;

/** Names that both sides have, or conditions that must all hold. */
type JoinOn<X> =
  KnownKeys<X> | (string & {}) | Column | readonly string[] | readonly Column[] | null;

type KeysOf<On> = On extends readonly (infer Item)[] ? Extract<Item, string> : Extract<On, string>;

type CheckedJoin<On, L, R> = [KeysOf<On>] extends [never]
  ? Checked<On, Append<L, R>>
  : On extends Checked<On, L>
    ? Checked<On, R>
    : Checked<On, L>;

/** By name, in lower case and without underscores. */
const JOIN_TYPES = new Map<string, JoinNode['type']>([
  ['inner', 'inner'],
  ['cross', 'cross'],
  ['left', 'left'],
  ['leftouter', 'left'],
  ['right', 'right'],
  ['rightouter', 'right'],
  ['outer', 'full'],
  ['full', 'full'],
  ['fullouter', 'full'],
  ['semi', 'semi'],
  ['leftsemi', 'semi'],
  ['anti', 'anti'],
  ['leftanti', 'anti'],
]);

function joinType(how: string): JoinNode['type'] {
  const type = JOIN_TYPES.get(expectString('how', how).toLowerCase().replaceAll('_', ''));
  if (type) return type;
  throw wrongArgument(
    'UNSUPPORTED_JOIN_TYPE',
    'how',
    'inner, cross, left, right, full, semi or anti',
    how,
  );
}

function joinCriteria(on: unknown): Pick<JoinNode, 'using' | 'condition'> {
  const items = spread([on ?? []]);
  if (items.length === 0) return {};
  if (items.every((item) => typeof item === 'string')) return { using: [...items] };
  const conditions = items.map((item) => expectColumn('on', item));
  return { condition: conditions.reduce((all, next) => callNode('and', all, next)) };
}

/**
 * A table of rows of type `R`. Transformations are lazy, and actions return promises.
 *
 * `X` is the type of the same rows with `{ exact: true }`. There is seldom a need to write it.
 */
export class DataFrame<out R = Row, out X = ExactRow<R>> extends FrameRows<R, X> {
  groupBy<const Keys extends Selection<X>>(
    ...keys: AllChecked<Keys, X>
  ): GroupedData<X, Selected<Keys, X>> {
    const shown = spread(keys as readonly unknown[]).map(columnNode);
    const groupBy = { keys: shown.map((key) => (key.kind === 'alias' ? key.operand : key)) };
    return new GroupedData((aggregates) => {
      return this.derive({
        kind: 'select',
        input: this.query.node,
        items: [...shown, ...aggregates],
        groupBy,
      });
    });
  }

  /** Aggregates all the rows into one. */
  agg<const Columns extends Aggregates>(
    ...aggregates: AllChecked<Columns, X>
  ): Frame<Selected<Spread<Columns>, X>> {
    return this.groupBy().agg<Columns>(...aggregates) as never;
  }

  /**
   * Joins by columns that both sides have, which then appear once, or by a condition. The columns of
   * a side that may find no match become nullable.
   */
  join<Other, const On extends JoinOn<X> = null, How extends JoinType = 'inner'>(
    other: DataFrame<unknown, Other>,
    on?: CheckedJoin<On, X, Other>,
    how?: How,
  ): Frame<Joined<X, Other, KeysOf<On>, How>> {
    const right = queryOf('other', other);
    const sides = { left: this.query.node, right: right.node };
    return this.derive(
      { kind: 'join', type: joinType(how ?? 'inner'), ...sides, ...joinCriteria(on) },
      right,
    );
  }

  /** Every pair of a row of this and a row of the other. */
  crossJoin<Other, How extends 'cross'>(
    other: DataFrame<unknown, Other>,
  ): Frame<Joined<X, Other, never, How>> {
    return this.join(other, undefined, 'cross') as never;
  }

  /** Keeps the rows in memory from the first action on, for this DataFrame and those made from it. */
  cache(): this {
    const { session, node } = this.query;
    void session.queue.add(() => session.cache(node, true));
    return this;
  }

  unpersist(): this {
    const { session, node } = this.query;
    void session.queue.add(() => session.uncache(node));
    return this;
  }

  /** Lets later SQL in this session read the DataFrame by a name. */
  createOrReplaceTempView(name: string): void {
    const { session, node } = this.query;
    const parts = splitName(expectString('name', name));
    if (parts.length > 1) {
      const reason = `A temporary view is in no database, so '${name}' needs backticks around it.`;
      throw new SparkError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', reason);
    }
    Query.ofCommand(session, {
      kind: 'createView',
      name: parts,
      scope: 'temporary',
      ifExists: 'replace',
      query: node,
    });
  }
}
