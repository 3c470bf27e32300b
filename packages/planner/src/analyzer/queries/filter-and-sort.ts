/** The steps that keep their input's columns, and may name those that it dropped. */
import { locate, SparkError } from '@firesteel/base';
import { expectOrderable } from '@firesteel/functions';
import type { Expression, SortKey } from '../../expression/nodes';
import { filter } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import { idsOf, outputOf } from '../../plan/output';
import { referencesOf } from '../../plan/references';
import type { ExpressionNode, FilterNode, SortKeyNode, SortNode } from '../../syntax';
import type { Context } from '../context';
import { asCondition } from '../expressions/builder';
import { operandsOf, type Deferred } from '../expressions/deferrals';
import { checkPlacement } from '../expressions/placement';
import { resolveExpression } from '../expressions/resolve';
import { siteIn, type Site } from '../expressions/site';
import { correlatedScalarsIn } from '../expressions/subqueries';
import type { Beneath, Resolved } from '../resolved';
import { unresolvedColumn, type Scope } from '../scope';
import { isAll } from './group-keys';
import type { Grouping } from './grouping';
import { widen } from './widening';

export function resolveFilter(node: FilterNode, input: Resolved, context: Context): Resolved {
  const site = siteAbove(input, context);
  const condition = asCondition(resolveExpression(node.condition, site), node.condition);

  const { plan, expressions } = prepareAbove(input, [condition], site, 'WHERE');
  return { ...input, plan: filter(plan, expressions) };
}

export function resolveSort(node: SortNode, input: Resolved, context: Context): Resolved {
  const written = node.keys.map((key) => key.expression);
  const nodes = isAll(written, input.scope, ...(input.beneath ? [input.beneath.scope] : []))
    ? input.scope.visible.map((_, i): SortKeyNode => {
        return { ...node.keys[0], expression: { kind: 'ordinal', index: i + 1 } };
      })
    : node.keys;
  const { plan, keys } = resolveKeysAbove(nodes, input, context, 'ORDER BY');
  for (const { expression } of keys) expectOrderable('ORDER BY', expression.type);
  if (keys.length === 0) return input;
  return { ...input, plan: { kind: 'sort', input: plan, keys, global: node.global } };
}

/** Keys to sort or partition by, and the input with whatever they need added to it. */
export function resolveKeysAbove(
  nodes: readonly SortKeyNode[],
  input: Resolved,
  context: Context,
  clause: string,
): { readonly plan: Plan; readonly keys: SortKey[] } {
  const site: Site = { ...siteAbove(input, context), forgives: 'anything' };
  const written = nodes.map((key) => resolveKey(key.expression, input.scope, site));
  const [correlated] = correlatedScalarsIn(written);
  if (correlated) {
    throw new SparkError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY',
      `${clause} cannot hold a correlated subquery. Put it in the select list, with an alias.`,
      { position: correlated.position },
    );
  }
  const { plan, expressions } = prepareAbove(input, written, site, clause);
  return { plan, keys: nodes.map((key, i) => ({ ...key, expression: expressions[i] })) };
}

function resolveKey(node: ExpressionNode, { visible }: Scope, site: Site): Expression {
  if (node.kind !== 'ordinal') return resolveExpression(node, site);
  if (node.index >= 1 && node.index <= visible.length) return visible[node.index - 1].column;
  throw new SparkError(
    'ORDER_BY_POS_OUT_OF_RANGE',
    `There is no column ${node.index} to sort by: the result has ${visible.length}.`,
    { position: node.position },
  );
}

function siteAbove(input: Resolved, context: Context): Site {
  const { grouping } = input;
  if (grouping) {
    const rows = grouping.input.scope;
    const { deferrals } = grouping.site;
    return { ...siteIn(context, input.scope, rows), rows, deferrals };
  }
  function* scopes(): Generator<Scope> {
    for (let step: Beneath | undefined = input; step; step = step.beneath) yield step.scope;
  }
  return { ...siteIn(context), scopes: { [Symbol.iterator]: scopes } };
}

/** Adds what the expressions read to the input, and puts them in terms of its groups, if any. */
function prepareAbove(
  input: Resolved,
  written: readonly Expression[],
  site: Site,
  clause: string,
): { readonly plan: Plan; readonly expressions: readonly Expression[] } {
  const { grouping, scope } = input;
  const visible = idsOf(scope.columns);
  const pending = site.deferrals.neededBy(written, ({ columns }) => visible.has(columns[0].id));
  const fresh = pending.map(({ columns }) => columns[0]);
  checkPlacement(fresh, site, clause, grouping ? ['aggregate', 'grouping'] : []);

  const [ungrouped] = written.flatMap((expression) => grouping?.ungroupedIn(expression) ?? []);
  if (ungrouped)
    throw locate(unresolvedColumn([ungrouped.name], scope.visible), ungrouped.position);
  if (grouping && input.groupsHiddenBy) checkReach(written, pending, input, grouping, clause);

  const expressions = grouping ? written.map(grouping.rewrite) : written;
  const read = [...referencesOf(expressions).values()];
  const wanted = read.filter(({ id }) => !site.context.outerIds.has(id));
  return { plan: widen(input.plan, wanted, grouping?.aggregatesIn(fresh) ?? []), expressions };
}

/** Past a step that hides the groups' rows, only keys that are plain columns can be brought back. */
function checkReach(
  expressions: readonly Expression[],
  pending: readonly Deferred[],
  { scope, groupsHiddenBy }: Resolved,
  grouping: Grouping,
  clause: string,
): void {
  const aggregates = pending.filter(({ kind }) => kind === 'aggregate');
  const rows = idsOf(outputOf(grouping.input.plan));
  const inReach = idsOf([
    ...scope.columns,
    ...grouping.keyExpressions.filter((it) => it.kind === 'column'),
  ]);
  const read = [...referencesOf([...expressions, ...aggregates.flatMap(operandsOf)]).values()];
  const column = read.find(({ id }) => rows.has(id) && !inReach.has(id));
  if (!column && aggregates.length === 0) return;
  throw new SparkError(
    column ? 'UNRESOLVED_COLUMN.WITH_SUGGESTION' : 'UNSUPPORTED_EXPR_FOR_OPERATOR',
    `After ${groupsHiddenBy}, ${clause} cannot compute more from the groups' rows. ` +
      'Put the expression in the select list, and use its alias.',
    { position: (column ?? aggregates[0]).position },
  );
}
