import {
  describeCall,
  describeExpression,
  describeList,
  describeSortKeys,
} from '../expression/describe';
import { expressionTree } from '../expression/traverse';
import type { AggregateItem, Assignment, Plan } from './nodes';
import { expressionsOf, planTree } from './traverse';

/** A plan as an indented tree, one node a line. */
export function explainPlan(plan: Plan): string {
  return linesOf(plan, new Set()).join('\n');
}

/** A shared plan is shown under its first reader only. */
function linesOf(plan: Plan, shown: Set<number>): string[] {
  if (plan.kind === 'shared') {
    if (shown.has(plan.id)) return [describeNode(plan)];
    shown.add(plan.id);
  }
  const subqueries = expressionsOf(plan)
    .flatMap(expressionTree.descendants)
    .filter((node) => node.kind === 'subquery')
    .map((node) => tree(`Subquery ${node.form}`, [linesOf(node.plan, shown)]));
  const inputs = planTree.children(plan).map((input) => linesOf(input, shown));
  return tree(describeNode(plan), [...subqueries, ...inputs]);
}

function tree(label: string, children: readonly string[][]): string[] {
  const below = children.flatMap((lines, child) => {
    const [first, rest] = child === children.length - 1 ? ['+- ', '   '] : [':- ', ':  '];
    return lines.map((line, i) => (i === 0 ? first : rest) + line);
  });
  return [label, ...below];
}

export function describeNode(plan: Plan): string {
  switch (plan.kind) {
    case 'scan':
      return `Scan ${plan.relation.description} [${describeList(plan.output)}]`;
    case 'values':
      return `Values ${plan.rows.length} rows [${describeList(plan.output)}]`;
    case 'range':
      return `Range ${describeExpression(plan.column)} from ${plan.start} to ${plan.end} by ${plan.step}`;
    case 'project':
      return `Project [${describeAssignments(plan.items)}]`;
    case 'extend':
      return `Extend [${describeAssignments(plan.items)}]`;
    case 'filter':
      return `Filter ${describeExpression(plan.condition)}`;
    case 'aggregate':
      return `Aggregate by [${describeAssignments(plan.keys)}] [${describeCalls(plan.aggregates)}]`;
    case 'expand':
      return `Expand ${plan.projections.length} ways [${describeList(plan.output)}]`;
    case 'generate':
      return `Generate ${plan.outer ? 'outer ' : ''}${plan.name}(${describeList(plan.args)}) [${describeList(plan.columns)}]`;
    case 'window':
      return (
        `Window [${describeCalls(plan.items)}] partition by [${describeList(plan.partitionBy)}] ` +
        `order by [${describeSortKeys(plan.orderBy)}]`
      );
    case 'join': {
      const mark = plan.mark ? ` ${describeExpression(plan.mark)}` : '';
      return `Join ${plan.lateral ? 'lateral ' : ''}${plan.type}${mark} on ${describeExpression(plan.condition)}`;
    }
    case 'sort':
      return `Sort ${plan.global ? '' : 'within partitions '}[${describeSortKeys(plan.keys)}]`;
    case 'limit':
      return `Limit ${plan.count}${plan.offset > 0 ? ` offset ${plan.offset}` : ''}`;
    case 'setOperation':
      return `SetOperation ${plan.operator}${plan.all ? ' all' : ''} [${describeList(plan.output)}]`;
    case 'repartition':
      return `Repartition ${plan.method} ${plan.count ?? 'auto'} [${describeSortKeys(plan.keys)}]`;
    case 'hint':
      return `Hint ${plan.strategy}`;
    case 'shared':
      return `Shared ${plan.id} [${describeList(plan.output)}]`;
    case 'recursion':
      return `Recursion ${plan.id} [${describeList(plan.output)}]`;
    case 'recursionInput':
      return `RecursionInput ${plan.id} [${describeList(plan.output)}]`;
  }
}

function describeAssignments(items: readonly Assignment[]): string {
  const parts = items.map(({ column, expression }) => {
    const name = describeExpression(column);
    const isPassedOn = expression.kind === 'column' && expression.id === column.id;
    return isPassedOn ? name : `${describeExpression(expression)} AS ${name}`;
  });
  return parts.join(', ');
}

function describeCalls(items: readonly AggregateItem[]): string {
  return items
    .map(({ call, column }) => `${describeCall(call)} AS ${describeExpression(column)}`)
    .join(', ');
}
