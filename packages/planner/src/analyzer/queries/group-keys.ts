/** The keys of GROUP BY: expressions, aliases, positions, or ALL. */
import { locate, SparkError, unsupported } from '@firesteel/base';
import { definitionOf } from '../../expression/bind';
import type { Column, Expression } from '../../expression/nodes';
import { referencesOf, substitute } from '../../plan/references';
import type { ExpressionNode, OrdinalNode, SelectNode } from '../../syntax';
import { ofKind, type Deferrals, type Deferred } from '../expressions/deferrals';
import { checkPlacement } from '../expressions/placement';
import { resolveExpression } from '../expressions/resolve';
import { expandStar } from '../expressions/stars';
import { sameName, unresolvedColumn, type Scope } from '../scope';
import type { SelectList } from './select-list';

/** Whether a clause is just the word ALL, and no column has that name. */
export function isAll(keys: readonly ExpressionNode[], ...scopes: Scope[]): boolean {
  const [key] = keys;
  const isWord = keys.length === 1 && key.kind === 'name' && sameName(key.parts.join('.'), 'all');
  return isWord && scopes.every((scope) => scope.named('all').length === 0);
}

export function resolveGroupKeys(node: SelectNode, list: SelectList, input: Scope): Expression[] {
  const { keys = [], sets } = node.groupBy ?? {};
  if (!sets && isAll(keys, input) && !list.site.aliases?.get('all')) return inferKeys(list);
  return keys.flatMap((key, i) => {
    try {
      if (key.kind === 'star' && !sets)
        return expandStar(key, list.site).map((it) => it.expression);
      if (key.kind !== 'ordinal') return [resolveKey(key, list, input)];
      return [node.pipe ? list.items[i].expression : itemAt(key, node, list)];
    } catch (error) {
      throw locate(error, key.position);
    }
  });
}

/** A name means a column of the input if there is one, and otherwise the first item so named. */
function resolveKey(key: ExpressionNode, list: SelectList, input: Scope): Expression {
  const { deferrals, aliases } = list.site;
  const parts = key.kind === 'name' ? key.parts : [];
  if (parts.length > 1 && aliases?.get(parts[0].toLowerCase()) && !input.match(parts)) {
    throw unresolvedColumn(parts, input.visible);
  }
  const firstAliases = { get: (name: string) => aliases?.get(name)?.slice(0, 1) };
  const written = resolveExpression(key, { ...list.site, aliases: firstAliases });
  checkPlacement([written], list.site, 'GROUP BY', ['timeWindow']);
  return refuseAliases(inlineOnce(written, deferrals), deferrals);
}

function itemAt({ index }: OrdinalNode, node: SelectNode, list: SelectList): Expression {
  if (node.items.some(({ kind }) => kind === 'star')) {
    const reason = 'GROUP BY cannot use positions when the select list has a `*`.';
    throw new SparkError('STAR_GROUP_BY_POS', reason);
  }
  const { length } = list.items;
  if (index < 1 || index > length) {
    const reason = `There is no item ${index} to group by: the select list has ${length}.`;
    throw new SparkError('GROUP_BY_POS_OUT_OF_RANGE', reason);
  }
  const { expression } = list.items[index - 1];
  if (list.site.deferrals.find([expression], 'aggregate')) {
    const reason = `Item ${index} of the select list is an aggregate, so it cannot be a key.`;
    throw new SparkError('GROUP_BY_POS_AGGREGATE', reason);
  }
  checkPlacement([expression], list.site, 'GROUP BY', ['timeWindow']);
  return refuseAliases(expression, list.site.deferrals);
}

/** GROUP BY ALL groups by each item that holds no aggregate. */
function inferKeys({ expressions, site }: SelectList): Expression[] {
  const { deferrals, context } = site;
  // As in Spark, an aggregate function counts even if it is over a window.
  const aggregates = (each: Deferred): boolean => {
    return 'call' in each && definitionOf(each.call, 'aggregate', 'window').kind === 'aggregate';
  };
  const keys = expressions.filter((item) => !deferrals.neededBy([item]).some(aggregates));
  const isBare = (column: Column): boolean => {
    return !deferrals.behind(column) && !context.outerIds.has(column.id);
  };
  const windows = ofKind(deferrals.neededBy(expressions), 'window');
  const keysOfWindows = windows.flatMap((it) => [
    ...it.partitionBy,
    ...it.orderBy.map((key) => key.expression),
  ]);
  if (
    keys.length === 0 &&
    [...referencesOf([...expressions, ...keysOfWindows]).values()].some(isBare)
  ) {
    throw new SparkError(
      'UNRESOLVED_ALL_IN_GROUP_BY',
      'GROUP BY ALL finds no keys, as each item mixes columns with aggregates. List the keys.',
    );
  }
  checkPlacement(keys, site, 'GROUP BY', ['timeWindow']);
  return keys.map((key) => refuseAliases(key, deferrals));
}

function inlineOnce(expression: Expression, deferrals: Deferrals): Expression {
  const aliases = ofKind(deferrals.directlyIn([expression]), 'value');
  return substitute(expression, new Map(aliases.map((it) => [it.columns[0].id, it.expression])));
}

function refuseAliases(key: Expression, deferrals: Deferrals): Expression {
  if (!deferrals.find([key], 'value')) return key;
  throw unsupported(
    'LATERAL_COLUMN_ALIAS_IN_GROUP_BY',
    'GROUP BY cannot use an item that names an earlier item. Write the expression out.',
  );
}
