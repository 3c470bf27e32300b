import { didYouMean, SparkError } from '@firesteel/base';
import { and, newColumn, TRUE } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { extend, filter } from '../../plan/build';
import type { Assignment, Plan } from '../../plan/nodes';
import { idsOf, outputOf } from '../../plan/output';
import { outerReferencesOf, readsOnly } from '../../plan/references';
import type { JoinNode } from '../../syntax';
import type { Context } from '../context';
import { asCondition, Builder } from '../expressions/builder';
import { checkPlacement } from '../expressions/placement';
import { resolveExpression } from '../expressions/resolve';
import { nestedIn, siteIn } from '../expressions/site';
import type { Resolved } from '../resolved';
import { bind, Scope, type Binding } from '../scope';
import { resolveQuery } from './resolve';
import { ONE_ROW } from './values';

export function resolveJoin(node: JoinNode, context: Context): Resolved {
  const left = resolveQuery(node.left, context);
  const right = node.lateral
    ? resolveLateral(node, left, context)
    : resolveQuery(node.right, context);
  const keys = node.natural ? commonNames(left.scope, right.scope) : node.using;
  if (keys) return joinUsing(node, left, right, keys, context);

  const scope = left.scope.concat(right.scope);
  const condition = resolveCondition(node, scope, context);
  return { plan: join(node, left, right, condition), scope: keepsRight(node) ? scope : left.scope };
}

function keepsRight({ type }: JoinNode): boolean {
  return type !== 'semi' && type !== 'anti';
}

function resolveLateral(node: JoinNode, left: Resolved, context: Context): Resolved {
  const outer = siteIn(context, left.scope);
  const right = resolveQuery(node.right, nestedIn(outer));
  if (outer.deferrals.aggregates.size === 0) return right;
  throw new SparkError(
    'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE',
    "A lateral subquery cannot aggregate the left side's columns alone.",
  );
}

function resolveCondition(
  { condition: node }: JoinNode,
  scope: Scope,
  context: Context,
): Expression {
  if (!node) return TRUE;
  const site = siteIn(context, scope);
  const condition = resolveExpression(node, site);
  checkPlacement([condition], site, "a join's condition");
  return asCondition(condition, node, 'JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE');
}

function join(
  node: JoinNode,
  { plan: left }: Resolved,
  { plan: right }: Resolved,
  condition: Expression,
): Plan {
  const type = node.type === 'cross' ? 'inner' : node.type;
  if (!node.lateral) return { kind: 'join', type, left, right, condition };
  const ids = idsOf(outputOf(left));
  if (
    right.kind === 'generate' &&
    right.input === ONE_ROW &&
    right.args.every((it) => readsOnly(it, ids))
  ) {
    if (type === 'inner') return filter({ ...right, input: left }, [condition]);
    if (type === 'left' && condition === TRUE) return { ...right, input: left, outer: true };
  }
  const lateral = [...outerReferencesOf(right).keys()].some((id) => ids.has(id));
  return { kind: 'join', type, left, right, condition, lateral };
}

function commonNames(left: Scope, right: Scope): string[] {
  const shared = left.visible.filter(({ name }) => right.named(name).length > 0);
  return [...new Map(shared.map(({ name }) => [name.toLowerCase(), name])).values()];
}

/** Each key appears once, before the other columns. With a qualifier, both sides' still exist. */
function joinUsing(
  node: JoinNode,
  left: Resolved,
  right: Resolved,
  names: readonly string[],
  context: Context,
): Resolved {
  const builder = new Builder(siteIn(context), node);
  const pairs = names.map((name) => [keyIn(left, name, 'left'), keyIn(right, name, 'right')]);
  const equalities = pairs.map(([a, b]) => builder.compare('=', a.column, b.column));
  const both = left.scope.concat(right.scope);
  const plan = join(node, left, right, and([...equalities, resolveCondition(node, both, context)]));

  const merged: Assignment[] = [];
  const keys = pairs.map(([a, b]) => {
    if (node.type !== 'full') return node.type === 'right' ? b : a;
    const expression = builder.coalesce(a.column, b.column);
    const column = newColumn(a.name, expression.type);
    merged.push({ column, expression });
    return bind(column);
  });
  const { visible, hidden } = keepsRight(node) ? both : left.scope;
  const paired = new Set(pairs.flat());
  const replaced = visible.filter((binding) => paired.has(binding) && !keys.includes(binding));
  const rest = visible.filter((binding) => !paired.has(binding));
  return {
    plan: extend(plan, merged),
    scope: new Scope([...keys, ...rest], [...replaced, ...hidden]),
  };
}

function keyIn({ scope }: Resolved, name: string, side: string): Binding {
  const [first] = scope.named(name);
  if (first) return first;
  const names = scope.visible.map((binding) => binding.name);
  throw new SparkError(
    'UNRESOLVED_USING_COLUMN_FOR_JOIN',
    `The join's ${side} side has no column \`${name}\`.${didYouMean(name, names)}`,
  );
}
