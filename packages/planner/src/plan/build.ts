/** Constructors for the commonest plan nodes. */
import { and, conjuncts } from '../expression/build';
import type { Column, Expression } from '../expression/nodes';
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
