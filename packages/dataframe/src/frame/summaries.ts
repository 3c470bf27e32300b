/** The queries behind `summary`, `crosstab` and `freqItems`. */
import { SparkError } from '@firesteel/base';
import { DOUBLE, isNumeric, STRING } from '@firesteel/columnar';
import type { BySchemaNode, ExpressionNode, InputColumn, QueryNode } from '@firesteel/planner';
import { aliasNode, callNode, literalNode, nameNode } from '../column/nodes';
import type { Query } from '../session/query';
import { pivotValues } from './pivot';

type Statistic = (column: InputColumn) => ExpressionNode;

/** Text that is no number counts as missing. */
function asNumber({ node, type }: InputColumn): ExpressionNode {
  return isNumeric(type) ? node : { kind: 'cast', operand: node, type: DOUBLE, orNull: true };
}

/** Spark shows those of decimals as doubles. */
function percentile(column: InputColumn, fraction: number): ExpressionNode {
  const operand = callNode('percentile_approx', asNumber(column), literalNode(fraction));
  return column.type.kind === 'decimal' ? { kind: 'cast', operand, type: DOUBLE } : operand;
}

const STATISTICS = new Map<string, Statistic>([
  ['count', ({ node }) => callNode('count', node)],
  ['count_distinct', ({ node }) => ({ ...callNode('count', node), distinct: true })],
  ['approx_count_distinct', ({ node }) => callNode('approx_count_distinct', node)],
  ['mean', (column) => callNode('avg', asNumber(column))],
  ['stddev', (column) => callNode('stddev', asNumber(column))],
  ['min', ({ node }) => callNode('min', node)],
  ['max', ({ node }) => callNode('max', node)],
]);

function statisticNamed(name: string): Statistic {
  const known = STATISTICS.get(name.toLowerCase());
  if (known) return known;
  const percent = /^[\d.]+%$/.test(name) ? Number(name.slice(0, -1)) : NaN;
  if (percent <= 100) return (column) => percentile(column, percent / 100);
  const names = [...STATISTICS.keys()].join(', ');
  const reason = `'${name}' is not a statistic. Give a percentile such as '75%', or one of ${names}.`;
  throw new SparkError('UNRECOGNIZED_STATISTIC', reason);
}

function asText(operand: ExpressionNode): ExpressionNode {
  return { kind: 'cast', operand, type: STRING };
}

/** One pass computes every statistic, into one row that is then cut into a row for each. */
export function summarize(input: QueryNode, names: readonly string[]): BySchemaNode['build'] {
  const statistics = names.map(statisticNamed);
  return (schema) => {
    const columns = schema.columns.filter(({ type }) => isNumeric(type) || type.kind === 'string');
    const rows = statistics.map((statistic, i) => {
      return callNode('struct', ...[literalNode(names[i]), ...columns.map(statistic)].map(asText));
    });
    const items = [aliasNode(callNode('array', ...rows), 'rows')];
    const whole: QueryNode = { kind: 'select', input, items, groupBy: { keys: [] } };
    const operand = callNode('inline', nameNode('rows'));
    const headings = ['summary', ...columns.map(({ name }) => name)];
    return { kind: 'select', input: whole, items: [{ kind: 'alias', operand, names: headings }] };
  };
}

export async function crossTabulate(
  query: Query,
  first: string,
  second: string,
): Promise<QueryNode> {
  const label = (name: string): ExpressionNode =>
    callNode('coalesce', asText(nameNode(name)), literalNode('null'));
  const column = callNode('replace', label(second), literalNode('`'), literalNode(''));
  const values = await pivotValues(query, column);
  const counts: QueryNode = {
    kind: 'pivot',
    input: query.node,
    groupBy: [aliasNode(label(first), `${first}_${second}`)],
    column,
    values,
    aggregates: [callNode('count', nameNode('*'))],
  };
  const cells = values.map((value, i) => {
    const count = callNode('coalesce', { kind: 'columnAt', index: i + 1 }, literalNode(0));
    return aliasNode(count, String(value.value));
  });
  return { kind: 'select', input: counts, items: [{ kind: 'columnAt', index: 0 }, ...cells] };
}

/** Counts are exact, so unlike Spark's, the result holds no value that is too rare. */
export function frequentItems(
  input: QueryNode,
  names: readonly string[],
  support: number,
): QueryNode {
  const rows = callNode('count', nameNode('*'));
  const total = scalar({ kind: 'select', input, items: [rows] });
  const items = names.map((name) => {
    const key = nameNode(name);
    const frequent: QueryNode = {
      kind: 'select',
      input,
      // In a struct, a null is collected too.
      items: [aliasNode(callNode('struct', aliasNode(key, 'value')), 'item')],
      groupBy: { keys: [key] },
      having: callNode('>=', callNode('/', rows, total), literalNode(support)),
    };
    const operand = callNode('collect_list', nameNode('item'));
    const values: ExpressionNode = { kind: 'subscript', operand, index: literalNode('value') };
    return aliasNode(
      scalar({ kind: 'select', input: frequent, items: [values] }),
      `${name}_freqItems`,
    );
  });
  return { kind: 'select', input: { kind: 'oneRow' }, items };
}

function scalar(query: QueryNode): ExpressionNode {
  return { kind: 'subquery', form: 'scalar', query };
}
