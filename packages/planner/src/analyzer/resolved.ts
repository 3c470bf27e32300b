import { newColumn } from '../expression/build';
import type { Column } from '../expression/nodes';
import { project } from '../plan/build';
import type { Plan } from '../plan/nodes';
import { outputOf } from '../plan/output';
import { renumber } from '../plan/renumber';
import { checkPlanSize } from './limits';
import type { Grouping } from './queries/grouping';
import { Scope } from './scope';

/** A resolved query. Its plan gives every column of its scope, and may give more. */
export interface Resolved {
  readonly plan: Plan;
  readonly scope: Scope;
  /** Columns that a projection dropped, which a sort or a filter may still name. */
  readonly beneath?: Beneath;
  /** Present if the rows are groups, which a sort or a filter may aggregate further columns of. */
  readonly grouping?: Grouping;
  /** If Spark would have a step between the groups and here, which then allows no more aggregates. */
  readonly groupsHiddenBy?: string;
}

export type Beneath = Pick<Resolved, 'scope' | 'beneath'>;

export function exposing(plan: Plan): Resolved {
  return { plan, scope: Scope.of(outputOf(plan)) };
}

/** A plan that gives just the visible columns, under their names, each with an id of its own. */
export function seal({ plan, scope }: Resolved): Plan {
  const output = outputOf(plan);
  const isSealed =
    output.length === scope.visible.length &&
    scope.visible.every(({ column, name }, i) => {
      return column.id === output[i].id && name === output[i].name;
    });
  if (isSealed) return plan;
  const taken = new Set<number>();
  const items = scope.visible.map(({ column, name }) => {
    const keepsId = !taken.has(column.id) && name === column.name;
    taken.add(column.id);
    return { column: keepsId ? column : newColumn(name, column.type), expression: column };
  });
  return project(plan, items);
}

/** The same names, for a plan whose columns line up with the visible ones. */
export function movedTo(plan: Plan, { scope }: Resolved): Resolved {
  const output = outputOf(plan);
  return { plan, scope: new Scope(scope.visible.map((it, i) => ({ ...it, column: output[i] }))) };
}

/** A copy whose columns are all new, so that it can stand in one query with the original. */
export function renew(resolved: Resolved): Resolved {
  checkPlanSize(resolved.plan);
  const plan = renumber(resolved.plan);
  const renewed = outputOf(plan);
  const columns = new Map<number, Column>(
    outputOf(resolved.plan).map(({ id }, i) => [id, renewed[i]]),
  );
  const origins = new Map<number, number>();
  const scope = resolved.scope.map((binding) => {
    const column = columns.get(binding.column.id)!;
    if (!origins.has(binding.origin)) origins.set(binding.origin, column.id);
    return { ...binding, column, origin: origins.get(binding.origin)! };
  });
  return { plan, scope };
}
