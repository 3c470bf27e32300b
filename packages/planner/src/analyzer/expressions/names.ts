/** What a name means: a lambda's parameter, a column, a function, an alias or an outer column. */
import { locate, SparkError } from '@firesteel/base';
import type { Expression } from '../../expression/nodes';
import type { ColumnAtNode, NameNode } from '../../syntax';
import { quoteName, unresolvedColumn, type Match } from '../scope';
import { resolveCall } from './calls';
import { extractFields } from './extraction';
import type { Site } from './site';

/** The functions that need no parentheses, by the word that calls them. */
const BARE_FUNCTIONS = new Map([
  ['current_date', 'current_date'],
  ['current_timestamp', 'current_timestamp'],
  ['current_user', 'current_user'],
  ['session_user', 'current_user'],
  ['user', 'current_user'],
  ['grouping__id', 'grouping_id'],
]);

/** Applies whatever follows a name, such as subscripts. */
type Descend = (expression: Expression) => Expression;

export function resolveName(node: NameNode, site: Site, descend: Descend = (it) => it): Expression {
  const found =
    findParameter(node, site, descend) ??
    findColumn(node, site, descend) ??
    findFunction(node, site) ??
    findAlias(node, site, descend) ??
    findOuterColumn(node, site, descend);
  if (found) return found;
  const [nearest] = site.scopes;
  const candidates = [...(nearest?.visible ?? []), ...(site.rows?.visible ?? [])];
  throw locate(unresolvedColumn(node.parts, candidates), node.position);
}

export function resolveColumnAt(
  node: ColumnAtNode,
  { scopes: [input], context }: Site,
): Expression {
  const binding = input.visible[node.index];
  if (!binding) {
    const reason = `There is no column ${node.index + 1}: the DataFrame has ${input.visible.length}.`;
    throw new SparkError('INDEX_OUT_OF_RANGE', reason);
  }
  context.labels.set(node, binding.name);
  return binding.column;
}

function findParameter(node: NameNode, site: Site, descend: Descend): Expression | undefined {
  const parameter = site.parameters?.get(node.parts[0].toLowerCase());
  if (!parameter) return undefined;
  site.context.labels.set(node, ['namedlambdavariable()', ...node.parts.slice(1)].join('.'));
  return descend(extractFields(parameter, node.parts.slice(1), site));
}

function findColumn(node: NameNode, site: Site, descend: Descend): Expression | undefined {
  const found = search(node, site, descend);
  if (found) site.context.labels.set(node, node.parts.slice(found.length - 1).join('.'));
  return found?.expression;
}

function findFunction(node: NameNode, site: Site): Expression | undefined {
  const name = node.parts.length === 1 && BARE_FUNCTIONS.get(node.parts[0].toLowerCase());
  if (!name) return undefined;
  if (name !== 'grouping_id') site.context.labels.set(node, `${name}()`);
  return resolveCall({ kind: 'call', name, args: [], position: node.position }, site);
}

function findAlias(node: NameNode, site: Site, descend: Descend): Expression | undefined {
  const columns = site.aliases?.get(node.parts[0].toLowerCase());
  if (!columns) return undefined;
  if (columns.length > 1) {
    throw new SparkError(
      'AMBIGUOUS_LATERAL_COLUMN_ALIAS',
      `${columns.length} earlier items of the select list are named ${quoteName([node.parts[0]])}.`,
    );
  }
  if (site.deferrals.behind(columns[0])?.kind === 'value') {
    site.context.labels.set(node, `lateralAliasReference(${node.parts.join('.')})`);
  }
  return descend(extractFields(columns[0], node.parts.slice(1), site));
}

/** As in Spark, only the query just outside is in sight. */
function findOuterColumn(node: NameNode, site: Site, descend: Descend): Expression | undefined {
  const { outer, labels } = site.context;
  if (!outer) return undefined;
  const scopes = outer.rows ? [...outer.scopes, outer.rows] : outer.scopes;
  const found = search(node, { ...site, scopes, forgives: 'anything' }, descend);
  if (!found) return undefined;
  const { binding, length, expression } = found;
  const label = `outer(${[...binding.qualifier, node.parts[length - 1]].join('.')})`;
  labels.set(node, [label, ...node.parts.slice(length)].join('.'));
  site.context.outerIds.add(binding.column.id);
  return expression;
}

function search(
  { parts, position }: NameNode,
  site: Site,
  descend: Descend,
): (Match & { readonly expression: Expression }) | undefined {
  let fault: SparkError | undefined;
  for (const scope of site.scopes) {
    let isInFields = false;
    try {
      const match = scope.match(parts);
      if (!match) continue;
      const column = { ...match.binding.column, name: parts[match.length - 1], position };
      isInFields = true;
      const value = extractFields(column, parts.slice(match.length), site);
      isInFields = false;
      return { ...match, expression: descend(value) };
    } catch (error) {
      const isForgiven = site.forgives === 'anything' || (site.forgives && isInFields);
      if (!isForgiven || !(error instanceof SparkError)) throw error;
      fault ??= error;
    }
  }
  // To Spark, a name that it has forgiven for being ambiguous is one that is not there.
  if (fault?.condition === 'AMBIGUOUS_REFERENCE') {
    throw new SparkError('UNRESOLVED_COLUMN.WITH_SUGGESTION', fault.reason);
  }
  if (fault) throw fault;
  return undefined;
}
