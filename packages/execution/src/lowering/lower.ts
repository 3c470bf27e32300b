/** The physical planner: turns each node of an optimized plan into steps of a pipeline, or RDDs. */
import { internalError } from '@firesteel/base';
import {
  expressionsOf,
  isDeterministic,
  outputOf,
  type Assignment,
  type Extend,
  type Filter,
  type Plan,
  type Project,
  type SetOperation,
  type Shared,
} from '@firesteel/planner';
import { lowerWaiting, waits } from '../waiting/lower';
import { lowerAggregate } from './aggregate';
import { applyFilters, EVERYTHING, translateFilters, type Demand, type KeyFilter } from './demand';
import { flowOf, withItems, withStep, type Batched, type Flow } from './flow';
import { lowerJoin } from './join';
import { lowerLimit, lowerRepartition, lowerSort } from './order';
import type { Query } from './query';
import { lowerRecursion } from './recursion';
import { lowerRange, lowerScan, lowerValues } from './scan';
import { runSubqueries } from './subqueries';
import { lowerWindow } from './window';

export async function lowerPlan(query: Query, root: Plan, wanted: Demand): Promise<Flow> {
  const plan = await runSubqueries(query, root);
  if (waits(plan)) return lowerWaiting(query, plan, wanted);
  // Dropping rows below a function such as `rand` would change what the other rows get from it.
  const demand = expressionsOf(plan).every(isDeterministic) ? wanted : { ...wanted, filters: [] };
  const { filters } = demand;
  switch (plan.kind) {
    case 'scan':
      return lowerScan(query, plan, demand);
    case 'filter':
      return lowerFilter(query, plan, filters);
    case 'project':
      return lowerProject(query, plan, demand);
    case 'extend':
      return applyFilters(await lowerExtend(query, plan, demand.rows), filters);
    case 'aggregate':
      return lowerAggregate(
        query,
        plan,
        await query.lower(plan.input, { filters: below(plan.keys, filters) }),
      );
    case 'join':
      return lowerJoin(query, plan, filters);
    case 'setOperation':
      return lowerUnion(query, plan, demand);
    case 'hint':
      return query.lower(plan.input, demand);
    default:
      return applyFilters(await lowerBarrier(query, plan, demand.rows), filters);
  }
}

type Barrier = Exclude<
  Plan,
  {
    kind: 'scan' | 'filter' | 'project' | 'extend' | 'aggregate' | 'join' | 'setOperation' | 'hint';
  }
>;

/** The nodes that key filters do not go below. */
async function lowerBarrier(query: Query, plan: Barrier, wantedRows?: number): Promise<Flow> {
  switch (plan.kind) {
    case 'values':
      return lowerValues(query, plan);
    case 'range':
      return lowerRange(query, plan);
    case 'expand': {
      const { output, projections } = plan;
      return withStep(
        await query.lower(plan.input, EVERYTHING),
        { kind: 'expand', output, projections },
        output,
      );
    }
    case 'generate': {
      const { input, ...step } = plan;
      return withStep(await query.lower(input, EVERYTHING), step, outputOf(plan));
    }
    case 'window':
      return lowerWindow(query, plan, await query.lower(plan.input, EVERYTHING));
    case 'sort':
      return lowerSort(query, plan, await query.lower(plan.input, EVERYTHING), wantedRows);
    case 'limit':
      return lowerLimit(
        query,
        plan,
        await query.lower(plan.input, { filters: [], rows: plan.offset + plan.count }),
      );
    case 'repartition':
      return lowerRepartition(query, plan, await query.lower(plan.input, EVERYTHING));
    case 'shared':
      return lowerShared(query, plan);
    case 'recursion':
      return lowerRecursion(query, plan, wantedRows);
    case 'recursionInput':
      return flowOf({ ...query.lastRounds.get(plan.id)!, columns: plan.output });
  }
}

/** The filters on columns that the items only pass on, in terms of their input. */
function below(items: readonly Assignment[], filters: readonly KeyFilter[]): KeyFilter[] {
  return translateFilters(filters, ({ id }) => {
    const expression = items.find((item) => item.column.id === id)?.expression;
    return expression?.kind === 'column' ? expression : undefined;
  });
}

async function lowerFilter(
  query: Query,
  { input, condition }: Filter,
  filters: readonly KeyFilter[],
): Promise<Flow> {
  const rows =
    input.kind === 'scan'
      ? query.lowerWith(input, () => lowerScan(query, input, { filters }, condition))
      : query.lower(input, { filters });
  return withStep(await rows, { kind: 'filter', condition });
}

async function lowerProject(
  query: Query,
  { input, items }: Project,
  demand: Demand,
): Promise<Flow> {
  return withItems(
    await query.lower(input, { ...demand, filters: below(items, demand.filters) }),
    items,
  );
}

/** A projection computes its items in order, but takes its plain columns first, so each of those begins one. */
async function lowerExtend(query: Query, plan: Extend, rows?: number): Promise<Flow> {
  const runs: Assignment[][] = [];
  for (const item of plan.items) {
    if (runs.length === 0 || item.expression.kind === 'column') runs.push([]);
    runs[runs.length - 1].push(item);
  }
  const input = await query.lower(plan.input, { filters: [], rows });
  const steps = runs.map((items) => ({ kind: 'project', items }) as const);
  return { ...input, steps: [...input.steps, ...steps], columns: outputOf(plan) };
}

async function lowerUnion(query: Query, plan: SetOperation, demand: Demand): Promise<Flow> {
  if (plan.operator !== 'union' || !plan.all)
    throw internalError(`A ${plan.operator} was not rewritten.`);
  const inputs: Batched[] = [];
  for (const input of plan.inputs) {
    const items = plan.output.map((column, i) => ({ column, expression: outputOf(input)[i] }));
    inputs.push(
      query.rows(await query.lower(input, { ...demand, filters: below(items, demand.filters) })),
    );
  }
  return flowOf(query.union(inputs, plan.output));
}

async function lowerShared(query: Query, { id, input, output }: Shared): Promise<Flow> {
  const stored = await query.once(`shared ${id}`, input, async () => {
    return query.materialize(query.rows(await query.lower(input, EVERYTHING)));
  });
  return flowOf({ ...stored, columns: output });
}
