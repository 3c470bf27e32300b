/**
 * The decorrelation that works for any plan (Neumann and Kemper, "Unnesting Arbitrary Queries").
 * The inner plan is computed for all values of the outer columns at once: these values, the domain,
 * are joined in where the correlation starts, and every node above keeps them apart.
 */
import { unsupported } from '@firesteel/base';
import { INT } from '@firesteel/columnar';
import { compare, conjuncts, literal } from '../../expression/build';
import type { Column, Expression, SortKey } from '../../expression/nodes';
import { extend, filter, passThrough, project } from '../../plan/build';
import type { Aggregate, Join, Limit, Plan, SetOperation, Sort } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { substitute } from '../../plan/references';
import { mapExpressions } from '../../plan/traverse';
import { assign, copyColumn, replacing, select } from '../columns';
import { asLeftJoin, compareAll, join } from '../joins/build';
import { numberRows } from '../required/build';
import { splitGlobalAggregate, type Correlation } from './correlation';

/** A plan's rows for all values of the domain. It has the plan's columns, and more. */
interface Tagged {
  readonly plan: Plan;
  /** The value of each outer column that a row belongs to. */
  readonly tags: readonly Column[];
  /** The order of the rows of one value. It is applied only where something depends on it. */
  readonly order?: readonly SortKey[];
}

type Unary = Extract<Plan, { input: Plan }>;

const MAX_ROW_NUMBER = 2 ** 31 - 1;

export function joinDomain(plan: Plan, correlation: Correlation): Omit<Tagged, 'order'> {
  const tagged = tag(plan, correlation);
  return { plan: sorted(tagged), tags: tagged.tags };
}

function tag(plan: Plan, correlation: Correlation): Tagged {
  if (!correlation.affects(plan) && !isSorted(plan)) {
    const domain = correlation.domain();
    return { plan: join('inner', plan, domain), tags: outputOf(domain) };
  }
  switch (plan.kind) {
    case 'join':
      return tagJoin(asLeftJoin(plan), correlation);
    case 'setOperation':
      return tagUnion(plan, correlation);
    case 'aggregate':
      return plan.keys.length > 0 ? tagUnary(plan, correlation) : tagGlobal(plan, correlation);
    default:
      if ('input' in plan) return tagUnary(plan, correlation);
      throw unsupported(
        'CORRELATED_RECURSION',
        'A recursive CTE cannot refer to a column of an enclosing query. Join it to that query instead.',
      );
  }
}

/** Whether the rows come in an order that a join with the domain would lose. */
function isSorted(plan: Plan): boolean {
  const keepsOrder = plan.kind === 'project' || plan.kind === 'filter' || plan.kind === 'limit';
  return keepsOrder ? isSorted(plan.input) : plan.kind === 'sort';
}

/** Makes a node's own expressions read the tags in place of the outer columns. */
function readTags<Node extends Plan>(node: Node, tags: Tagged['tags'], from: Correlation): Node {
  const replacements = replacing(from.columns, tags);
  return mapExpressions(node, (expression) => substitute(expression, replacements)) as Node;
}

function tagUnary(plan: Unary, correlation: Correlation): Tagged {
  const input = tag(plan.input, correlation);
  const { tags, order = [] } = input;
  const node = readTags({ ...plan, input: input.plan }, tags, correlation);
  switch (node.kind) {
    case 'project': {
      const carried = [...tags, ...order.map((key) => key.expression as Column)];
      return { ...input, plan: project(input.plan, [...node.items, ...carried.map(passThrough)]) };
    }
    case 'aggregate': {
      const keys = [...node.keys, ...tags.map(passThrough)];
      return { tags, plan: { ...node, input: sorted(input), keys } };
    }
    case 'window': {
      const partitionBy = [...tags, ...node.partitionBy];
      return { tags, plan: { ...node, input: sorted(input), partitionBy } };
    }
    case 'expand': {
      const copies = tags.map(copyColumn);
      const projections = node.projections.map((values) => [...values, ...tags]);
      return { tags: copies, plan: { ...node, output: [...node.output, ...copies], projections } };
    }
    case 'sort':
      return deferSort(node, tags);
    case 'limit':
      return limitEach(node, input);
    default:
      return { ...input, plan: node };
  }
}

function sorted({ plan, order }: Tagged): Plan {
  return order ? { kind: 'sort', input: plan, keys: order, global: true } : plan;
}

function deferSort({ input, keys }: Sort, tags: Tagged['tags']): Tagged {
  const values = keys.map((key) => assign(key.expression));
  const order = keys.map((key, i) => ({ ...key, expression: values[i].column }));
  return { plan: extend(input, values), tags, order };
}

function limitEach({ count, offset }: Limit, input: Tagged): Tagged {
  const { plan, number } = numberRows(input.plan, input.tags, input.order ?? []);
  const rowNumber = (value: number): Expression => literal(INT, Math.min(value, MAX_ROW_NUMBER));
  const bounds = [compare('<=', number, rowNumber(offset + count))];
  if (offset > 0) bounds.push(compare('>', number, rowNumber(offset)));
  return { ...input, plan: filter(plan, bounds) };
}

function tagGlobal(plan: Aggregate, correlation: Correlation): Tagged {
  const { grouped, results } = splitGlobalAggregate(plan, correlation.environment);
  const groups = tagUnary(grouped, correlation);
  const domain = correlation.domain();
  const tags = outputOf(domain);
  const filled = join('left', domain, groups.plan, compareAll('<=>', tags, groups.tags));
  return { plan: extend(filled, results), tags };
}

function tagUnion(plan: SetOperation, correlation: Correlation): Tagged {
  const inputs = plan.inputs.map((input) => {
    const tagged = tag(input, correlation);
    return select(tagged.plan, [...outputOf(input), ...tagged.tags]);
  });
  const tags = correlation.columns.map(copyColumn);
  return { plan: { ...plan, inputs, output: [...plan.output, ...tags] }, tags };
}

/** A side needs the domain if it is correlated, or if its rows survive without a match. */
function tagJoin(plan: Join, correlation: Correlation): Tagged {
  if (plan.type !== 'full' && !correlation.affects(plan.right)) {
    const { plan: left, tags } = tag(plan.left, correlation);
    return { plan: readTags({ ...plan, left }, tags, correlation), tags };
  }
  if (plan.type === 'inner' && !correlation.affects(plan.left)) {
    return tagJoin({ ...plan, left: plan.right, right: plan.left }, correlation);
  }
  const [left, right] = [plan.left, plan.right].map((side) => tag(side, correlation));
  const { condition } = readTags(plan, left.tags, correlation);
  const conditions = [...compareAll('<=>', left.tags, right.tags), ...conjuncts(condition)];
  const joined = { ...plan, ...join(plan.type, left.plan, right.plan, conditions) };
  if (plan.type !== 'full') return { plan: joined, tags: left.tags };
  const either = left.tags.map((own, i) => {
    return assign({ kind: 'coalesce', type: own.type, operands: [own, right.tags[i]] }, own.name);
  });
  return { plan: extend(joined, either), tags: either.map((item) => item.column) };
}
