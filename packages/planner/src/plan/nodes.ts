/**
 * Resolved logical plans. A column's id is produced by one node of a query only, so a relation that
 * appears twice has different columns each time. `outputOf` gives any node's columns.
 */
import type { Exact } from '@firesteel/columnar';
import type { AggregateCall, Column, Expression, SortKey } from '../expression/nodes';
import type { Relation } from './relation';

export type Plan =
  | Scan
  | Values
  | Range
  | Project
  | Extend
  | Filter
  | Aggregate
  | Expand
  | Generate
  | Window
  | Join
  | Sort
  | Limit
  | SetOperation
  | Repartition
  | Hint
  | Shared
  | Recursion
  | RecursionInput;

export interface Scan {
  readonly kind: 'scan';
  readonly relation: Relation;
  readonly output: readonly Column[];
  /** The relation's field behind each column of the output. */
  readonly fields: readonly number[];
}

/** Rows written in the query. A SELECT with no FROM reads one row of no columns. */
export interface Values {
  readonly kind: 'values';
  readonly output: readonly Column[];
  readonly rows: readonly (readonly Expression[])[];
}

export interface Range {
  readonly kind: 'range';
  readonly column: Column;
  readonly start: Exact;
  readonly end: Exact;
  readonly step: Exact;
  readonly partitions?: number;
}

/** To pass a column through, `expression` is that column too. Expressions see only the input. */
export interface Assignment {
  readonly column: Column;
  readonly expression: Expression;
}

export interface Project {
  readonly kind: 'project';
  readonly input: Plan;
  readonly items: readonly Assignment[];
}

/**
 * Gives the input's columns, then those of `items`, each of which may read the ones before it. They
 * are deterministic, and hold no subquery and no function of a user's.
 */
export interface Extend {
  readonly kind: 'extend';
  readonly input: Plan;
  readonly items: readonly Assignment[];
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: Plan;
  readonly condition: Expression;
}

export interface AggregateItem {
  readonly column: Column;
  readonly call: AggregateCall;
}

/** Gives the keys, then the aggregates. With no keys there is always one row. Also DISTINCT. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Plan;
  readonly keys: readonly Assignment[];
  readonly aggregates: readonly AggregateItem[];
}

/** Gives one row for each projection and input row: the basis of grouping sets and UNPIVOT. */
export interface Expand {
  readonly kind: 'expand';
  readonly input: Plan;
  readonly output: readonly Column[];
  readonly projections: readonly (readonly Expression[])[];
}

/** Gives the input's columns, then those of a generator function. */
export interface Generate {
  readonly kind: 'generate';
  readonly input: Plan;
  readonly name: string;
  readonly args: readonly Expression[];
  readonly outer: boolean;
  readonly columns: readonly Column[];
}

/**
 * Where a frame starts or ends. A `rows` offset is negative for PRECEDING. A `value` is the bound
 * of a RANGE frame as an expression over the current row, such as `day - 3`, and `key` is the
 * window's one sort key, cast to the same type.
 */
export type FrameBound =
  | { readonly kind: 'unbounded' }
  | { readonly kind: 'rows'; readonly offset: number }
  | { readonly kind: 'peers' }
  | { readonly kind: 'value'; readonly key: Expression; readonly value: Expression };

export interface WindowItem extends AggregateItem {
  readonly start: FrameBound;
  readonly end: FrameBound;
}

/** Gives the input's columns, then one for each call of an aggregate or window function. */
export interface Window {
  readonly kind: 'window';
  readonly input: Plan;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly items: readonly WindowItem[];
}

/**
 * - `semi` and `anti` give the left columns only.
 * - `mark` gives them, then whether the row has a match, which is never null.
 * - `single` is `left`, but a second match is the error of a scalar subquery with too many rows.
 */
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti' | 'mark' | 'single';

export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  /** TRUE for a cross join. */
  readonly condition: Expression;
  readonly mark?: Column;
  /** The right side may refer to the left's columns. The optimizer removes that. */
  readonly lateral?: boolean;
}

export interface Sort {
  readonly kind: 'sort';
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** False sorts each partition on its own. */
  readonly global: boolean;
}

export interface Limit {
  readonly kind: 'limit';
  readonly input: Plan;
  /** `Infinity` for an OFFSET alone. */
  readonly count: number;
  readonly offset: number;
}

/**
 * Inputs line up by position and have the output's types. The optimizer rewrites all but UNION ALL.
 * INTERSECT and EXCEPT have two inputs.
 */
export interface SetOperation {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly inputs: readonly Plan[];
  readonly output: readonly Column[];
}

export interface Repartition {
  readonly kind: 'repartition';
  readonly input: Plan;
  readonly method: 'coalesce' | 'even' | 'hash' | 'range' | 'id';
  readonly count?: number;
  /** For `hash` and `range`. For `id`, one INT that is never null, and is the row's partition. */
  readonly keys: readonly SortKey[];
}

/** How the user wants this side of a join to be handled. */
export interface Hint {
  readonly kind: 'hint';
  readonly input: Plan;
  readonly strategy: 'broadcast' | 'shuffle';
}

/**
 * A plan that several places of a query read, and that is computed once. Nodes with the same `id`
 * hold equivalent inputs, with no outer references, whose columns line up with `output` by position.
 */
export interface Shared {
  readonly kind: 'shared';
  readonly id: number;
  readonly input: Plan;
  readonly output: readonly Column[];
}

/** A recursive CTE: the anchor's rows, then those of `step` over the last round, until none. */
export interface Recursion {
  readonly kind: 'recursion';
  readonly id: number;
  readonly anchor: Plan;
  readonly step: Plan;
  readonly output: readonly Column[];
  /** More rounds than this are an error. */
  readonly maxDepth: number;
}

/** Inside a recursion's step, the rows of the last round. */
export interface RecursionInput {
  readonly kind: 'recursionInput';
  readonly id: number;
  readonly output: readonly Column[];
}
