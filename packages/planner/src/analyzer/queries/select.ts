/** A select list and the clauses that see it, in the order in which SQL computes them. */
import { SparkError, unsupported } from '@firesteel/base';
import { BOOLEAN } from '@firesteel/columnar';
import type { Column, Expression } from '../../expression/nodes';
import { expressionTree } from '../../expression/traverse';
import { filter } from '../../plan/build';
import { referencesOf } from '../../plan/references';
import type { ExpressionNode, SelectNode } from '../../syntax';
import type { Context } from '../context';
import { asCondition, Builder } from '../expressions/builder';
import { meaningOf } from '../expressions/meaning';
import { checkPlacement, ROW_KINDS } from '../expressions/placement';
import { resolveExpression } from '../expressions/resolve';
import type { Site } from '../expressions/site';
import { correlatedScalarsIn } from '../expressions/subqueries';
import type { Resolved } from '../resolved';
import { Scope, type Binding } from '../scope';
import { distinctRows } from './distinct';

import { resolveGroupKeys } from './group-keys';
import { Grouping } from './grouping';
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
  const stages = new Stages(
    grouping?.plan(needed) ?? input.plan,
    site.deferrals,
    grouping?.rewrite,
  );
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

/** Spark needs a step of its own for windows, or to drop what only HAVING asked for. */
function stepAfterGroups(
  list: SelectList,
  having: Expression | undefined,
  grouping: Grouping,
): string | undefined {
  const { deferrals } = list.site;
  if (deferrals.find(list.expressions, 'window')) return 'a window function';
  if (!having) return undefined;
  const selected = new Set(list.expressions.map(meaningOf));
  const keys = new Set(grouping.keyExpressions.map(meaningOf));
  const needsMore = (node: Expression): boolean => {
    if (selected.has(meaningOf(node))) return false;
    if (keys.has(meaningOf(node)) || deferrals.behind(node)?.kind === 'aggregate') return true;
    return expressionTree.children(node).some(needsMore);
  };
  return needsMore(having) ? 'HAVING on what the select list lacks' : undefined;
}

function applyCondition(condition: Expression, stages: Stages): void {
  const prepared = stages.prepare([condition]);
  stages.plan = filter(stages.plan, prepared);
}

function resolveItems(node: SelectNode, input: Scope, context: Context): SelectList {
  const list = new SelectList(input, context);
  for (const key of node.groupBy?.keys ?? []) list.offerKey(key);
  node.items.forEach((item, i) => {
    const first = list.items.length;
    if (node.pipe === 'EXTEND' && item.kind === 'star' && i > 0) resolveExpression(item, list.site);
    if (item.kind === 'ordinal') list.keep(columnAt(item.index, input));
    else list.add(item);
    const added = list.items.slice(first).map((each) => each.expression);
    if (node.pipe === 'EXTEND') checkPlacement(added, list.site, '|> EXTEND', ROW_KINDS);
    const mustAggregate = node.pipe === 'AGGREGATE' && i >= (node.groupBy?.keys.length ?? 0);
    if (node.pipe === 'AGGREGATE' && list.site.deferrals.find(added, 'window')) {
      throw unsupported(
        'PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE',
        '|> AGGREGATE cannot hold a window function. Use |> EXTEND before or after it.',
        item.position,
      );
    }
    if (mustAggregate && !list.site.deferrals.find(added, 'aggregate', 'grouping')) {
      throw new SparkError(
        'PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION',
        'Each item of |> AGGREGATE must hold an aggregate function. Keys go after GROUP BY.',
        { position: item.position },
      );
    }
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

/** A name means the input's column wherever that is grouped, and otherwise an item. */
function resolveHaving(
  node: ExpressionNode,
  output: Scope,
  grouping: Grouping,
  selectSite: Site,
): Expression {
  const rows = grouping.input.scope;
  const attempt = (ids: { has(id: number): boolean }): Expression => {
    const scopes = [rows.filter(({ column }) => ids.has(column.id)), output];
    const site: Site = { ...selectSite, scopes, rows, aliases: undefined, forgives: 'fields' };
    const condition = resolveExpression(node, site);
    checkPlacement([condition], site, 'HAVING', ['aggregate', 'grouping']);
    return new Builder(site, node).cast(condition, BOOLEAN);
  };
  const inKeys = new Set(referencesOf(grouping.keyExpressions).keys());
  const condition = attempt(inKeys);
  const ungrouped = grouping.ungroupedIn(condition).filter(({ id }) => inKeys.delete(id));
  return ungrouped.length > 0 ? attempt(inKeys) : condition;
}

function resolveQualify(
  node: ExpressionNode,
  list: SelectList,
  output: Scope,
  input: Scope,
  grouping: Grouping | undefined,
): Expression {
  const scopes = grouping ? [grouping.keyScope(), output, input] : [input, output];
  const site = { ...list.site, scopes, rows: input, aliases: undefined };
  const condition = asCondition(resolveExpression(node, site), node);
  const aggregate = site.deferrals.directlyIn([condition]).find(({ kind }) => kind === 'aggregate');
  if (aggregate) {
    const reason = 'QUALIFY cannot filter on an aggregate function. Use HAVING.';
    throw new SparkError('QUALIFY_AGGREGATE_NOT_ALLOWED', reason, { position: aggregate.position });
  }
  if (!grouping) checkPlacement([condition], site, 'QUALIFY', ROW_KINDS);
  if (site.deferrals.find([condition, ...list.expressions], 'window')) return condition;
  throw new SparkError(
    'QUALIFY_REQUIRES_WINDOW_FUNCTION',
    'QUALIFY filters on window functions, and the query has none. Use WHERE or HAVING.',
    { position: node.position },
  );
}
