import { BOOLEAN } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { newColumn, TRUE } from '../../expression/build';
import type { Column } from '../../expression/nodes';
import { distinct, project } from '../../plan/build';
import type { Aggregate, Assignment, Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { outerReferencesOf } from '../../plan/references';
import { assignAll, copyColumn, outputIdsOf, positionsOf } from '../columns';
import { emptyResultOf, onlyIf, reuse, type Reusable } from '../required/build';

/**
 * How an inner plan depends on the rows of an outer one. References to queries further out count as
 * constants here: their turn comes when the query that holds both plans is decorrelated.
 */
export class Correlation {
  /** The outer columns that the inner plan reads. */
  readonly columns: readonly Column[];
  readonly ids: ReadonlySet<number>;
  private reused?: Reusable;

  constructor(
    private readonly source: Plan,
    inner: Plan,
    readonly environment: Environment,
  ) {
    const read = [...outerReferencesOf(inner).values()];
    this.columns = read.filter((column) => outputIdsOf(source).has(column.id));
    this.ids = new Set(this.columns.map((column) => column.id));
  }

  /** The outer plan, to be asked for after the last call of `domain`. */
  get outer(): Plan {
    return this.reused?.original ?? this.source;
  }

  affects(plan: Plan): boolean {
    return this.columns.some((column) => outerReferencesOf(plan).has(column.id));
  }

  /** The distinct values of `columns` among the outer rows, with new columns for each call. */
  domain(): Plan {
    this.reused ??= reuse(this.source);
    const rows = this.reused.again();
    const values = this.columns.map(({ id }) => outputOf(rows)[positionsOf(this.source).get(id)!]);
    return distinct(project(rows, assignAll(values, values)));
  }
}

/**
 * An aggregate without keys gives a row even for no input, which a grouped one cannot do (the
 * "count bug"). So it is split into `grouped`, which has a constant key and then gives no row, and
 * `results`, which give its own columns once an outer join has filled that gap with nulls.
 */
export function splitGlobalAggregate(
  plan: Aggregate,
  environment: Environment,
): { grouped: Aggregate; results: Assignment[] } {
  const present = newColumn('present', BOOLEAN);
  const aggregates = plan.aggregates.map((item) => ({ ...item, column: copyColumn(item.column) }));
  const results = plan.aggregates.map(({ column, call }, i) => {
    const [found, empty] = [aggregates[i].column, emptyResultOf(call, environment)];
    return { column, expression: empty.value === null ? found : onlyIf(present, found, empty) };
  });
  const keys = [{ column: present, expression: TRUE }];
  return { grouped: { ...plan, keys, aggregates }, results };
}
