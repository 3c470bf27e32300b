/** Plan nodes that call async functions. */
import { randomUUID } from 'node:crypto';
import {
  expressionsOf,
  expressionTree,
  isAsync,
  passThrough,
  type Assignment,
  type Expression,
  type Plan,
} from '@firesteel/planner';
import type { Demand } from '../lowering/demand';
import { flowOf, withItems, type Flow } from '../lowering/flow';
import type { Query } from '../lowering/query';
import { isolateWaiting } from './isolate';
import { waitingOperator } from './operator';

export function waits(plan: Plan): boolean {
  return expressionsOf(plan).some(isAsync);
}

/** The strictest bound among the functions that an expression calls. */
function concurrencyOf(expression: Expression): number {
  const bounds = expressionTree.descendants(expression).flatMap((node) => {
    return (node.kind === 'call' && node.definition?.user?.concurrency) || [];
  });
  return Math.min(...bounds);
}

function withAwaited(query: Query, flow: Flow, items: Assignment[], concurrency: number): Flow {
  const input = query.rows(flow);
  const operator = waitingOperator({
    id: randomUUID(),
    input: input.columns,
    expressions: items.map((item) => item.expression),
    concurrency,
    environment: query.environment,
  });
  const columns = [...input.columns, ...items.map((item) => item.column)];
  return flowOf({ ...query.map(input, 'await', operator), columns });
}

export async function lowerWaiting(query: Query, plan: Plan, demand: Demand): Promise<Flow> {
  if (plan.kind !== 'project') return query.lower(isolateWaiting(plan), demand);
  const awaited = plan.items.filter((item) => isAsync(item.expression));
  const bounds = awaited.map((item) => concurrencyOf(item.expression));
  let flow = await query.lower(plan.input, { ...demand, filters: [] });
  for (const bound of new Set(bounds)) {
    const items = awaited.filter((_, i) => bounds[i] === bound);
    flow = withAwaited(query, flow, items, bound);
  }
  return withItems(
    flow,
    plan.items.map((item) => (awaited.includes(item) ? passThrough(item.column) : item)),
  );
}
