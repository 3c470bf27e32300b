/**
 * Splits a correlated plan into an uncorrelated one and the conditions that pick, from its rows,
 * those of one outer row. Most subqueries only filter by outer columns, and those filters are simply
 * lifted out. Any part for which that fails gets a domain join.
 */
import type { Environment } from '@firesteel/functions';
import { compare, conjuncts } from '../../expression/build';
import type { Column, Expression } from '../../expression/nodes';
import { isDeterministic } from '../../expression/properties';
import { filter, passThrough, project } from '../../plan/build';
import type { Aggregate, Assignment, Filter, Join, Plan, Project } from '../../plan/nodes';
import { referencesOf } from '../../plan/references';
import { expressionsOf } from '../../plan/traverse';
import { assign, outputIdsOf, readsAny } from '../columns';
import { isHarmless, splitConjuncts } from '../conditions';
import { asLeftJoin, compareAll, join } from '../joins/build';
import { isEquality } from '../joins/keys';
import { Correlation } from './correlation';
import { joinDomain } from './domain-join';

/** `plan` has the columns of the plan that it came from, and those that `conditions` need. */
interface Lifted {
  readonly plan: Plan;
  readonly conditions: readonly Expression[];
}

/** The two sides and the conditions of a join that pairs each outer row with its inner rows. */
export function decorrelate(
  outer: Plan,
  inner: Plan,
  environment: Environment,
): { left: Plan; right: Plan; conditions: readonly Expression[] } {
  const correlation = new Correlation(outer, inner, environment);
  const { plan, conditions } = lift(inner, correlation);
  return { left: correlation.outer, right: plan, conditions };
}

function lift(plan: Plan, correlation: Correlation): Lifted {
  if (!correlation.affects(plan)) return { plan, conditions: [] };
  const lifted = liftThroughNode(plan, correlation);
  if (lifted) return lifted;
  const tagged = joinDomain(plan, correlation);
  return { plan: tagged.plan, conditions: compareAll('<=>', correlation.columns, tagged.tags) };
}

function liftThroughNode(plan: Plan, correlation: Correlation): Lifted | undefined {
  switch (plan.kind) {
    case 'filter':
      return liftThroughFilter(plan, correlation);
    case 'join':
      return liftThroughJoin(asLeftJoin(plan), correlation);
    case 'project':
      return mayPass(plan, correlation) ? liftThroughProject(plan, correlation) : undefined;
    case 'aggregate':
      return mayPass(plan, correlation) ? liftThroughAggregate(plan, correlation) : undefined;
    default:
      return undefined;
  }
}

/** Once the conditions are above it, a node also sees rows that no outer row asks for. */
function mayPass(plan: Plan, { ids }: Correlation): boolean {
  return expressionsOf(plan).every((each) => isHarmless(each) && !readsAny(each, ids));
}

function liftThroughFilter(plan: Filter, correlation: Correlation): Lifted | undefined {
  if (!isDeterministic(plan.condition)) return undefined;
  const below = lift(plan.input, correlation);
  const { moved, kept } = splitConjuncts(
    [...below.conditions, ...conjuncts(plan.condition)],
    (condition) => !readsAny(condition, correlation.ids),
  );
  return { plan: filter(below.plan, moved), conditions: kept };
}

function liftThroughProject({ input, items }: Project, correlation: Correlation): Lifted {
  const below = lift(input, correlation);
  const needed = new Map(innerColumns(below).map((column) => [column.id, column]));
  for (const { column } of items) needed.delete(column.id);
  const carried = [...needed.values()].map(passThrough);
  return { ...below, plan: project(below.plan, [...items, ...carried]) };
}

function innerColumns({ plan, conditions }: Lifted): Column[] {
  return [...referencesOf(conditions).values()].filter(({ id }) => outputIdsOf(plan).has(id));
}

/** An equality with an outer value picks whole groups, once its inner side is one of the keys. */
function liftThroughAggregate(plan: Aggregate, correlation: Correlation): Lifted | undefined {
  if (plan.keys.length === 0) return undefined;
  const below = lift(plan.input, correlation);
  const inner = outputIdsOf(below.plan);
  const keys: Assignment[] = [...plan.keys];
  const conditions: Expression[] = [];
  for (const condition of below.conditions) {
    if (!readsAny(condition, inner)) {
      conditions.push(condition);
      continue;
    }
    if (!isEquality(condition)) return undefined;
    const { operator, left, right } = condition;
    const [own, other] = readsAny(left, inner) ? [left, right] : [right, left];
    if (!isHarmless(own) || readsAny(own, correlation.ids) || readsAny(other, inner)) {
      return undefined;
    }
    const key = assign(own);
    keys.push(key);
    conditions.push(compare(operator, other, key.column));
  }
  return { plan: { ...plan, input: below.plan, keys }, conditions };
}

/** Filtering a side is the same as filtering the join, if that side is never filled with nulls. */
function liftThroughJoin(plan: Join, correlation: Correlation): Lifted | undefined {
  if (plan.type === 'inner') {
    if (!isDeterministic(plan.condition)) return undefined;
    const [left, right] = [plan.left, plan.right].map((side) => lift(side, correlation));
    const { moved, kept } = splitConjuncts(
      [...left.conditions, ...right.conditions, ...conjuncts(plan.condition)],
      (condition) => !readsAny(condition, correlation.ids),
    );
    return { plan: join('inner', left.plan, right.plan, moved), conditions: kept };
  }
  const treatsRowsAlike = plan.type !== 'full' && plan.type !== 'single';
  if (!treatsRowsAlike || correlation.affects(plan.right) || !mayPass(plan, correlation)) {
    return undefined;
  }
  const left = lift(plan.left, correlation);
  return { ...left, plan: { ...plan, left: left.plan } };
}
