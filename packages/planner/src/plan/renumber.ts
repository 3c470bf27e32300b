import { newColumn } from '../expression/build';
import type { Column, Expression } from '../expression/nodes';
import { expressionTree } from '../expression/traverse';
import type { Plan } from './nodes';
import { outerReferencesOf } from './references';
import { mapExpressions, mapInputs } from './traverse';

/**
 * A copy of a plan in which every column that it produces has a new id, so that both can stand in
 * one query. Their outputs line up by position. Outer references stay as they are.
 */
export function renumber(plan: Plan): Plan {
  const outer = outerReferencesOf(plan);
  const ids = new Map<number, number>();

  function renew(column: Column): Column {
    if (outer.has(column.id)) return column;
    if (!ids.has(column.id)) ids.set(column.id, newColumn(column.name, column.type).id);
    return { ...column, id: ids.get(column.id)! };
  }

  function renewExpression(node: Expression): Expression {
    if (node.kind === 'column') return renew(node);
    if (node.kind === 'lambda') return { ...node, parameters: node.parameters.map(renew) };
    return node.kind === 'subquery' ? { ...node, plan: renewPlan(node.plan) } : node;
  }

  function renewPlan(node: Plan): Plan {
    // A shared input is a scope of its own, and all its readers hold the one object.
    const copy = node.kind === 'shared' ? node : mapInputs(node, renewPlan);
    return mapExpressions(mapProduced(copy, renew), (expression) => {
      return expressionTree.transformUp(expression, renewExpression);
    });
  }

  return renewPlan(plan);
}

function mapProduced(plan: Plan, change: (column: Column) => Column): Plan {
  function changeAll<T extends { column: Column }>(items: readonly T[]): T[] {
    return items.map((item) => ({ ...item, column: change(item.column) }));
  }

  switch (plan.kind) {
    case 'range':
      return { ...plan, column: change(plan.column) };
    case 'project':
    case 'extend':
      return { ...plan, items: changeAll(plan.items) };
    case 'window':
      return { ...plan, items: changeAll(plan.items) };
    case 'aggregate':
      return { ...plan, keys: changeAll(plan.keys), aggregates: changeAll(plan.aggregates) };
    case 'generate':
      return { ...plan, columns: plan.columns.map(change) };
    case 'join':
      return { ...plan, mark: plan.mark && change(plan.mark) };
    default:
      return 'output' in plan ? { ...plan, output: plan.output.map(change) } : plan;
  }
}
