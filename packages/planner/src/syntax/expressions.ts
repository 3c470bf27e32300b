/**
 * Expressions as they were written, in SQL or through `Column`: no name is resolved yet.
 *
 * Parameters, `IDENTIFIER(...)` and named windows have no node, as the parser replaces them.
 */
import type { SourcePosition } from '@firesteel/base';
import type { DataType, Value } from '@firesteel/columnar';
import type { FunctionDefinition } from '@firesteel/functions';
import type { QueryNode } from './queries';

export interface Located {
  readonly position?: SourcePosition;
}

/** A dotted name, unquoted, in the case that it was written in. */
export type NameParts = readonly string[];

export type ExpressionNode =
  | LiteralNode
  | TemporalLiteralNode
  | NameNode
  | FrameColumnNode
  | ColumnAtNode
  | OrdinalNode
  | StarNode
  | CallNode
  | CastNode
  | CaseNode
  | SubscriptNode
  | UpdateFieldNode
  | AliasNode
  | LambdaNode
  | SubqueryNode
  | InSubqueryNode;

export interface LiteralNode extends Located {
  readonly kind: 'literal';
  readonly type: DataType;
  readonly value: Value;
}

/**
 * `DATE '...'` and the timestamps, which stay text as they depend on the session's time zone.
 * A `timestamp` is `TIMESTAMP_LTZ`, and a `sessionTimestamp` is a plain `TIMESTAMP`.
 */
export interface TemporalLiteralNode extends Located {
  readonly kind: 'temporalLiteral';
  readonly type: 'date' | 'sessionTimestamp' | 'timestamp' | 'timestamp_ntz';
  readonly text: string;
}

/**
 * A column, a field of one, a lambda's parameter or an alias. Failing those, it may be one of the
 * functions that need no parentheses (`current_date`), or the word `ALL` or `DEFAULT`.
 */
export interface NameNode extends Located {
  readonly kind: 'name';
  readonly parts: NameParts;
}

/** `df.col(name)`: a column of one DataFrame, which tells the sides of a join apart. */
export interface FrameColumnNode extends Located {
  readonly kind: 'frameColumn';
  /** That DataFrame's own node, which is found in the query by identity. */
  readonly frame: QueryNode;
  readonly parts: NameParts;
}

/** The input's column at an index, counted from 0, which may share its name with others. */
export interface ColumnAtNode extends Located {
  readonly kind: 'columnAt';
  readonly index: number;
}

/** A bare integer in `GROUP BY` or `ORDER BY`: a place in the select list, counted from 1. */
export interface OrdinalNode extends Located {
  readonly kind: 'ordinal';
  readonly index: number;
}

/** `*`, `t.*` or `s.* EXCEPT (a, b.c)`. `count(*)` is a call with a star for its argument. */
export interface StarNode extends Located {
  readonly kind: 'star';
  readonly qualifier: NameParts;
  readonly except?: readonly NameNode[];
  /** Only this DataFrame's columns, as in `df.col('*')`. */
  readonly frame?: QueryNode;
  /** Only the columns whose names match this Java regular expression, as in `df.colRegex`. */
  readonly pattern?: string;
}

/**
 * A function or an operator. Operators go by Spark's function names: `+ - * / % div`,
 * `negative positive`, `& | ^ ~ << >> >>>`, `= <=> < <= > >=`, `and or not`, `isnull isnotnull`,
 * `in(value, ...list)`, `between(value, low, high)`, `like ilike (text, pattern, escape?)`, `rlike`,
 * and `concat` for `||`. A negated form, `!=` among them, is a `not` of the plain one.
 */
export interface CallNode extends Located {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly ExpressionNode[];
  readonly namedArgs?: readonly NamedArgumentNode[];
  readonly distinct?: boolean;
  readonly filter?: ExpressionNode;
  /** True for `IGNORE NULLS`, and false for `RESPECT NULLS`. */
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly SortKeyNode[];
  readonly over?: WindowNode;
  /** A row constructor, `(a, b)`, which is a call of `struct`. */
  readonly row?: boolean;
  /** A user's function that is called as itself, not by a registered name. */
  readonly definition?: FunctionDefinition;
}

export interface NamedArgumentNode extends Located {
  readonly name: string;
  readonly value: ExpressionNode;
}

export interface CastNode extends Located {
  readonly kind: 'cast';
  readonly operand: ExpressionNode;
  readonly type: DataType;
  /** `TRY_CAST`. */
  readonly orNull?: boolean;
}

/** `CASE x WHEN a` arrives as `CASE WHEN x = a`. */
export interface CaseNode extends Located {
  readonly kind: 'case';
  readonly branches: readonly { readonly when: ExpressionNode; readonly then: ExpressionNode }[];
  readonly otherwise?: ExpressionNode;
}

/** `a[0]` or `m['key']`. `(expression).field` is a subscript by a string literal. */
export interface SubscriptNode extends Located {
  readonly kind: 'subscript';
  readonly operand: ExpressionNode;
  readonly index: ExpressionNode;
}

/** `withField`, or with no `value`, `dropFields`. */
export interface UpdateFieldNode extends Located {
  readonly kind: 'updateField';
  readonly operand: ExpressionNode;
  readonly path: NameParts;
  readonly value?: ExpressionNode;
}

export interface AliasNode extends Located {
  readonly kind: 'alias';
  readonly operand: ExpressionNode;
  /** One name, or one for each column of a generator. */
  readonly names: readonly string[];
}

export interface LambdaNode extends Located {
  readonly kind: 'lambda';
  readonly parameters: readonly string[];
  readonly body: ExpressionNode;
}

export interface SubqueryNode extends Located {
  readonly kind: 'subquery';
  readonly form: 'scalar' | 'exists';
  readonly query: QueryNode;
}

/** `a IN (query)` or `(a, b) IN (query)`. */
export interface InSubqueryNode extends Located {
  readonly kind: 'inSubquery';
  readonly values: readonly ExpressionNode[];
  readonly query: QueryNode;
}

export interface SortKeyNode {
  readonly expression: ExpressionNode;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface WindowNode extends Located {
  readonly partitionBy: readonly ExpressionNode[];
  readonly orderBy: readonly SortKeyNode[];
  readonly frame?: WindowFrameNode;
}

export interface WindowFrameNode {
  readonly unit: 'rows' | 'range';
  readonly start: FrameBoundNode;
  readonly end: FrameBoundNode;
}

export type FrameBoundNode =
  | { readonly kind: 'unboundedPreceding' | 'currentRow' | 'unboundedFollowing' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: ExpressionNode };
