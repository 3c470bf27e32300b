import { BOOLEAN, INT } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { definitionOf, inputsOf } from '../../expression/bind';
import { and, compare, isNull, literal, newColumn, TRUE } from '../../expression/build';
import type { AggregateCall, Column, Expression } from '../../expression/nodes';
import { fingerprint, mapAggregateCall } from '../../expression/traverse';
import { extend, passThrough, project } from '../../plan/build';
import type { Aggregate, AggregateItem, Assignment, Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { referencesOf, substitute } from '../../plan/references';
import { renumber } from '../../plan/renumber';
import { expressionsOf } from '../../plan/traverse';
import { mapSame, rebuild } from '../../tree';
import { assign, assignAll, copyColumn, replacing } from '../columns';
import { emptyResultOf, onlyIf } from './build';

/** The DISTINCT calls that look at the same values of the same rows. */
interface DistinctGroup {
  /** Those values, with the calls' FILTER as one more, by the fingerprint of what was written. */
  readonly slots: ReadonlyMap<string, Assignment>;
  readonly items: AggregateItem[];
}

/**
 * Removes DISTINCT from aggregate calls. A first aggregation adds their arguments to its keys, so a
 * second one sees each value once for each group.
 */
export function rewriteDistinctAggregates(node: Plan, environment: Environment): Plan {
  if (node.kind !== 'aggregate') return node;
  const plan = rebuild(node, { aggregates: mapSame(node.aggregates, dropNeedlessDistinct) });
  const groups = distinctGroupsOf(plan);
  if (groups.length === 0) return plan;
  if (groups[0].items.length === plan.aggregates.length) return rewriteOneGroup(plan, groups[0]);
  // No column passes through an Expand, so the ids of the keys must be freed for the result.
  const { second, values } = rewriteWithExpand(renumber(plan) as Aggregate, environment);
  return project(second, assignAll(outputOf(plan), values));
}

function dropNeedlessDistinct(item: AggregateItem): AggregateItem {
  const { call } = item;
  if (!call.distinct || !definitionOf(call, 'aggregate').ignoresDuplicates) return item;
  return { ...item, call: { ...call, distinct: false } };
}

function distinctGroupsOf({ aggregates }: Aggregate): DistinctGroup[] {
  const groups = new Map<string, DistinctGroup>();
  for (const item of aggregates.filter(({ call }) => call.distinct)) {
    const { filter = TRUE } = item.call;
    // Literals stay in the call, where a function may need them to be constant.
    const values = inputsOf(item.call).filter((value) => value.kind !== 'literal');
    const key = [filter, ...values].map(fingerprint).join();
    if (!groups.has(key)) groups.set(key, { slots: slotsFor(values, filter), items: [] });
    groups.get(key)!.items.push(item);
  }
  return [...groups.values()];
}

function slotsFor(values: readonly Expression[], filter: Expression): Map<string, Assignment> {
  const slots = new Map(values.map((value) => [fingerprint(value), assign(onlyIf(filter, value))]));
  const passes = assign(onlyIf(filter, TRUE), 'passes');
  return slots.has(fingerprint(filter)) || filter === TRUE
    ? slots
    : slots.set(fingerprint(filter), passes);
}

/** The group's calls, over the columns of its slots and without DISTINCT. */
function callsOverSlots({ slots, items }: DistinctGroup, rows: Expression = TRUE): AggregateItem[] {
  return items.map(({ column, call }) => {
    const overSlots = mapAggregateCall(call, (value) => {
      return value.kind === 'literal' ? value : slots.get(fingerprint(value))!.column;
    });
    return { column, call: restrict({ ...overSlots, distinct: false }, rows) };
  });
}

function restrict(call: AggregateCall, rows: Expression): AggregateCall {
  return rows === TRUE ? call : { ...call, filter: and([rows, call.filter ?? TRUE]) };
}

function rewriteOneGroup(plan: Aggregate, group: DistinctGroup): Plan {
  const keys = [...plan.keys, ...group.slots.values()];
  // With no keys at all, an empty input would give a row.
  if (keys.length === 0) keys.push({ column: newColumn('present', BOOLEAN), expression: TRUE });
  return {
    kind: 'aggregate',
    input: { ...plan, keys, aggregates: [] },
    keys: plan.keys.map((key) => passThrough(key.column)),
    aggregates: callsOverSlots(group),
  };
}

/**
 * Each input row is repeated for each group, with a tag, and with null in the other groups' slots.
 * One more copy feeds the plain calls: the first level computes them, and the second picks them up.
 */
function rewriteWithExpand(
  plan: Aggregate,
  environment: Environment,
): { second: Aggregate; values: Expression[] } {
  const groups = distinctGroupsOf(plan);
  const plain = plan.aggregates.filter(({ call }) => !call.distinct);
  const tag = newColumn('distinct_group', INT);
  const hasTag = (index: number): Expression => compare('=', tag, literal(INT, index));
  const isPlainRow = hasTag(groups.length);

  const first = firstLevel({ ...plan, aggregates: plain }, groups, tag, isPlainRow);
  const keys = outputOf(first).slice(0, plan.keys.length);
  const picked = plain.map(({ column }, i) => {
    const call = { name: 'first', args: [first.aggregates[i].column], filter: isPlainRow };
    return { column, call };
  });
  const aggregates = [...groups.flatMap((group, i) => callsOverSlots(group, hasTag(i))), ...picked];
  // With no rows at all, there is nothing to pick up.
  const results = plan.aggregates.map(({ column, call }): Expression => {
    if (call.distinct) return column;
    const empty = emptyResultOf(call, environment);
    if (!call.definition) return { kind: 'coalesce', type: column.type, operands: [column, empty] };
    // A user's function may give null for some rows, and yet a value for none.
    const found = newColumn('found', INT);
    aggregates.push({ column: found, call: { name: 'first', args: [tag], filter: isPlainRow } });
    return onlyIf(isNull(found), empty, column);
  });
  return {
    second: { kind: 'aggregate', input: first, keys: keys.map(passThrough), aggregates },
    values: [...keys, ...results],
  };
}

function firstLevel(
  plan: Aggregate,
  groups: readonly DistinctGroup[],
  tag: Column,
  isPlainRow: Expression,
): Aggregate {
  const read = [...referencesOf(expressionsOf({ ...plan, keys: [] })).values()];
  const copies = read.map(copyColumn);
  const keyed = extend(
    plan.input,
    plan.keys.map((key) => assign(key.expression, key.column.name)),
  );
  const keyValues = outputOf(keyed).slice(outputOf(plan.input).length);
  const slots = groups.flatMap((group) => [...group.slots.values()]);
  const keys = [...keyValues.map(copyColumn), tag, ...slots.map((slot) => slot.column)];

  function projection(index: number): Expression[] {
    const own = new Set(groups[index]?.slots.values());
    const values = slots.map((slot) => {
      return own.has(slot) ? slot.expression : literal(slot.column.type, null);
    });
    return [...keyValues, literal(INT, index), ...values, ...read];
  }

  const length = groups.length + Math.min(plan.aggregates.length, 1);
  const projections = Array.from({ length }, (_, index) => projection(index));
  const toCopies = replacing(read, copies);
  return {
    kind: 'aggregate',
    input: { kind: 'expand', input: keyed, output: [...keys, ...copies], projections },
    keys: keys.map(passThrough),
    aggregates: plan.aggregates.map(({ column, call }) => {
      const overCopies = mapAggregateCall(call, (value) => substitute(value, toCopies));
      return { column: copyColumn(column), call: restrict(overCopies, isPlainRow) };
    }),
  };
}
