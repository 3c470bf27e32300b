import type { Column } from '../expression/nodes';
import { remembered } from '../tree';
import type { Join, Plan } from './nodes';

/** The columns of a plan's rows, in order. */
export const outputOf = remembered(computeOutput);

function computeOutput(plan: Plan): readonly Column[] {
  switch (plan.kind) {
    case 'scan':
    case 'values':
    case 'expand':
    case 'setOperation':
    case 'shared':
    case 'recursion':
    case 'recursionInput':
      return plan.output;
    case 'range':
      return [plan.column];
    case 'project':
      return plan.items.map((item) => item.column);
    case 'aggregate':
      return [...plan.keys, ...plan.aggregates].map((item) => item.column);
    case 'generate':
      return [...outputOf(plan.input), ...plan.columns];
    case 'extend':
    case 'window':
      return [...outputOf(plan.input), ...plan.items.map((item) => item.column)];
    case 'join':
      return joinOutput(plan);
    case 'filter':
    case 'sort':
    case 'limit':
    case 'repartition':
    case 'hint':
      return outputOf(plan.input);
  }
}

function joinOutput({ type, left, right, mark }: Join): readonly Column[] {
  if (type === 'semi' || type === 'anti') return outputOf(left);
  return [...outputOf(left), ...(type === 'mark' ? [mark!] : outputOf(right))];
}

export function idsOf(columns: Iterable<Column>): Set<number> {
  return new Set(Array.from(columns, (column) => column.id));
}
