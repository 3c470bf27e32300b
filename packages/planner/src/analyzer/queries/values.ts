import { locate, SparkError } from '@firesteel/base';
import { FLOAT, type DataType } from '@firesteel/columnar';
import { commonType, sqlTypeName } from '@firesteel/functions';
import { cast, newColumn } from '../../expression/build';
import { isFoldable } from '../../expression/evaluate';
import type { Expression } from '../../expression/nodes';
import type { Plan } from '../../plan/nodes';
import type { ExpressionNode, ValuesNode } from '../../syntax';
import type { Context } from '../context';
import { fold } from '../expressions/constants';
import { resolveAlone } from '../expressions/resolve';
import { holdsSubquery } from '../expressions/subqueries';
import { exposing, type Resolved } from '../resolved';

export const ONE_ROW: Plan = { kind: 'values', output: [], rows: [[]] };

export function resolveValues(node: ValuesNode, context: Context): Resolved {
  const names = node.columns ?? node.rows[0].map((_, i) => `col${i + 1}`);
  const cells = resolveRows(node, names.length, context);
  const output = names.map((name, i) => {
    return newColumn(
      name,
      columnType(
        name,
        Array.from(cells, (row) => row[i].type),
      ),
    );
  });
  const rows = cells.map((row) =>
    row.map((it, i) => evaluateCell(cast(it, output[i].type), context)),
  );
  return exposing({ kind: 'values', output, rows });
}

export function resolveRows({ rows }: ValuesNode, width: number, context: Context): Expression[][] {
  return rows.map((row, i) => {
    if (row.length === width) return row.map((cell) => resolveCell(cell, context));
    throw new SparkError(
      'INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH',
      `Row ${i + 1} of VALUES has ${row.length} values, and the table has ${width} columns.`,
      { position: row[0]?.position },
    );
  });
}

function resolveCell(node: ExpressionNode, context: Context): Expression {
  const expression = resolveAlone(node, context);
  if (expression && isFoldable(expression)) return expression;

  throw new SparkError(
    expression && holdsSubquery(expression)
      ? 'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.SCALAR_SUBQUERY_IN_VALUES'
      : 'INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE',
    'VALUES can only hold constants. Use SELECT ... UNION ALL SELECT ... instead.',
    { position: node.position },
  );
}

function evaluateCell(expression: Expression, context: Context): Expression {
  try {
    return fold(expression, context)!;
  } catch (cause) {
    if (!(cause instanceof SparkError)) throw cause;
    const condition = 'INVALID_INLINE_TABLE.FAILED_SQL_EXPRESSION_EVALUATION';
    throw locate(new SparkError(condition, cause.reason, { cause }), cause.position);
  }
}

/** Unlike anywhere else, strings do not give way, and FLOAT holds integers. */
function columnType(name: string, types: readonly DataType[]): DataType {
  const type = commonType(types, { promoteStrings: false });
  const needsDouble = types.some(({ kind }) => kind === 'double' || kind === 'decimal');
  if (type) return type.kind === 'double' && !needsDouble ? FLOAT : type;
  throw new SparkError(
    'INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE',
    `The column \`${name}\` of VALUES mixes ${[...new Set(types.map(sqlTypeName))].join(' and ')}.`,
  );
}
