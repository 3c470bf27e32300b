import { SparkError } from '@firesteel/base';
import { STRING, type DataType } from '@firesteel/columnar';
import { commonType, sqlTypeName } from '@firesteel/functions';
import { cast, isNull, literal, newColumn, not, or } from '../../expression/build';
import { filter } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import type { ExpressionNode, UnpivotNode } from '../../syntax';
import type { Context } from '../context';
import { checkPlacement } from '../expressions/placement';
import type { Resolved } from '../resolved';
import { bind, Scope } from '../scope';
import { kept, SelectList, type SelectItem } from './select-list';

/** The columns that make one row. */
interface Group {
  readonly name: string;
  readonly items: readonly SelectItem[];
}

export function resolveUnpivot(node: UnpivotNode, input: Resolved, context: Context): Resolved {
  const resolveList = (nodes: readonly ExpressionNode[]): SelectItem[] => {
    return nodes.flatMap((each) => {
      const list = new SelectList(input.scope, context);
      list.add(each);
      checkPlacement(list.expressions, list.site, 'UNPIVOT');
      return list.items;
    });
  };
  const writtenIds = node.ids && resolveList(node.ids);
  const writtenGroups = node.groups?.flatMap(({ columns, alias }): Group[] => {
    const items = resolveList(columns);
    if (columns.length === 1 && columns[0].kind === 'star') return items.map(alone);
    return [{ name: alias ?? items.map((item) => item.binding.name).join('_'), items }];
  });
  const groups = writtenGroups ?? othersThan(writtenIds ?? [], input.scope).map(alone);
  const ids =
    writtenIds ??
    othersThan(
      groups.flatMap((group) => group.items),
      input.scope,
    );
  checkGroups(groups, node.valueColumns.length);

  const copies = ids.map(({ binding }) => ({
    ...binding,
    column: newColumn(binding.name, binding.column.type),
  }));
  const name = newColumn(node.nameColumn, STRING);
  const values = node.valueColumns.map((each, i) => newColumn(each, valueType(groups, i)));
  const plan: Plan = {
    kind: 'expand',
    input: input.plan,
    output: [...copies.map((binding) => binding.column), name, ...values],
    projections: groups.map((group) => [
      ...ids.map((item) => item.expression),
      literal(STRING, group.name),
      ...group.items.map((item, i) => cast(item.expression, values[i].type)),
    ]),
  };
  return {
    plan: node.includeNulls ? plan : filter(plan, [or(values.map((it) => not(isNull(it))))]),
    scope: new Scope([...copies, ...[name, ...values].map((column) => bind(column))]),
  };
}

function alone(item: SelectItem): Group {
  return { name: item.binding.name, items: [item] };
}

function othersThan(items: readonly SelectItem[], { visible }: Scope): SelectItem[] {
  const ids = items.map(({ expression, binding }) => {
    if (expression.kind === 'column') return expression.id;
    throw new SparkError(
      'UNPIVOT_REQUIRES_ATTRIBUTES',
      `\`${binding.name}\` is no plain column, so UNPIVOT cannot tell which are the others.`,
    );
  });
  const taken = new Set(ids);
  return visible.filter(({ column }) => !taken.has(column.id)).map(kept);
}

function checkGroups(groups: readonly Group[], width: number): void {
  if (groups.length === 0) {
    throw new SparkError(
      'UNPIVOT_REQUIRES_VALUE_COLUMNS',
      'UNPIVOT has no columns to turn into rows.',
    );
  }
  const odd = groups.find(({ items }) => items.length !== width);
  if (!odd) return;
  throw new SparkError(
    'UNPIVOT_VALUE_SIZE_MISMATCH',
    `UNPIVOT has ${width} value columns, and \`${odd.name}\` fills ${odd.items.length}.`,
  );
}

function valueType(groups: readonly Group[], index: number): DataType {
  const types = groups.map(({ items }) => items[index].expression.type);
  const type = commonType(types, { promoteStrings: false });
  if (type) return type;
  const names = [...new Set(types.map(sqlTypeName))].join(' and ');
  throw new SparkError(
    'UNPIVOT_VALUE_DATA_TYPE_MISMATCH',
    `UNPIVOT cannot put ${names} in one column. Cast them to one type.`,
  );
}
