/** Steps that change some columns and keep the rest. */
import { locate, SparkError } from '@firesteel/base';
import type { Expression } from '../../expression/nodes';
import type { DropColumnsNode, RenameColumnsNode, WithColumnsNode } from '../../syntax';
import type { Context } from '../context';
import { checkPlacement } from '../expressions/placement';
import { resolveExpression } from '../expressions/resolve';
import { siteIn } from '../expressions/site';
import type { Resolved } from '../resolved';
import { sameName, Scope, unresolvedColumn, type Binding } from '../scope';
import { Grouping } from './grouping';
import { projectItems, SelectList, type SelectItem } from './select-list';
import { Stages } from './stages';

export function resolveWithColumns(
  node: WithColumnsNode,
  input: Resolved,
  context: Context,
): Resolved {
  const { scope } = input;
  const list = new SelectList(scope, context);
  const changes = new Map<string, SelectItem>();
  for (const { name, value } of node.columns) {
    if (node.pipe) scope.require(name);
    if (changes.has(name.toLowerCase())) {
      throw new SparkError('COLUMN_ALREADY_EXISTS', `The column \`${name}\` is given twice.`);
    }
    list.add({ kind: 'alias', operand: value, names: [name], position: value.position });
    changes.set(name.toLowerCase(), list.items.at(-1)!);
  }
  if (!node.pipe && list.site.deferrals.find(list.expressions, 'aggregate')) {
    // This raises Spark's error for a select list that mixes columns with aggregates.
    scope.columns.forEach(new Grouping(input, [], undefined, list.site).rewrite);
  }
  checkPlacement(list.expressions, list.site, node.pipe ? '|> SET' : 'withColumn', [
    'window',
    'generator',
  ]);

  const kept = (binding: Binding): SelectItem => ({
    binding,
    expression: binding.column,
    isComputed: false,
  });
  const replaced = new Set(node.columns.flatMap(({ name }) => scope.named(name)));
  const items = [
    ...scope.visible.map((it) =>
      replaced.has(it) ? changes.get(it.name.toLowerCase())! : kept(it),
    ),
    ...[...changes].flatMap(([name, item]) => (scope.named(name).length === 0 ? [item] : [])),
  ];
  const hidden = node.pipe ? [...replaced, ...scope.hidden] : scope.hidden;
  const stages = new Stages(input.plan, list.site.deferrals);
  return {
    plan: projectItems([...items, ...hidden.map(kept)], stages),
    scope: new Scope(
      Array.from(items, (item) => item.binding),
      hidden,
    ),
    beneath: input,
  };
}

export function resolveDropColumns(
  node: DropColumnsNode,
  input: Resolved,
  context: Context,
): Resolved {
  const { scope } = input;
  const dropped = new Set(
    node.columns.flatMap((column) => findDropped(column, node, scope, context)),
  );
  const visible = scope.visible.filter((binding) => !dropped.has(binding));
  const hidden = node.pipe ? [...dropped, ...scope.hidden] : scope.hidden;
  return { plan: input.plan, scope: new Scope(visible, hidden), beneath: input };
}

function findDropped(
  column: DropColumnsNode['columns'][number],
  { pipe }: DropColumnsNode,
  scope: Scope,
  context: Context,
): readonly Binding[] {
  if (typeof column === 'string') {
    const found = scope.named(column);
    if (pipe && found.length === 0) throw unresolvedColumn([column], scope.visible);
    return found;
  }
  let target: Expression;
  try {
    target = resolveExpression(column, siteIn(context, scope));
  } catch (error) {
    const isAbsent =
      error instanceof SparkError && /^(UNRESOLVED|CANNOT_RESOLVE)/.test(error.condition);
    if (isAbsent && !pipe) return [];
    throw locate(error, column.position);
  }
  return scope.visible.filter((it) => target.kind === 'column' && it.column.id === target.id);
}

export function resolveRenameColumns({ renames }: RenameColumnsNode, input: Resolved): Resolved {
  const visible = input.scope.visible.map((binding) => {
    const name = renames.reduce(
      (now, [from, to]) => (sameName(now, from) ? to : now),
      binding.name,
    );
    return name === binding.name ? binding : { ...binding, name, qualifier: [] };
  });
  return { plan: input.plan, scope: new Scope(visible, input.scope.hidden), beneath: input };
}
