import { planTree, remembered, type Plan } from '@firesteel/planner';
import { Dataflow, type Materialized } from './dataflow';
import type { Demand } from './demand';
import type { Flow } from './flow';
import { lowerPlan } from './lower';

const recursionsReadBy = remembered((plan: Plan): number[] => {
  if (plan.kind === 'recursionInput') return [plan.id];
  return [...new Set(planTree.children(plan).flatMap(recursionsReadBy))];
});

/** One run of a query: its dataflow, and what it has computed so far. */
export class Query extends Dataflow {
  /** For each recursion that is under way, the rows of its last round. */
  readonly lastRounds = new Map<number, Materialized>();
  private readonly results = new Map<string, Promise<unknown>>();

  lower(plan: Plan, demand: Demand): Promise<Flow> {
    return this.lowerWith(plan, () => lowerPlan(this, plan, demand));
  }

  /** Every node is lowered through here, so that a profile can follow. */
  lowerWith(plan: Plan, lower: () => Promise<Flow>): Promise<Flow> {
    return this.profile ? this.profile.follow(plan, lower) : lower();
  }

  /** Computes something from a plan once a query or, if it reads a recursion's rows, each time. */
  once<T>(key: string, plan: Plan, compute: () => Promise<T>): Promise<T> {
    if (recursionsReadBy(plan).some((id) => this.lastRounds.has(id))) return compute();
    if (!this.results.has(key)) this.results.set(key, compute());
    return this.results.get(key) as Promise<T>;
  }
}
