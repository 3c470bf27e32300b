/** Fits a query's columns to those of a table. */
import { didYouMean, SparkError } from '@firesteel/base';
import { INT, sameType, STRING, VOID, type Field } from '@firesteel/columnar';
import { canStore, sqlTypeName } from '@firesteel/functions';
import { literal, newColumn } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { project } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import type { ExpressionNode, PartitionValueNode, QueryNode, ValuesNode } from '../../syntax';
import type { Context } from '../context';
import { Builder } from '../expressions/builder';
import { resolveExpression } from '../expressions/resolve';
import { siteIn } from '../expressions/site';
import { exposing, type Resolved } from '../resolved';
import { sameName } from '../scope';
import { reshape } from './by-name';
import { resolveQuery } from './resolve';
import { resolveRows } from './values';

export interface InsertTarget {
  readonly name: string;
  readonly fields: readonly Field[];
  /** The DEFAULT of each column that has one, by name in lower case. */
  readonly defaults?: ReadonlyMap<string, ExpressionNode>;
  /** For each field, its length if it is a CHAR or a VARCHAR. */
  readonly maxLengths?: readonly (number | undefined)[];
  /** The columns that the query fills, in its order. */
  readonly columns?: readonly string[];
  readonly byName?: boolean;
  readonly partition?: readonly PartitionValueNode[];
}

export function resolveInsert(query: QueryNode, target: InsertTarget, context: Context): Plan {
  const builder = new Builder(siteIn(context), query);
  const values = new Map<Field, Expression>();
  for (const { name, value } of target.partition ?? []) {
    const field = fieldNamed(name, target);
    if (value) values.set(field, builder.cast(resolveExpression(value, builder.site), field.type));
  }
  const listed = target.columns?.map((name) => fieldNamed(name, target));
  const expected = listed ?? target.fields.filter((field) => !values.has(field));
  const input = resolveSource(query, expected, target, builder);
  const { visible } = input.scope;
  const filled = target.byName
    ? visible.map(({ name }) => fieldNamed(name, target, true))
    : expected;
  checkCount(visible.length, filled.length, target);
  filled.forEach((field, i) => {
    if (values.has(field)) {
      throw new SparkError('COLUMN_ALREADY_EXISTS', `The column \`${field.name}\` is given twice.`);
    }
    const { column } = visible[i];
    values.set(field, target.byName ? reshape(column, field.type, builder) : column);
  });

  const items = target.fields.map((field, i) => {
    const value = values.get(field) ?? resolveExpression(defaultOf(field, target), builder.site);
    const expression = constrain(
      store(value, field, target),
      field,
      target.maxLengths?.[i],
      builder,
    );
    return { column: newColumn(field.name, field.type), expression };
  });
  return project(input.plan, items);
}

/** Puts defaults where the query says DEFAULT. */
function resolveSource(
  query: QueryNode,
  fields: readonly Field[],
  target: InsertTarget,
  { site: { context } }: Builder,
): Resolved {
  const withDefaults = (row: readonly ExpressionNode[]): ExpressionNode[] => {
    return row.map((node, i) => {
      const isDefault = node.kind === 'name' && sameName(node.parts.join('.'), 'default');
      return isDefault && fields[i] ? defaultOf(fields[i], target) : node;
    });
  };
  if (target.byName) return resolveQuery(query, context);
  if (query.kind === 'values') {
    return storeValues({ ...query, rows: query.rows.map(withDefaults) }, fields, target, context);
  }
  const source = query.kind === 'select' ? { ...query, items: withDefaults(query.items) } : query;
  return resolveQuery(source, context);
}

/** Each value is stored on its own, so a column's values need no common type. */
function storeValues(
  node: ValuesNode,
  fields: readonly Field[],
  target: InsertTarget,
  context: Context,
): Resolved {
  const width = node.rows[0].length;
  const cells = resolveRows(node, width, context);
  checkCount(width, fields.length, target);
  return exposing({
    kind: 'values',
    output: fields.map(({ name, type }) => newColumn(name, type)),
    rows: cells.map((row) => row.map((cell, i) => store(cell, fields[i], target))),
  });
}

function fieldNamed(name: string, target: InsertTarget, isFromQuery = false): Field {
  const field = target.fields.find((each) => sameName(each.name, name));
  if (field) return field;
  const names = target.fields.map((each) => each.name);
  throw new SparkError(
    isFromQuery ? 'INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS' : 'UNRESOLVED_COLUMN.WITH_SUGGESTION',
    `The table \`${target.name}\` has no column \`${name}\`.${didYouMean(name, names)}`,
  );
}

function defaultOf({ name }: Field, { defaults }: InsertTarget): ExpressionNode {
  return defaults?.get(name.toLowerCase()) ?? { kind: 'literal', type: VOID, value: null };
}

function checkCount(given: number, wanted: number, { name }: InsertTarget): void {
  if (given === wanted) return;
  throw new SparkError(
    `INSERT_COLUMN_ARITY_MISMATCH.${given > wanted ? 'TOO_MANY' : 'NOT_ENOUGH'}_DATA_COLUMNS`,
    `The data has ${given} columns, and ${wanted} are needed for \`${name}\`.`,
  );
}

function store(value: Expression, { name, type }: Field, target: InsertTarget): Expression {
  if (sameType(value.type, type)) return value;
  if (canStore(value.type, type)) return { kind: 'cast', type, operand: value, mode: 'store' };
  throw new SparkError(
    'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST',
    `The column \`${name}\` of \`${target.name}\` is ${sqlTypeName(type)}, and ` +
      `${sqlTypeName(value.type)} cannot be stored in it without a CAST.`,
  );
}

function constrain(
  value: Expression,
  field: Field,
  maxLength: number | undefined,
  builder: Builder,
): Expression {
  const name = literal(STRING, field.name);
  const fitted =
    maxLength === undefined
      ? value
      : builder.call('require_length', value, literal(INT, maxLength), name);
  return field.nullable ? fitted : builder.call('require_value', fitted, name);
}
