import type { BySchemaNode, InputColumn } from '../../syntax';
import type { Context } from '../context';
import { resolveExpression } from '../expressions/resolve';
import { siteIn } from '../expressions/site';
import type { Resolved } from '../resolved';
import { resolveQuery } from './resolve';

export function resolveBySchema({ input, build }: BySchemaNode, context: Context): Resolved {
  // This look at the input is no use of it: the query that is built makes that.
  const trial: Context = { ...context, frames: [] };
  const { scope } = resolveQuery(input, trial);
  const columns = scope.visible.map(({ name, column }, index): InputColumn => {
    return { name, type: column.type, node: { kind: 'columnAt', index } };
  });
  const query = build({
    columns,
    typeOf: (node) => resolveExpression(node, siteIn(trial, scope)).type,
    columnOf(node) {
      const found = resolveExpression(node, siteIn(trial, scope));
      return columns.find(
        (_, i) => found.kind === 'column' && found.id === scope.visible[i].column.id,
      );
    },
  });
  return resolveQuery(query, context);
}
