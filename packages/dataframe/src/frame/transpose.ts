import { defineSetting, parsePositiveInteger, SparkError } from '@firesteel/base';
import { rowsOf, STRING, VOID, type DataType, type Value } from '@firesteel/columnar';
import { isAtomic, sqlTypeName, tightestCommonType } from '@firesteel/functions';
import type {
  ExpressionNode,
  InputColumn,
  InputSchema,
  LiteralNode,
  QueryNode,
} from '@firesteel/planner';
import { aliasNode, callNode, literalNode } from '../column/nodes';
import { withoutRows } from '../commands/results';
import type { Query } from '../session/query';

const MAX_VALUES = defineSetting({
  key: 'spark.sql.transposeMaxValues',
  description: 'The most rows that `transpose` turns into columns.',
  fallback: '500',
  parse: parsePositiveInteger,
});

function commonTypeOf(columns: readonly InputColumn[]): DataType {
  return columns.reduce((type, column) => {
    const common = tightestCommonType(type, column.type);
    if (common) return common;
    throw new SparkError(
      'TRANSPOSE_NO_LEAST_COMMON_TYPE',
      `\`${column.name}\` is ${sqlTypeName(column.type)}, and cannot share a column with ${sqlTypeName(type)}. Cast them to one type.`,
    );
  }, VOID);
}

/** The index as text, and then the other columns in their common type, in the order of the index. */
function indexedRows(input: QueryNode, index: ExpressionNode, schema: InputSchema): QueryNode {
  const indexColumn = schema.columnOf(index);
  if (!indexColumn || !isAtomic(indexColumn.type)) {
    const reason =
      'The values of the index become names, so it must be a plain column that is no array, map or struct.';
    throw new SparkError('TRANSPOSE_INVALID_INDEX_COLUMN', reason);
  }
  const others = schema.columns.filter((column) => column !== indexColumn);
  const type = commonTypeOf(others);
  const present: QueryNode = { kind: 'filter', input, condition: callNode('isnotnull', index) };
  const keys = [{ expression: index, descending: false, nullsFirst: true }];
  return {
    kind: 'select',
    input: { kind: 'sort', input: present, keys, global: true },
    items: [
      { kind: 'cast', operand: index, type: STRING },
      ...others.map(({ name, node }) => aliasNode({ kind: 'cast', operand: node, type }, name)),
    ],
  };
}

/** Fetches a query's rows, and gives them transposed, as constants. */
export async function transposed(query: Query, index: ExpressionNode): Promise<QueryNode> {
  const input = query.node;
  const most = query.session.settings.get(MAX_VALUES);
  const { fields, batches } = await query.fetch({
    kind: 'limit',
    input: { kind: 'bySchema', input, build: (schema) => indexedRows(input, index, schema) },
    limit: literalNode(most + 1),
  });
  const rows = batches.flatMap(rowsOf);
  if (rows.length > most) {
    const reason = `There are over ${most} rows to turn into columns. Filter them, or raise \`${MAX_VALUES.key}\`.`;
    throw new SparkError('TRANSPOSE_EXCEED_ROW_LIMIT', reason);
  }
  const columns = ['key', ...rows.map(([name]) => name as string)];
  const cell = (type: DataType, value: Value): LiteralNode => ({ kind: 'literal', type, value });
  const cells = fields
    .slice(1)
    .map(({ name, type }, i) => [cell(STRING, name), ...rows.map((row) => cell(type, row[i + 1]))]);
  if (cells.length > 0) return { kind: 'values', columns, rows: cells };
  return withoutRows({
    kind: 'values',
    columns,
    rows: [columns.map((name) => cell(STRING, name))],
  });
}
