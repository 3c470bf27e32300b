import { isAtomic, type Environment } from '@firesteel/functions';
import { bindAggregate, definitionOf, inputsOf } from '../../expression/bind';
import { newColumn } from '../../expression/build';
import type { AggregateCall, Column, Expression } from '../../expression/nodes';
import { ANY_ENVIRONMENT, isDeterministic } from '../../expression/properties';
import { mapAggregateCall } from '../../expression/traverse';
import { passThrough, project } from '../../plan/build';
import type { Aggregate, Expand, Filter, Join, Plan, Project } from '../../plan/nodes';
import { idsOf, outputOf } from '../../plan/output';
import { readsOnly, referencesOf, substitute } from '../../plan/references';
import { expressionsOf } from '../../plan/traverse';
import { copyColumn, definitionsOf, outputIdsOf, sameInEachProjection } from '../columns';
import { isHarmless } from '../conditions';
import { estimateRows } from '../estimates/rows';
import { equalMeansSame } from '../implications';
import { becomesNull } from '../nulls';
import { hasSubquery } from '../rule';

/** A second aggregation pays only for many rows, in large groups, that mostly reach the first. */
const LEAST_ROWS = 50_000;
const LEAST_ROWS_IN_GROUP = 10;
const LEAST_SURVIVING_SHARE = 0.5;
/** With more groups than fit in the processor's cache, it was measured to cost more than it saves. */
const MOST_GROUPS = 50_000;

/** A plan below an aggregate, whose rows could be aggregated in advance. */
interface Place {
  readonly plan: Plan;
  /** The aggregate's calls, over the plan's columns. */
  readonly calls: readonly AggregateCall[];
  /** The columns that are read above it, other than by the calls. */
  readonly keys: readonly Column[];
  /** Puts the nodes above back, over a plan that has the keys and the calls' states. */
  restore(input: WithStates): WithStates;
}

interface WithStates {
  readonly plan: Plan;
  readonly states: readonly Column[];
}

/**
 * Aggregates rows before they are joined or expanded, and merges the states afterwards. The nodes
 * in between cannot tell apart rows that agree in all the columns that they read. So they drop or
 * repeat such rows alike, and may as well do that to one state that stands for them all.
 */
export function aggregateEarly(plan: Plan, environment: Environment): Plan {
  if (plan.kind !== 'aggregate' || plan.keys.length === 0) return plan;
  if (estimateRows(plan.input) < LEAST_ROWS || !expressionsOf(plan).every(isDeterministic))
    return plan;
  const calls = plan.aggregates.map(({ call }) => call);
  if (!calls.every(isSplittable)) return plan;
  const keys = [...referencesOf(plan.keys.map((key) => key.expression)).values()];
  const top: Place = { plan: plan.input, calls, keys, restore: (input) => input };
  const [best] = placesBelow(top)
    .filter((place) => pays(place, plan))
    .sort((a, b) => countGroups(a) - countGroups(b));
  return best ? split(plan, best, environment) : plan;
}

/** A state that collects values would be no smaller than the rows. */
function isSplittable(call: AggregateCall): boolean {
  if (call.merges || definitionOf(call, 'aggregate').orderSensitive) return false;
  const { state } = bindAggregate(call, ANY_ENVIRONMENT);
  const isSmall = state.every((type) => isAtomic(type) && type.kind !== 'binary');
  return isSmall && !operandsOf([call]).some(hasSubquery);
}

function operandsOf(calls: readonly AggregateCall[]): Expression[] {
  return calls.flatMap((call) => [...inputsOf(call), ...(call.filter ? [call.filter] : [])]);
}

function grouping({ plan, keys }: Place): Aggregate {
  return { kind: 'aggregate', input: plan, keys: keys.map(passThrough), aggregates: [] };
}

function countGroups(place: Place): number {
  return estimateRows(grouping(place));
}

function pays(place: Place, above: Aggregate): boolean {
  const rows = estimateRows(place.plan);
  return (
    place.keys.length > 0 &&
    place.keys.every(({ type }) => equalMeansSame(type)) &&
    rows >= LEAST_ROWS &&
    estimateRows(above.input) >= rows * LEAST_SURVIVING_SHARE &&
    countGroups(place) <= Math.min(MOST_GROUPS, rows / LEAST_ROWS_IN_GROUP)
  );
}

function split(plan: Aggregate, place: Place, environment: Environment): Plan {
  const saved = place.calls.map((whole) => {
    const call = { ...whole, givesState: true };
    return { column: newColumn(call.name, bindAggregate(call, environment).returns), call };
  });
  const early = { ...grouping(place), aggregates: saved };
  const input = place.restore({ plan: early, states: saved.map(({ column }) => column) });
  const aggregates = plan.aggregates.map(({ column, call }, i) => {
    const { name, position } = call;
    return { column, call: { name, args: [input.states[i]], merges: call, position } };
  });
  return { ...plan, input: input.plan, aggregates };
}

/** The inputs of the joins and expansions that the calls can pass, the lowest first. */
function placesBelow(place: Place): Place[] {
  const { plan } = place;
  if (!expressionsOf(plan).every(isDeterministic)) return [];
  switch (plan.kind) {
    case 'project':
      return belowProject(place, plan).flatMap(placesBelow);
    case 'filter':
      return belowCondition(place, plan, 'input').flatMap(placesBelow);
    case 'expand':
      return belowExpand(place, plan).flatMap(withPlacesBelow);
    case 'join':
      return (['left', 'right'] as const)
        .filter((side) => mayEnter(plan, side, place.calls))
        .flatMap((side) => belowCondition(place, plan, side))
        .flatMap(withPlacesBelow);
    default:
      return [];
  }
}

function withPlacesBelow(place: Place): Place[] {
  return [...placesBelow(place), place];
}

/** Where a join fills a side with nulls, there is no state, so the calls must skip such a row. */
function mayEnter(join: Join, side: 'left' | 'right', calls: readonly AggregateCall[]): boolean {
  if (join.type !== 'left' && join.type !== 'right' && join.type !== 'full') {
    return join.type === 'inner' || side === 'left';
  }
  const skipsNulls = (call: AggregateCall): boolean =>
    !bindAggregate(call, ANY_ENVIRONMENT).takesNulls &&
    call.args.some((arg) => becomesNull(arg, outputIdsOf(join[side])));
  return join.type === side || calls.every(skipsNulls);
}

/** The calls then see the rows that the condition drops, too. */
function belowCondition<Side extends string>(
  place: Place,
  node: (Join | Filter) & Record<Side, Plan>,
  side: Side,
): Place[] {
  const plan: Plan = node[side];
  const fits = (operand: Expression): boolean =>
    readsOnly(operand, outputIdsOf(plan)) && isHarmless(operand);
  if (!operandsOf(place.calls).every(fits)) return [];
  const read = referencesOf([...place.keys, node.condition]);
  const keys = outputOf(plan).filter(({ id }) => read.has(id));
  const restore: Place['restore'] = (input) =>
    place.restore({ ...input, plan: { ...node, [side]: input.plan } });
  return [{ plan, calls: place.calls, keys, restore }];
}

function belowProject(place: Place, node: Project): Place[] {
  const ids = idsOf(place.keys);
  const items = node.items.filter(({ column }) => ids.has(column.id));
  const values = items.map(({ expression }) => expression);
  return belowDefinitions(place, node.input, definitionsOf(node), values, ({ plan, states }) => {
    return { plan: project(plan, [...items, ...states.map(passThrough)]), states };
  });
}

function belowExpand(place: Place, node: Expand): Place[] {
  const ids = idsOf(place.keys);
  const isKey = (_: unknown, position: number): boolean => ids.has(node.output[position].id);
  const rows = node.projections.map((values) => values.filter(isKey));
  return belowDefinitions(place, node.input, sameInEachProjection(node), rows.flat(), (input) => {
    const states = input.states.map(copyColumn);
    const output = [...node.output.filter(isKey), ...states];
    const projections = rows.map((values) => [...values, ...input.states]);
    return { plan: { ...node, input: input.plan, output, projections }, states };
  });
}

/** Passes a node that computes the keys as `values`, and only renames what the calls read. */
function belowDefinitions(
  place: Place,
  plan: Plan,
  definitions: ReadonlyMap<number, Expression>,
  values: readonly Expression[],
  rebuild: Place['restore'],
): Place[] {
  const read = [...referencesOf(operandsOf(place.calls)).keys()];
  if (!read.every((id) => definitions.get(id)?.kind === 'column')) return [];
  const calls = place.calls.map((call) => {
    return mapAggregateCall(call, (operand) => substitute(operand, definitions));
  });
  const keys = [...referencesOf(values).values()];
  return [{ plan, calls, keys, restore: (input) => place.restore(rebuild(input)) }];
}
