/**
 * Most scalar subqueries are some steps over one row: that of an aggregate without keys, or of a
 * SELECT without FROM. Those steps can run on the outer rows themselves, where the outer columns
 * are at hand, and no check for a second row is needed.
 */
import type { Environment } from '@firesteel/functions';
import { and, TRUE } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { isDeterministic } from '../../expression/properties';
import { extend } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import { assignAll, isPassThrough } from '../columns';
import { join } from '../joins/build';
import { onlyIf } from '../required/build';
import { splitGlobalAggregate } from './correlation';
import { decorrelate } from './decorrelate';

export interface WithInnerRow {
  /** The outer rows, each with the columns of its inner row. */
  readonly plan: Plan;
  /** Whether there is such a row. If this is not true, its columns mean nothing. */
  readonly exists: Expression;
}

/** Returns nothing if the inner plan has another shape. */
export function joinOneRow(
  outer: Plan,
  inner: Plan,
  environment: Environment,
): WithInnerRow | undefined {
  if (inner.kind === 'values' && inner.rows.length === 1) {
    return { plan: extend(outer, assignAll(inner.output, inner.rows[0])), exists: TRUE };
  }
  if (inner.kind === 'aggregate' && inner.keys.length === 0) {
    const { grouped, results } = splitGlobalAggregate(inner, environment);
    const { left, right, conditions } = decorrelate(outer, grouped, environment);
    return { plan: extend(join('left', left, right, conditions), results), exists: TRUE };
  }
  if (inner.kind === 'filter' && isDeterministic(inner.condition)) {
    const below = joinOneRow(outer, inner.input, environment);
    return below && { ...below, exists: and([below.exists, inner.condition]) };
  }
  if (inner.kind !== 'project') return undefined;
  const below = joinOneRow(outer, inner.input, environment);
  if (!below) return undefined;
  const items = inner.items
    .filter((item) => !isPassThrough(item))
    .map(({ column, expression }) => ({ column, expression: onlyIf(below.exists, expression) }));
  return { ...below, plan: extend(below.plan, items) };
}
