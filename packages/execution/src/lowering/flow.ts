import type { Batch } from '@firesteel/columnar';
import { newColumn, type Assignment, type Column, type Expression } from '@firesteel/planner';
import type { RDD } from '@firesteel/rdd';
import type { SharedTable } from '../joins/shared';
import type { Step } from '../pipeline/spec';

/** An RDD of batches, with what the planner knows about it. */
export interface Batched {
  readonly rdd: RDD<Batch>;
  readonly partitions: number;
  readonly columns: readonly Column[];
}

/**
 * A pipeline that is still open: an RDD, and the steps that will run over it in one loop. Each plan
 * node adds its step to the flow of its input, until one needs the rows as an RDD.
 */
export interface Flow {
  readonly source: Batched;
  readonly steps: readonly Step[];
  readonly tables: readonly SharedTable[];
  /** The other side of a shuffled join, which becomes table 0, before `tables`. */
  readonly build?: RDD<Batch>;
  /** The columns in the plan's output. */
  readonly columns: readonly Column[];
}

export function flowOf(source: Batched): Flow {
  return { source, steps: [], tables: [], columns: source.columns };
}

export function withStep(flow: Flow, step: Step, columns = flow.columns): Flow {
  return { ...flow, steps: [...flow.steps, step], columns };
}

/** Adds a step that looks rows up in a shared table. */
export function withTable(
  flow: Flow,
  table: SharedTable,
  step: (table: number) => Step,
  columns = flow.columns,
): Flow {
  const position = flow.tables.length + (flow.build ? 1 : 0);
  return withStep({ ...flow, tables: [...flow.tables, table] }, step(position), columns);
}

export function withItems(flow: Flow, items: readonly Assignment[]): Flow {
  return withStep(
    flow,
    { kind: 'project', items },
    items.map((item) => item.column),
  );
}

/** Gives expressions a column each, after a flow's own, for operators that work on whole vectors. */
export class ExtraColumns {
  private readonly items: Assignment[] = [];
  private readonly columns: Column[];

  constructor(private readonly base: Flow) {
    this.columns = [...base.columns];
  }

  /** The position of a column that holds the expression. */
  indexOf(expression: Expression): number {
    const index =
      expression.kind === 'column' ? this.columns.findIndex(({ id }) => id === expression.id) : -1;
    if (index >= 0) return index;
    const column = newColumn('key', expression.type);
    this.items.push({ column, expression });
    return this.columns.push(column) - 1;
  }

  columnOf(expression: Expression): Column {
    return this.columns[this.indexOf(expression)];
  }

  flow(): Flow {
    if (this.items.length === 0) return this.base;
    return withStep(this.base, { kind: 'project', items: [...this.items] }, [...this.columns]);
  }
}
