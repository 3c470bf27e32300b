/** HAVING and QUALIFY: the conditions that see both a select list and its input. */
import { SparkError } from '@firesteel/base';
import { BOOLEAN } from '@firesteel/columnar';
import type { Expression } from '../../expression/nodes';
import { expressionTree } from '../../expression/traverse';
import { referencesOf } from '../../plan/references';
import type { ExpressionNode } from '../../syntax';
import { asCondition, Builder } from '../expressions/builder';
import { meaningOf } from '../expressions/meaning';
import { checkPlacement, ROW_KINDS } from '../expressions/placement';
import { resolveExpression } from '../expressions/resolve';
import type { Site } from '../expressions/site';
import type { Scope } from '../scope';
import type { Grouping } from './grouping';
import type { SelectList } from './select-list';

/** A name means the input's column wherever that is grouped, and otherwise an item. */
export function resolveHaving(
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

export function resolveQualify(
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

/** Spark needs a step of its own for windows, or to drop what only HAVING asked for. */
export function stepAfterGroups(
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
