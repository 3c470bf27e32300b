import { SparkError } from '@firesteel/base';
import { isNumeric, isOrderable, STRING } from '@firesteel/columnar';
import { canCast, sqlTypeName } from '@firesteel/functions';
import { and, cast, compare, newColumn } from '../../expression/build';
import type { Column, Expression, Literal } from '../../expression/nodes';
import { passThrough, project } from '../../plan/build';
import type { AggregateItem, Assignment, Plan } from '../../plan/nodes';
import { referencesOf, substitute } from '../../plan/references';
import type { ExpressionNode, PivotNode } from '../../syntax';
import type { Context } from '../context';
import { fold } from '../expressions/constants';
import { operandsOf } from '../expressions/deferrals';
import { checkPlacement } from '../expressions/placement';
import { resolveExpression } from '../expressions/resolve';
import type { Site } from '../expressions/site';
import type { Resolved } from '../resolved';
import { bind, Scope } from '../scope';
import { Grouping } from './grouping';
import { kept, SelectList, type SelectItem } from './select-list';

/** One column of the result: an aggregate over the rows that have one value. */
interface Cell {
  readonly column: Column;
  readonly value: Literal;
  readonly aggregate: Expression;
}

export function resolvePivot(node: PivotNode, input: Resolved, context: Context): Resolved {
  const list = new SelectList(input.scope, context);
  const { site } = list;
  const pivot = resolveExpression(node.column, site);
  if (!isOrderable(pivot.type)) {
    const reason = `PIVOT cannot compare values of ${sqlTypeName(pivot.type)}.`;
    throw new SparkError('INCOMPARABLE_PIVOT_COLUMN', reason, { position: node.column.position });
  }
  for (const key of node.groupBy ?? []) list.add(key);
  const written = list.items.slice();
  checkPlacement([pivot, ...list.expressions], site, 'GROUP BY', ['timeWindow']);
  for (const aggregate of node.aggregates) list.add(aggregate);
  const aggregates = list.items.slice(written.length);
  checkAggregates(aggregates, site);

  const keys = node.groupBy ? written : unmentioned(input.scope, pivot, aggregates, site);
  const cells = node.values.flatMap((valueNode) => {
    const value = resolveValue(valueNode, pivot, site);
    const name = valueNode.kind === 'alias' ? valueNode.names[0] : valueName(value, context);
    const wanted = fold(cast(value, pivot.type), context)!;
    return aggregates.map(({ binding, expression }): Cell => {
      const fullName = aggregates.length > 1 ? `${name}_${binding.name}` : name;
      return { column: newColumn(fullName, expression.type), value: wanted, aggregate: expression };
    });
  });
  const grouping = new Grouping(
    input,
    keys.map((key) => key.expression),
    undefined,
    site,
  );
  const assignments = keys.map(({ binding, expression }) => ({
    column: binding.column,
    expression,
  }));
  // Spark gives null where no row has a value, but for other types, the aggregate of no rows.
  const isPlain = aggregates.every(
    ({ expression: { type } }) => isNumeric(type) || type.kind === 'boolean',
  );
  return {
    plan: (isPlain ? spreadGroups : filterAggregates)(grouping, assignments, pivot, cells),
    scope: new Scope([
      ...keys.map((key) => key.binding),
      ...cells.map((cell) => bind(cell.column)),
    ]),
  };
}

function checkAggregates(items: readonly SelectItem[], site: Site): void {
  const expressions = items.map((item) => item.expression);
  checkPlacement(expressions, site, 'PIVOT', ['aggregate']);
  const bare = [...referencesOf(expressions).values()].find((column) => {
    return (
      site.deferrals.behind(column)?.kind !== 'aggregate' && !site.context.outerIds.has(column.id)
    );
  });
  if (!bare) return;
  throw new SparkError(
    'AGGREGATE_EXPRESSION_REQUIRED_FOR_PIVOT',
    `In PIVOT, \`${bare.name}\` must be inside an aggregate function.`,
    { position: bare.position },
  );
}

function unmentioned(
  { visible }: Scope,
  pivot: Expression,
  aggregates: readonly SelectItem[],
  { deferrals }: Site,
): SelectItem[] {
  const calls = deferrals.neededBy(aggregates.map((item) => item.expression));
  const mentioned = referencesOf([pivot, ...calls.flatMap(operandsOf)]);
  return visible.filter(({ column }) => !mentioned.has(column.id)).map(kept);
}

function resolveValue(node: ExpressionNode, pivot: Expression, site: Site): Literal {
  const { position } = node;
  const value = fold(resolveExpression(node, site), site.context);
  if (!value) {
    throw new SparkError('NON_LITERAL_PIVOT_VALUES', "PIVOT's values must be constants.", {
      position,
    });
  }
  if (canCast(value.type, pivot.type)) return value;
  throw new SparkError(
    'PIVOT_VALUE_DATA_TYPE_MISMATCH',
    `This value is ${sqlTypeName(value.type)}, and PIVOT's column is ${sqlTypeName(pivot.type)}.`,
    { position },
  );
}

function valueName(value: Literal, context: Context): string {
  return String(fold(cast(value, STRING), context)!.value);
}

function hasValue(pivot: Expression, { value }: Cell): Expression {
  return compare('<=>', pivot, value);
}

/** Aggregates by the keys and the pivot, then moves each group's results into its columns. */
function spreadGroups(
  grouping: Grouping,
  keys: readonly Assignment[],
  pivot: Expression,
  cells: readonly Cell[],
): Plan {
  const value = newColumn('pivot', pivot.type);
  const input = {
    ...grouping.plan(cells.map((cell) => cell.aggregate)),
    keys: [...keys, { column: value, expression: pivot }],
  };
  const aggregates = cells.map((cell) => {
    const call = { name: 'first', args: [cell.aggregate], filter: hasValue(value, cell) };
    return { column: cell.column, call };
  });
  return { kind: 'aggregate', input, keys: keys.map((key) => passThrough(key.column)), aggregates };
}

/** Computes each aggregate once for each value, over the rows that have it. */
function filterAggregates(
  grouping: Grouping,
  keys: readonly Assignment[],
  pivot: Expression,
  cells: readonly Cell[],
): Plan {
  const aggregates: AggregateItem[] = [];
  const results = cells.map((cell) => {
    const copies = new Map<number, Column>();
    for (const { column, call } of grouping.aggregatesIn([cell.aggregate])) {
      const copy = newColumn(column.name, column.type);
      const filter = and([hasValue(pivot, cell), ...(call.filter ? [call.filter] : [])]);
      // Spark's `first` and `last` skip nulls here.
      const ignoreNulls = call.name === 'first' || call.name === 'last' || call.ignoreNulls;
      aggregates.push({ column: copy, call: { ...call, filter, ignoreNulls } });
      copies.set(column.id, copy);
    }
    return { column: cell.column, expression: substitute(cell.aggregate, copies) };
  });
  const input: Plan = { kind: 'aggregate', input: grouping.input.plan, keys, aggregates };
  return project(input, [...keys.map((key) => passThrough(key.column)), ...results]);
}
