/**
 * The schemas that users see, which say what can be null at every depth. The types in a plan say
 * nothing reliable of that, as coercion passes it over, so it is traced here from where each value
 * is made. No result depends on it.
 */
import { INT, type Field } from '@firesteel/columnar';
import type { Column, Expression } from '../expression/nodes';
import { refusingOverflow } from '../overflow';
import type { AggregateItem, Generate, Plan } from '../plan/nodes';
import { neverNullColumns } from '../plan/nullability';
import { outputOf } from '../plan/output';
import { planTree } from '../plan/traverse';
import { aggregateType, traceExpression, type Slots } from './expressions';
import { picksRow } from '../analyzer/queries/distinct';
import { loosened, merged, partsOf, type Slot } from './slots';

/** A plan's columns. */
export function schemaOf(plan: Plan): Field[] {
  const slots: Slots = new Map();
  refusingOverflow(() => traceColumns(plan, slots));
  return outputOf(plan).map(({ id, name, type }) => ({
    ...(slots.get(id) ?? loosened(type)),
    name,
  }));
}

/** A column's id is made once in a query, so one map serves all its nodes, from the leaves up. */
function traceColumns(plan: Plan, slots: Slots): void {
  const inputs = planTree.children(plan);
  for (const input of inputs) traceColumns(input, slots);
  const trace = (expression: Expression): Slot => traceExpression(expression, slots);
  const byPosition = (
    output: readonly Column[],
    rows: readonly (readonly Expression[])[],
  ): void => {
    output.forEach(({ id, type }, i) =>
      slots.set(
        id,
        merged(
          type,
          rows.map((row) => trace(row[i])),
        ),
      ),
    );
  };
  switch (plan.kind) {
    case 'scan':
      return plan.output.forEach(({ id }, i) =>
        slots.set(id, plan.relation.fields[plan.fields[i]]),
      );
    case 'range':
      return void slots.set(plan.column.id, { type: plan.column.type, nullable: false });
    case 'values':
      return byPosition(plan.output, plan.rows);
    case 'expand':
      return byPosition(plan.output, plan.projections);
    case 'setOperation':
    case 'shared':
      return byPosition(plan.output, inputs.map(outputOf));
    case 'project':
    case 'extend':
      return plan.items.forEach((item) => slots.set(item.column.id, trace(item.expression)));
    case 'aggregate':
      plan.keys.forEach((key) => slots.set(key.column.id, trace(key.expression)));
      return traceCalls(plan, plan.aggregates, slots);
    case 'window':
      return traceCalls(plan, plan.items, slots);
    case 'generate':
      return generated(plan, trace).forEach((slot, i) => slots.set(plan.columns[i].id, slot));
    case 'join':
      if (plan.type === 'right' || plan.type === 'full') makeNullable(plan.left, slots);
      if (['left', 'full', 'single'].includes(plan.type)) makeNullable(plan.right, slots);
  }
}

function traceCalls(plan: Plan, items: readonly AggregateItem[], slots: Slots): void {
  for (const { column, call } of items) {
    const nullable = picksRow(call)
      ? traceExpression(call.args[0], slots).nullable
      : !neverNullColumns(plan).has(column.id);
    slots.set(column.id, { type: aggregateType(call, column.type, slots), nullable });
  }
}

function makeNullable(side: Plan, slots: Slots): void {
  for (const { id, type } of outputOf(side))
    slots.set(id, { type: (slots.get(id) ?? loosened(type)).type, nullable: true });
}

/** None, if nothing is known of them. */
function generated(
  { name, args, outer, columns }: Generate,
  trace: (expression: Expression) => Slot,
): readonly Slot[] {
  if (name === 'window') return [{ ...loosened(columns[0].type), nullable: false }];
  if (outer || (name !== 'explode' && name !== 'posexplode')) return [];
  const parts = partsOf(trace(args[0]).type);
  return name === 'explode' ? parts : [{ type: INT, nullable: false }, ...parts];
}
