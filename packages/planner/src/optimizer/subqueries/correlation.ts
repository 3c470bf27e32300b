import { BOOLEAN } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { newColumn, TRUE } from '../../expression/build';
import type { Column } from '../../expression/nodes';
import { distinct, passThrough, project } from '../../plan/build';
import type { Aggregate, Assignment, Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { outerReferencesOf } from '../../plan/references';
import { mapInputs, planTree } from '../../plan/traverse';
import { copyColumn, outputIdsOf, positionsOf } from '../columns';
import { isNullLiteral } from '../expressions/fold-constants';
import { emptyResultOf, onlyIf, reuse } from '../required/build';

/**
 * How an inner plan depends on the rows of an outer one. References to queries further out count as
 * constants here: their turn comes when the query that holds both plans is decorrelated.
 */
export class Correlation {
  /** The outer columns that the inner plan reads. */
  readonly columns: readonly Column[];
  readonly ids: ReadonlySet<number>;
  private withDomain?: WithDomain;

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
    return this.withDomain?.outer ?? this.source;
  }

  affects(plan: Plan): boolean {
    return this.columns.some((column) => outerReferencesOf(plan).has(column.id));
  }

  /** The distinct values of `columns` among the outer rows, with new columns for each call. */
  domain(): Plan {
    this.withDomain ??= offerDomain(this.source, this.columns);
    return this.withDomain.domain();
  }
}

interface WithDomain {
  readonly outer: Plan;
  domain(): Plan;
}

/** Reads the domain from as far down as its values are the same: below earlier subqueries' joins. */
function offerDomain(plan: Plan, columns: readonly Column[]): WithDomain {
  const [input] = planTree.children(plan);
  if (keepsAllRows(plan) && columns.every(({ id }) => outputIdsOf(input).has(id))) {
    const below = offerDomain(input, columns);
    return { ...below, outer: mapInputs(plan, (each) => (each === input ? below.outer : each)) };
  }
  const { original, again } = reuse(plan);
  return {
    outer: original,
    domain() {
      const rows = again();
      const values = columns.map(({ id }) => outputOf(rows)[positionsOf(plan).get(id)!]);
      return distinct(project(rows, values.map(passThrough)));
    },
  };
}

function keepsAllRows(plan: Plan): boolean {
  if (plan.kind !== 'join') return plan.kind === 'project';
  return plan.type === 'left' || plan.type === 'mark' || plan.type === 'single';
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
    return { column, expression: isNullLiteral(empty) ? found : onlyIf(present, found, empty) };
  });
  const keys = [{ column: present, expression: TRUE }];
  return { grouped: { ...plan, keys, aggregates }, results };
}
