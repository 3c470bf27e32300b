/** Steps that change some columns and keep the rest. */
import { locate, SparkError } from '@firesteel/base';
import type { Expression } from '../../expression/nodes';
import type { DropColumnsNode, NameNode, RenameColumnsNode, WithColumnsNode } from '../../syntax';
import type { Context } from '../context';
import { checkPlacement, ROW_KINDS } from '../expressions/placement';
import { resolveExpression } from '../expressions/resolve';
import { siteIn } from '../expressions/site';
import type { Resolved } from '../resolved';
import { sameName, Scope, type Binding } from '../scope';
import { continueRun } from './column-runs';
import { Grouping } from './grouping';
import { kept, projectItems, SelectList, type SelectItem } from './select-list';
import { Stages } from './stages';
import { mergeInto } from './widening';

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
  checkPlacement(list.expressions, list.site, node.pipe ? '|> SET' : 'withColumn', ROW_KINDS);

  return continueRun(input, list, () => replaceColumns(input, list, changed(scope, changes)));
}

/** `changes` are by name in lower case. */
function changed(scope: Scope, changes: ReadonlyMap<string, SelectItem>): SelectItem[] {
  const replaced = new Set([...changes.keys()].flatMap((name) => scope.named(name)));
  return [
    ...scope.visible.map((it) =>
      replaced.has(it) ? changes.get(it.name.toLowerCase())! : kept(it),
    ),
    ...[...changes].flatMap(([name, item]) => (scope.named(name).length === 0 ? [item] : [])),
  ];
}

function replaceColumns(input: Resolved, list: SelectList, items: readonly SelectItem[]): Resolved {
  const { hidden } = input.scope;
  const added = list.items
    .filter((item) => item.isComputed)
    .map(({ binding, expression }) => ({ column: binding.column, expression }));
  const merged = added.length === list.items.length ? mergeInto(input.plan, added) : undefined;
  return {
    plan:
      merged ??
      projectItems([...items, ...hidden.map(kept)], new Stages(input.plan, list.site.deferrals)),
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
  if (node.pipe) return dropFromPipe(node, input, context);
  const { scope } = input;
  const dropped = new Set(node.columns.flatMap((column) => findDropped(column, scope, context)));
  const visible = scope.visible.filter((binding) => !dropped.has(binding));
  return { plan: input.plan, scope: new Scope(visible, scope.hidden), beneath: input };
}

/** This is `* EXCEPT (...)`, so it may name fields too. */
function dropFromPipe({ columns }: DropColumnsNode, input: Resolved, context: Context): Resolved {
  const except = columns.map((it): NameNode => {
    return typeof it === 'string' ? { kind: 'name', parts: [it] } : { ...it, kind: 'name' };
  });
  const list = new SelectList(input.scope, context);
  list.add({ kind: 'star', qualifier: [], except });
  return replaceColumns(input, list, list.items);
}

function findDropped(
  column: DropColumnsNode['columns'][number],
  scope: Scope,
  context: Context,
): readonly Binding[] {
  if (typeof column === 'string') return scope.named(column);
  let target: Expression;
  try {
    target = resolveExpression(column, siteIn(context, scope));
  } catch (error) {
    const isAbsent =
      error instanceof SparkError && /^(UNRESOLVED|CANNOT_RESOLVE)/.test(error.condition);
    if (isAbsent) return [];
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
