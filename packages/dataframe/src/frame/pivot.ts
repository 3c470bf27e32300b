import { defineSetting, parsePositiveInteger, SparkError } from '@firesteel/base';
import { rowsOf } from '@firesteel/columnar';
import type { ExpressionNode, LiteralNode, QueryNode } from '@firesteel/planner';
import { literalNode } from '../column/nodes';
import type { Query } from '../session/query';
import { sortKey } from './sort-keys';

const MAX_VALUES = defineSetting({
  key: 'spark.sql.pivotMaxValues',
  description: 'The most values that `pivot` finds by itself, each of which becomes a column.',
  fallback: '10000',
  parse: parsePositiveInteger,
});

/** The values of a column, in order, as constants. */
export async function pivotValues(query: Query, column: ExpressionNode): Promise<LiteralNode[]> {
  const most = query.session.settings.get(MAX_VALUES);
  const distinct: QueryNode = {
    kind: 'select',
    input: query.node,
    items: [column],
    distinct: true,
  };
  const { fields, batches } = await query.fetch({
    kind: 'limit',
    input: { kind: 'sort', input: distinct, keys: [sortKey(1)], global: true },
    limit: literalNode(most + 1),
  });
  const rows = batches.flatMap(rowsOf);
  if (rows.length <= most)
    return rows.map(([value]) => ({ kind: 'literal', type: fields[0].type, value }));
  throw new SparkError(
    'PIVOT_TOO_MANY_VALUES',
    `\`${fields[0].name}\` has over ${most} values, and each would be a column. List those that you need, or raise \`${MAX_VALUES.key}\`.`,
  );
}
