/** Small steps that many rules take with a plan's columns. */
import { literal, newColumn } from '../expression/build';
import type { Column, Expression } from '../expression/nodes';
import { fingerprint } from '../expression/traverse';
import { extend, passThrough, project } from '../plan/build';
import type { Assignment, Expand, Plan } from '../plan/nodes';
import { idsOf, outputOf } from '../plan/output';
import { referencesOf } from '../plan/references';
import { remembered } from '../tree';

export const outputIdsOf = remembered((plan: Plan): ReadonlySet<number> => idsOf(outputOf(plan)));

/** Where each id stands in a plan's output. */
export const positionsOf = remembered((plan: Plan): ReadonlyMap<number, number> => {
  return new Map(outputOf(plan).map((column, position) => [column.id, position]));
});

/** The columns that a node computes from one row of its input. */
export function assignmentsOf(plan: Plan): readonly Assignment[] {
  if (plan.kind === 'project') return plan.items;
  return plan.kind === 'aggregate' ? plan.keys : [];
}

/** The expression behind each of those columns, by id. */
export const definitionsOf = remembered((plan: Plan): ReadonlyMap<number, Expression> => {
  return new Map(assignmentsOf(plan).map((item) => [item.column.id, item.expression]));
});

/** The same for the columns of an Expand that all its projections agree on. */
export function sameInEachProjection({
  output,
  projections,
}: Expand): ReadonlyMap<number, Expression> {
  const definitions = replacing(output, projections[0]);
  output.forEach(({ id }, i) => {
    const first = fingerprint(projections[0][i]);
    if (projections.some((values) => fingerprint(values[i]) !== first)) definitions.delete(id);
  });
  return definitions;
}

export function isPassThrough({ column, expression }: Assignment): boolean {
  return expression.kind === 'column' && expression.id === column.id;
}

export function readsAny(expression: Expression, ids: { has(id: number): boolean }): boolean {
  return [...referencesOf(expression).keys()].some((id) => ids.has(id));
}

export function copyColumn({ name, type }: Column): Column {
  return newColumn(name, type);
}

/** A new column that holds the expression. */
export function assign(expression: Expression, name = 'value'): Assignment {
  const column = newColumn(expression.kind === 'column' ? expression.name : name, expression.type);
  return { column, expression };
}

/** Gives each column the value at its position. */
export function assignAll(columns: readonly Column[], values: readonly Expression[]): Assignment[] {
  return columns.map((column, i) => ({ column, expression: values[i] }));
}

/** For `substitute`: replaces each column with the value at its position. */
export function replacing(
  columns: readonly Column[],
  values: readonly Expression[],
): Map<number, Expression> {
  return new Map(columns.map((column, i) => [column.id, values[i]]));
}

/** The plan with exactly these of its columns, in this order. */
export function select(plan: Plan, columns: readonly Column[]): Plan {
  const output = outputOf(plan);
  const isSame =
    output.length === columns.length &&
    columns.every(({ id, name }, i) => id === output[i].id && name === output[i].name);
  return isSame ? plan : project(plan, columns.map(passThrough));
}

/** The plan with exactly these columns. Those that it lacks are null. */
export function padWithNulls(plan: Plan, columns: readonly Column[]): Plan {
  const missing = columns.filter((column) => !outputIdsOf(plan).has(column.id));
  const nulls = missing.map((column) => literal(column.type, null));
  return select(extend(plan, assignAll(missing, nulls)), columns);
}
