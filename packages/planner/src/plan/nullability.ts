import type { Field } from '@firesteel/columnar';
import { bindCall } from '../expression/bind';
import type { Column, Expression } from '../expression/nodes';
import { ANY_ENVIRONMENT, isNullable } from '../expression/properties';
import { refusingOverflow } from '../overflow';
import { remembered } from '../tree';
import type { AggregateItem, Assignment, Extend, Join, Plan } from './nodes';
import { idsOf, outputOf } from './output';

/** A plan's schema. */
export function fieldsOf(plan: Plan): Field[] {
  const neverNull = refusingOverflow(() => neverNullColumns(plan));
  return outputOf(plan).map(({ id, name, type }) => ({ name, type, nullable: !neverNull.has(id) }));
}

/** The ids of the output's columns that hold no null. */
export const neverNullColumns = remembered((plan: Plan): ReadonlySet<number> =>
  idsOf(findNeverNull(plan)),
);

function findNeverNull(plan: Plan): readonly Column[] {
  switch (plan.kind) {
    case 'scan':
      return plan.output.filter((_, i) => !plan.relation.fields[plan.fields[i]].nullable);
    case 'range':
      return [plan.column];
    case 'values':
      return inEveryRow(plan.output, plan.rows, new Set());
    case 'expand':
      return inEveryRow(plan.output, plan.projections, neverNullColumns(plan.input));
    case 'project':
      return assigned(plan.items, plan.input);
    case 'extend':
      return extended(plan);
    case 'aggregate':
      return [...assigned(plan.keys, plan.input), ...called(plan.aggregates)];
    case 'window':
      return [...passedOn(plan.input), ...called(plan.items)];
    case 'join':
      return joined(plan);
    case 'setOperation':
      return inEveryInput(plan.output, plan.inputs);
    case 'shared':
      return inEveryInput(plan.output, [plan.input]);
    case 'recursion':
    case 'recursionInput':
      return [];
    case 'filter':
    case 'generate':
    case 'sort':
    case 'limit':
    case 'repartition':
    case 'hint':
      return passedOn(plan.input);
  }
}

function passedOn(input: Plan): Column[] {
  const ids = neverNullColumns(input);
  return outputOf(input).filter((column) => ids.has(column.id));
}

function assigned(items: readonly Assignment[], input: Plan): Column[] {
  const ids = neverNullColumns(input);
  return items.filter((item) => !isNullable(item.expression, ids)).map((item) => item.column);
}

function extended(plan: Extend): Column[] {
  const ids = new Set(neverNullColumns(plan.input));
  for (const { column, expression } of plan.items)
    if (!isNullable(expression, ids)) ids.add(column.id);
  return outputOf(plan).filter(({ id }) => ids.has(id));
}

function called(items: readonly AggregateItem[]): Column[] {
  return items
    .filter((item) => bindCall(item.call, ANY_ENVIRONMENT).neverNull)
    .map((item) => item.column);
}

function inEveryRow(
  output: readonly Column[],
  rows: readonly (readonly Expression[])[],
  ids: ReadonlySet<number>,
): Column[] {
  return output.filter((_, i) => rows.every((row) => !isNullable(row[i], ids)));
}

function inEveryInput(output: readonly Column[], inputs: readonly Plan[]): Column[] {
  return output.filter((_, i) => {
    return inputs.every((input) => neverNullColumns(input).has(outputOf(input)[i].id));
  });
}

function joined({ type, left, right, mark }: Join): Column[] {
  const keepsLeft = type !== 'right' && type !== 'full';
  const keepsRight = type === 'inner' || type === 'right';
  return [
    ...(keepsLeft ? passedOn(left) : []),
    ...(keepsRight ? passedOn(right) : []),
    ...(mark ? [mark] : []),
  ];
}
