import type { JoinNode, SetOperationNode } from '@firesteel/planner';
import { expectBoolean, expectString, namedArguments, spread, wrongArgument } from '../arguments';
import { Column } from '../column/column';
import { expectColumn } from '../column/expression';
import { balancedNode } from '../column/nodes';
import type { Checked } from '../typing/expressions';
import type { KnownKeys } from '../typing/rows';
import type { Intersected, OnlyValue, Unioned, UnionedByName } from '../typing/shapes';
import type { Append, Joined, JoinType, LeftJoin } from '../typing/steps';
import { queryOf, type Typed } from './core';
import type { DataFrame, Frame } from './dataframe';
import { FramePartitions } from './partitions';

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

function joinType(how: unknown): JoinNode['type'] {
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
  return { condition: balancedNode('and', conditions) };
}

/** The methods of a `DataFrame` that combine it with another. */
export abstract class FrameCombining<out R, out X> extends FramePartitions<R, X> {
  /**
   * Joins by columns that both sides have, which then appear once, or by a condition. The columns of
   * a side that may find no match become nullable.
   */
  join<Other, const On extends JoinOn<X> = null, How extends JoinType = 'inner', Own = X>(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
    on?:
      CheckedJoin<On, X, Other> | { readonly on?: CheckedJoin<On, X, Other>; readonly how?: How },
    how?: How | { readonly how?: How },
  ): Frame<Joined<Own, Other, KeysOf<On>, How>> {
    const given = namedArguments('join', how === undefined ? [on] : [on, how], ['on', 'how']);
    const right = queryOf('other', other);
    const sides = { left: this.query.node, right: right.node };
    return this.derive(
      { kind: 'join', type: joinType(given.how ?? 'inner'), ...sides, ...joinCriteria(given.on) },
      right,
    );
  }

  /** Every pair of a row of this and a row of the other. */
  crossJoin<Other, How extends 'cross' = 'cross', Own = X>(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
  ): Frame<Joined<Own, Other, never, How>> {
    return this.join(other, undefined, 'cross') as never;
  }

  /** A join in which `other` may name this DataFrame's columns, as `col('a').outer()`. */
  lateralJoin<
    Other,
    const On extends Column | null = null,
    How extends 'inner' | 'cross' | LeftJoin = 'inner',
    Own = X,
  >(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
    on?: Checked<On, Append<X, Other>>,
    how?: How,
  ): Frame<Joined<Own, Other, never, How>> {
    const [right, type] = [queryOf('other', other), joinType(how ?? 'inner')];
    if (type !== 'inner' && type !== 'cross' && type !== 'left') {
      throw wrongArgument('UNSUPPORTED_JOIN_TYPE', 'how', 'inner, cross or left', how);
    }
    const condition = on == null ? undefined : expectColumn('on', on);
    return this.derive(
      { kind: 'join', type, left: this.query.node, right: right.node, condition, lateral: true },
      right,
    );
  }

  /** The rows of both, repeats too. Columns line up by position, and have this one's names. */
  union<Other, Own = X>(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
  ): Frame<Unioned<Own, Other>> {
    return this.combine(other, { operator: 'union', all: true });
  }

  /** The same as `union`. */
  unionAll<Other, Own = X>(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
  ): Frame<Unioned<Own, Other>> {
    return this.combine(other, { operator: 'union', all: true });
  }

  /** As `union`, but columns and struct fields line up by name. If they may be missing, they are null where they are. */
  unionByName<Other, Own = X>(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
    allowMissingColumns?: boolean | { readonly allowMissingColumns?: boolean },
  ): Frame<UnionedByName<Own, Other>> {
    const given = namedArguments('unionByName', [allowMissingColumns], ['allowMissingColumns']);
    const byName = {
      allowMissingColumns: expectBoolean('allowMissingColumns', given.allowMissingColumns ?? false),
    };
    return this.combine(other, { operator: 'union', all: true, byName });
  }

  /** The distinct rows that both have. */
  intersect<Other, Own = X>(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
  ): Frame<Intersected<Own, Other>> {
    return this.combine(other, { operator: 'intersect', all: false });
  }

  /** Each row as often as it is in both. */
  intersectAll<Other, Own = X>(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
  ): Frame<Intersected<Own, Other>> {
    return this.combine(other, { operator: 'intersect', all: true });
  }

  /** The distinct rows that the other does not have. */
  subtract<Other, Own = X>(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
  ): Frame<Intersected<Own, Other>> {
    return this.combine(other, { operator: 'except', all: false });
  }

  /** Each row as many times more as it is in this than in the other. */
  exceptAll<Other, Own = X>(
    this: Typed<this, Own>,
    other: DataFrame<unknown, Other>,
  ): Frame<Intersected<Own, Other>> {
    return this.combine(other, { operator: 'except', all: true });
  }

  /** The one value of a DataFrame of one column, or null if it has no row. It may name outer columns. */
  scalar<Own = X>(this: Typed<this, Own>): Column<OnlyValue<Own> | null, string, never> {
    return new Column({ kind: 'subquery', form: 'scalar', query: this.query.node });
  }

  /** Whether the DataFrame has a row. It may name outer columns. */
  exists(): Column<boolean, string, never> {
    return new Column({ kind: 'subquery', form: 'exists', query: this.query.node });
  }

  /** @internal */
  private combine(
    other: unknown,
    how: Pick<SetOperationNode, 'operator' | 'all' | 'byName'>,
  ): never {
    const right = queryOf('other', other);
    return this.derive(
      { kind: 'setOperation', inputs: [this.query.node, right.node], ...how },
      right,
    );
  }
}
