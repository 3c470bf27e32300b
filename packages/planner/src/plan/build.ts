/** Constructors for the commonest plan nodes. */
import { and, conjuncts, literal } from '../expression/build';
import type { AggregateCall, Column, Expression } from '../expression/nodes';
import { canFail } from '../expression/properties';
import { mapAggregateCall } from '../expression/traverse';
import type { Assignment, Plan } from './nodes';
import { outputOf } from './output';

export function passThrough(column: Column): Assignment {
  return { column, expression: column };
}

export function project(input: Plan, items: readonly Assignment[]): Plan {
  return { kind: 'project', input, items };
}

/** The input's columns, and then some more. */
export function extend(input: Plan, items: readonly Assignment[]): Plan {
  if (items.length === 0) return input;
  return project(input, [...outputOf(input).map(passThrough), ...items]);
}

export function filter(input: Plan, conditions: readonly Expression[]): Plan {
  const condition = and(conditions);
  return conjuncts(condition).length === 0 ? input : { kind: 'filter', input, condition };
}

export function distinct(input: Plan): Plan {
  return { kind: 'aggregate', input, keys: outputOf(input).map(passThrough), aggregates: [] };
}

/**
 * For an operator that computes a call's arguments ahead of its FILTER: those that can fail are then
 * computed only for the rows that pass it.
 */
export function withGuardedArguments(call: AggregateCall): AggregateCall {
  const when = call.filter;
  if (!when) return call;
  return mapAggregateCall(call, (then): Expression => {
    if (then === when || !canFail(then)) return then;
    const { type } = then;
    return { kind: 'case', type, branches: [{ when, then }], otherwise: literal(type, null) };
  });
}
