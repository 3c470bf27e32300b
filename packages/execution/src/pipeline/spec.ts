/** A pipeline as plain data: what the driver plans, and a task turns into one generated loop. */
import type { Environment } from '@firesteel/functions';
import type { AggregateItem, Assignment, Column, Expression, JoinType } from '@firesteel/planner';

export interface Pipeline<End extends Sink | SelectionSink = Sink> {
  /** Unique to this pipeline of this run of a query. */
  readonly id: string;
  /** The columns of the batches that come in. */
  readonly input: readonly Column[];
  readonly steps: readonly Step[];
  readonly sink: End;
  readonly environment: Omit<Environment, 'partition'>;
}

export type Step =
  FilterStep | ProjectStep | KeyFilterStep | ProbeStep | ExpandStep | GenerateStep | CountStep;

export interface FilterStep {
  readonly kind: 'filter';
  readonly condition: Expression;
}

export interface ProjectStep {
  readonly kind: 'project';
  readonly items: readonly Assignment[];
}

/** Drops rows that a later join is sure not to match. */
export interface KeyFilterStep {
  readonly kind: 'keyFilter';
  readonly column: Column;
  /** The position of the `KeySet` among the pipeline's tables. */
  readonly table: number;
}

/** How a join table is laid out and looked up. */
export interface TableLayout {
  readonly columns: readonly Column[];
  readonly keys: readonly TableKey[];
}

export interface TableKey {
  readonly column: Column;
  /** `=?` is only ever a table's one key, in a join that asks just whether there is a match. */
  readonly operator: '=' | '<=>' | '=?';
}

export const ASKS_FOR_ANY_MATCH: readonly JoinType[] = ['semi', 'anti', 'mark'];

/** Joins each row, as the left side, with a table. */
export interface ProbeStep {
  readonly kind: 'probe';
  readonly type: Exclude<JoinType, 'right' | 'full'>;
  /** Flags the table's rows that match. A full join is a left join, and then the other rows. */
  readonly marksTable?: boolean;
  /** The position of the `JoinTable` among the pipeline's tables. */
  readonly table: number;
  readonly layout: TableLayout;
  readonly keys: readonly Expression[];
  /** What must hold beside the keys' equality. */
  readonly condition: Expression;
  readonly mark?: Column;
  /** For `=?`, where the table holds only a part of its side: what is true of the whole. */
  readonly wholeSide?: { readonly hasRows: boolean; readonly hasNullKey: boolean };
}

export interface ExpandStep {
  readonly kind: 'expand';
  readonly output: readonly Column[];
  readonly projections: readonly (readonly Expression[])[];
}

export interface GenerateStep {
  readonly kind: 'generate';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly outer: boolean;
  readonly columns: readonly Column[];
}

/** Counts the rows that get this far. Only a query that is being profiled has these. */
export interface CountStep {
  readonly kind: 'count';
  /** The plan's node that gives the rows. */
  readonly operator: number;
  /** Each task puts in its own. */
  readonly counter?: { rows: number };
}

export type Sink = RowSink | AggregateSink;

export interface SelectionSink {
  readonly kind: 'selection';
}

export type AnyPipeline = Pipeline<Sink | SelectionSink>;

export interface RowSink {
  readonly kind: 'rows';
  readonly columns: readonly Column[];
  /** Adds a last column, of INT: the hash of these. */
  readonly hashOf?: readonly Expression[];
}

/**
 * Gives the keys, then each aggregate's result. The `partial` phase gives the parts of their states
 * instead, and last a hash of the keys.
 */
export interface AggregateSink {
  readonly kind: 'aggregate';
  readonly phase: 'partial' | 'final' | 'complete';
  readonly keys: readonly Expression[];
  readonly aggregates: readonly AggregateItem[];
  /** In the `final` phase, the columns that hold each aggregate's state. */
  readonly states?: readonly (readonly Column[])[];
}
