import type { Expression } from '../expression/nodes';
import { mapAggregateCall, mapSortKeys, type ExpressionRule } from '../expression/traverse';
import { mapSame, rebuild, traversal } from '../tree';
import type { Assignment, FrameBound, Plan } from './nodes';

export type PlanRule = (plan: Plan) => Plan;

/** Rebuilds a node from its changed inputs. The plans of its subqueries are not inputs. */
export function mapInputs(plan: Plan, change: PlanRule): Plan {
  switch (plan.kind) {
    case 'scan':
    case 'values':
    case 'range':
    case 'recursionInput':
      return plan;
    case 'join':
      return rebuild(plan, { left: change(plan.left), right: change(plan.right) });
    case 'setOperation':
      return rebuild(plan, { inputs: mapSame(plan.inputs, change) });
    case 'recursion':
      return rebuild(plan, { anchor: change(plan.anchor), step: change(plan.step) });
    default:
      return rebuild(plan, { input: change(plan.input) });
  }
}

export const planTree = traversal<Plan>(mapInputs);

/** Rebuilds a node with `change` applied to each of its own expressions, whole. */
export function mapExpressions(plan: Plan, change: ExpressionRule): Plan {
  switch (plan.kind) {
    case 'scan':
    case 'range':
    case 'limit':
    case 'setOperation':
    case 'hint':
    case 'shared':
    case 'recursion':
    case 'recursionInput':
      return plan;
    case 'values':
      return rebuild(plan, { rows: mapSame(plan.rows, (row) => mapSame(row, change)) });
    case 'project':
    case 'extend':
      return rebuild(plan, { items: mapAssignments(plan.items, change) });
    case 'filter':
    case 'join':
      return rebuild(plan, { condition: change(plan.condition) });
    case 'aggregate':
      return rebuild(plan, {
        keys: mapAssignments(plan.keys, change),
        aggregates: mapSame(plan.aggregates, (item) => {
          return rebuild(item, { call: mapAggregateCall(item.call, change) });
        }),
      });
    case 'expand':
      return rebuild(plan, {
        projections: mapSame(plan.projections, (row) => mapSame(row, change)),
      });
    case 'generate':
      return rebuild(plan, { args: mapSame(plan.args, change) });
    case 'window':
      return rebuild(plan, {
        partitionBy: mapSame(plan.partitionBy, change),
        orderBy: mapSortKeys(plan.orderBy, change),
        items: mapSame(plan.items, (item) => {
          return rebuild(item, {
            call: mapAggregateCall(item.call, change),
            start: mapBound(item.start, change),
            end: mapBound(item.end, change),
          });
        }),
      });
    case 'sort':
    case 'repartition':
      return rebuild(plan, { keys: mapSortKeys(plan.keys, change) });
  }
}

function mapAssignments(
  items: readonly Assignment[],
  change: ExpressionRule,
): readonly Assignment[] {
  return mapSame(items, (item) => rebuild(item, { expression: change(item.expression) }));
}

function mapBound(bound: FrameBound, change: ExpressionRule): FrameBound {
  if (bound.kind !== 'value') return bound;
  return rebuild(bound, { key: change(bound.key), value: change(bound.value) });
}

/** A node's own expressions. */
export function expressionsOf(plan: Plan): Expression[] {
  const found: Expression[] = [];
  mapExpressions(plan, (expression) => {
    found.push(expression);
    return expression;
  });
  return found;
}
