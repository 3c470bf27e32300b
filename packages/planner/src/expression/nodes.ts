/** Resolved expressions: typed, with every cast spelled out. Plain data, so they travel to workers. */
import type { SourcePosition } from '@firesteel/base';
import type { DataType, Value } from '@firesteel/columnar';
import type { ComparisonOperator, FunctionDefinition } from '@firesteel/functions';
import type { Plan } from '../plan/nodes';

export type Expression =
  | Column
  | Literal
  | Call
  | Cast
  | Comparison
  | Junction
  | Not
  | IsNull
  | InList
  | Case
  | Coalesce
  | GetField
  | Lambda
  | Subquery;

interface Typed {
  readonly type: DataType;
  readonly position?: SourcePosition;
}

/**
 * A column that a plan node produces, or a lambda's parameter, and also any reference to it. Only
 * `id` identifies it. In a subquery, a column that no node inside produces is an outer reference.
 */
export interface Column extends Typed {
  readonly kind: 'column';
  readonly id: number;
  readonly name: string;
}

export interface Literal extends Typed {
  readonly kind: 'literal';
  readonly value: Value;
}

/** The function that a call is of. */
export interface Callee {
  /** The name of a built-in function, or the id of a user's. */
  readonly name: string;
  /** Present for a user's function. */
  readonly definition?: FunctionDefinition;
}

/** A call of a scalar function. */
export interface Call extends Typed, Callee {
  readonly kind: 'call';
  readonly args: readonly Expression[];
}

export interface Cast extends Typed {
  readonly kind: 'cast';
  readonly operand: Expression;
  /** `store` is the cast into a table's column, whose overflow has a condition of its own. */
  readonly mode: 'ansi' | 'try' | 'store';
}

/** Both sides have the same type, but for the names of struct fields. */
export interface Comparison extends Typed {
  readonly kind: 'compare';
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** Operands are evaluated in order, and only until one settles the result. */
export interface Junction extends Typed {
  readonly kind: 'and' | 'or';
  readonly operands: readonly Expression[];
}

export interface Not extends Typed {
  readonly kind: 'not';
  readonly operand: Expression;
}

export interface IsNull extends Typed {
  readonly kind: 'isNull';
  readonly operand: Expression;
}

export interface InList extends Typed {
  readonly kind: 'in';
  readonly operand: Expression;
  readonly list: readonly Expression[];
}

export interface Case extends Typed {
  readonly kind: 'case';
  readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
  readonly otherwise: Expression;
}

export interface Coalesce extends Typed {
  readonly kind: 'coalesce';
  readonly operands: readonly Expression[];
}

export interface GetField extends Typed {
  readonly kind: 'field';
  readonly operand: Expression;
  readonly index: number;
}

/** Only ever an argument of a call. Its type is that of its body. */
export interface Lambda extends Typed {
  readonly kind: 'lambda';
  readonly parameters: readonly Column[];
  readonly body: Expression;
}

/**
 * The optimizer turns these into joins, but may leave `scalar` and `exists` ones that have no outer
 * references. Those run once, before the query that holds them.
 */
export interface Subquery extends Typed {
  readonly kind: 'subquery';
  readonly form: 'scalar' | 'exists' | 'in';
  readonly plan: Plan;
  /** For `in`, the values to look for, one for each column of the plan, and of its type. */
  readonly operands: readonly Expression[];
}

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A call of an aggregate or window function. It stands in a plan node, never in an expression. */
export interface AggregateCall extends Callee {
  readonly args: readonly Expression[];
  readonly distinct?: boolean;
  readonly filter?: Expression;
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly SortKey[];
  /** Gives the call's state in place of its result. */
  readonly givesState?: boolean;
  /** Gives the result of this call, whose states are the one argument. Only its types matter. */
  readonly merges?: AggregateCall;
  readonly position?: SourcePosition;
}
