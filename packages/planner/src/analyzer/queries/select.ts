/** A select list and the clauses that see it, in the order in which SQL computes them. */
import { SparkError } from '@firesteel/base';
import type { Column, Expression } from '../../expression/nodes';
import { expressionTree } from '../../expression/traverse';
import { filter } from '../../plan/build';
import type { SelectNode } from '../../syntax';
import type { Context } from '../context';
import { meaningOf } from '../expressions/meaning';
import { checkPlacement, ROW_KINDS } from '../expressions/placement';
import { correlatedScalarsIn } from '../expressions/subqueries';
import type { Resolved } from '../resolved';
import { Scope, type Binding } from '../scope';
import { distinctRows } from './distinct';
import { resolveGroupKeys } from './group-keys';
import { Grouping } from './grouping';
import { resolveHaving, resolveQualify, stepAfterGroups } from './having';
import { checkAggregation, checkExtension } from './pipes';
import { projectItems, SelectList, type SelectItem } from './select-list';
import { Stages } from './stages';

export function resolveSelect(node: SelectNode, input: Resolved, context: Context): Resolved {
  const list = resolveItems(node, input.scope, context);
  const { site } = list;
  const aggregates =
    node.groupBy || node.having || site.deferrals.find(list.expressions, 'aggregate');
  const grouping = aggregates
    ? new Grouping(input, resolveGroupKeys(node, list, input.scope), node.groupBy?.sets, site)
    : undefined;
  if (grouping) checkSubqueries(list.expressions, grouping);
  else checkPlacement(list.expressions, site, 'this query', ROW_KINDS);

  const items = grouping ? list.items.map((item) => afterGrouping(item, grouping)) : list.items;
  const scope = new Scope(items.map((item) => item.binding));
  const having = node.having && resolveHaving(node.having, scope, grouping!, site);
  const qualify = node.qualify && resolveQualify(node.qualify, list, scope, input.scope, grouping);

  const needed = [...list.expressions, having ?? [], qualify ?? []].flat();
  const stages = new Stages(grouping?.plan(needed) ?? input.plan, site.deferrals, grouping);
  if (having) applyCondition(having, stages);
  if (qualify) {
    // The select list's windows see the rows that QUALIFY then drops.
    const windows = site.deferrals
      .neededBy(list.expressions)
      .filter(({ kind }) => kind === 'window');
    stages.prepare(windows.map(({ columns }) => columns[0]));
    applyCondition(qualify, stages);
  }

  const plan = projectItems(items, stages);
  if (node.distinct) return distinctRows({ plan, scope });
  if (!grouping) return { plan, scope, beneath: input };
  const groupsHiddenBy = stepAfterGroups(list, having, grouping);
  return { plan, scope, grouping, groupsHiddenBy, beneath: { scope: grouping.keyScope() } };
}

function applyCondition(condition: Expression, stages: Stages): void {
  const prepared = stages.prepare([condition]);
  stages.plan = filter(stages.plan, prepared);
}

function resolveItems(node: SelectNode, input: Scope, context: Context): SelectList {
  const list = new SelectList(input, context);
  const keys = node.groupBy?.keys ?? [];
  for (const key of keys) list.offerKey(key);
  node.items.forEach((item, i) => {
    const first = list.items.length;
    if (item.kind === 'ordinal') list.keep(columnAt(item.index, input));
    else list.add(item);
    const added = list.items.slice(first).map((each) => each.expression);
    if (node.pipe === 'EXTEND' && i > 0) checkExtension(item, added, list.site);
    if (node.pipe === 'AGGREGATE' && i >= keys.length) checkAggregation(item, added, list.site);
  });
  return list;
}

function columnAt(ordinal: number, { visible }: Scope): Binding {
  if (ordinal >= 1 && ordinal <= visible.length) return visible[ordinal - 1];
  const reason = `There is no column ${ordinal} to group by: there are ${visible.length}.`;
  throw new SparkError('GROUP_BY_POS_OUT_OF_RANGE', reason);
}

function checkSubqueries(expressions: readonly Expression[], grouping: Grouping): void {
  const keys = new Set(grouping.keyExpressions.flatMap(expressionTree.descendants).map(meaningOf));
  const loose = correlatedScalarsIn(expressions).find((each) => !keys.has(meaningOf(each)));
  if (!loose) return;
  throw new SparkError(
    'SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION',
    'In a query that aggregates, a correlated subquery must be a key or inside an aggregate.',
    { position: loose.position },
  );
}

/** Above the aggregation, a column of the input is the key that it was grouped as. */
function afterGrouping(item: SelectItem, grouping: Grouping): SelectItem {
  if (item.isComputed) return item;
  const column = grouping.rewrite(item.expression) as Column;
  return { ...item, binding: { ...item.binding, column: { ...column, position: undefined } } };
}
