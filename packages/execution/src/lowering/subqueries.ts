/** The subqueries that the optimizer leaves read no outer row, so they run first and become literals. */
import { locate } from '@firesteel/base';
import { valueAt, type Value } from '@firesteel/columnar';
import {
  expressionsOf,
  expressionTree,
  fingerprint,
  literal,
  mapExpressions,
  type Expression,
  type Plan,
  type Subquery,
} from '@firesteel/planner';
import { tooManyRows } from '../joins/probe';
import { EVERYTHING } from './demand';
import type { Query } from './query';

export async function runSubqueries(query: Query, plan: Plan): Promise<Plan> {
  const results = new Map<Expression, Expression>();
  for (const node of expressionsOf(plan).flatMap(expressionTree.descendants)) {
    if (node.kind !== 'subquery') continue;
    results.set(
      node,
      literal(
        node.type,
        await query.once(fingerprint(node), node.plan, () => valueOf(query, node)),
      ),
    );
  }
  if (results.size === 0) return plan;
  return mapExpressions(plan, (expression) => {
    return expressionTree.transformDown(expression, (node) => results.get(node) ?? node);
  });
}

async function valueOf(query: Query, { form, plan, position }: Subquery): Promise<Value> {
  const head: Plan = { kind: 'limit', input: plan, count: form === 'exists' ? 1 : 2, offset: 0 };
  const batches = await query.collect(query.rows(await query.lower(head, EVERYTHING)));
  const [first, ...others] = batches.filter((batch) => batch.length > 0);
  if (form === 'exists') return first !== undefined;
  if (first === undefined) return null;
  if (first.length > 1 || others.length > 0) throw locate(tooManyRows(), position);
  return valueAt(first.columns[0], 0);
}
