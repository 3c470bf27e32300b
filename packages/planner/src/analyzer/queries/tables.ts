/** Names after FROM, and the aliases that follow them. */
import { SparkError } from '@firesteel/base';
import { CATALOG_NAME, GLOBAL_DATABASE, type ViewEntry } from '../../catalog';
import { newColumn } from '../../expression/build';
import type { Plan } from '../../plan/nodes';
import type { Relation } from '../../plan/relation';
import type { NameParts, TableAliasNode, TableNode } from '../../syntax';
import { detach, type Context } from '../context';
import { exposing, renew, type Resolved } from '../resolved';
import { Scope } from '../scope';
import { analyzeFrame } from './frames';
import { resolveQuery } from './resolve';

export function scan(relation: Relation): Plan {
  const output = relation.fields.map(({ name, type }) => newColumn(name, type));
  return { kind: 'scan', relation, output, fields: output.map((_, i) => i) };
}

export function resolveTable(node: TableNode, context: Context): Resolved {
  const { name } = node;
  const { catalog, ctes, memory } = context;
  const cte = name.length === 1 ? ctes.get(name[0].toLowerCase()) : undefined;
  if (cte) return qualify(cte(), name, context);
  const files = catalog.find(name) ? undefined : memory.filesNamedBy(node);
  if (files) return exposing(scan(memory.relationOf(files)));

  const { entry, database } = catalog.require(name, node.position, [...ctes.keys()]);
  const resolved =
    entry.kind === 'view'
      ? resolveView(entry, context)
      : exposing(scan(memory.relationOf(entry.source)));
  const place = database === GLOBAL_DATABASE ? [database] : database && [CATALOG_NAME, database];
  return qualify(resolved, [...(place || []), entry.name.toLowerCase()], context);
}

function resolveView(view: ViewEntry, context: Context): Resolved {
  if (context.views.includes(view)) {
    throw new SparkError('RECURSIVE_VIEW', `The view \`${view.name}\` is defined by itself.`);
  }
  const inner = {
    ...detach(context, context.catalog.seenBy(view)),
    views: [...context.views, view],
  };
  const resolved =
    view.query.kind === 'frame'
      ? renew(analyzeFrame(view.query, context).resolved)
      : resolveQuery(view.query, inner);
  const count = resolved.scope.visible.length;
  if (view.columns && view.columns.length !== count) {
    throw new SparkError(
      `CREATE_VIEW_COLUMN_ARITY_MISMATCH.${count < view.columns.length ? 'NOT_ENOUGH' : 'TOO_MANY'}_DATA_COLUMNS`,
      `The view \`${view.name}\` names ${view.columns.length} columns, and its query gives ${count}.`,
    );
  }
  return renameAll(resolved, view.columns);
}

export function resolveTableAlias(node: TableAliasNode, context: Context): Resolved {
  const input = resolveQuery(node.input, { ...context, hints: undefined });
  const isFunction = node.input.kind === 'tableFunction';
  const condition = isFunction ? 'NUM_TABLE_VALUE_ALIASES_MISMATCH' : undefined;
  const renamed = renameAll(input, node.columns, condition);
  return qualify(renamed, node.name === undefined ? [] : [node.name], context);
}

/** Gives every column a new name, if there are `names`. */
export function renameAll(
  input: Resolved,
  names: readonly string[] | undefined,
  condition = 'ASSIGNMENT_ARITY_MISMATCH',
): Resolved {
  if (!names) return input;
  const { visible } = input.scope;
  if (names.length !== visible.length) {
    throw new SparkError(
      condition,
      `There are ${names.length} names for ${visible.length} columns.`,
    );
  }
  const renamed = visible.map((binding, i) => ({ ...binding, name: names[i] }));
  return { plan: input.plan, scope: new Scope(renamed) };
}

/** Leaves nothing in sight but the visible columns, under one qualifier. */
function qualify({ plan, scope }: Resolved, qualifier: NameParts, context: Context): Resolved {
  const strategy = context.hints?.get(qualifier.at(-1)?.toLowerCase() ?? '');
  return {
    plan: strategy ? { kind: 'hint', input: plan, strategy } : plan,
    scope: new Scope(scope.visible.map((binding) => ({ ...binding, qualifier }))),
  };
}
