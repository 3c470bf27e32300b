import { SparkError, unsupported } from '@firesteel/base';
import type { DataType } from '@firesteel/columnar';
import { newColumn } from '../../expression/build';
import type { AggregateCall, Column } from '../../expression/nodes';
import { passThrough } from '../../plan/build';
import type { AggregateItem } from '../../plan/nodes';
import type { DistinctNode } from '../../syntax';
import type { Resolved } from '../resolved';
import { Scope, unresolvedColumn } from '../scope';

export function resolveDistinct({ columns }: DistinctNode, input: Resolved): Resolved {
  if (!columns) return distinctRows(input);
  const keys = columns.flatMap((name) => {
    const bindings = input.scope.named(name);
    if (bindings.length > 0) return bindings.map((binding) => binding.column);
    const { reason } = unresolvedColumn([name], input.scope.visible);
    throw new SparkError('UNRESOLVED_COLUMN_AMONG_FIELD_NAMES', reason);
  });
  return distinctRows(input, keys);
}

const rowPicks = new WeakSet<AggregateCall>();

/** Whether a call only stands for a column of the row that `dropDuplicates` keeps. */
export function picksRow(call: AggregateCall): boolean {
  return rowPicks.has(call);
}

/** One row for each value of the keys: the first that has it. */
export function distinctRows(input: Resolved, keys = input.scope.columns): Resolved {
  refuseMaps(keys, 'DISTINCT');
  const keyById = new Map(keys.map((column) => [column.id, column]));
  const aggregates: AggregateItem[] = [];
  const visible = input.scope.visible.map((binding) => {
    if (keyById.has(binding.column.id)) return binding;
    const column = newColumn(binding.name, binding.column.type);
    const call = { name: 'first', args: [binding.column] };
    if (keys.length > 0) rowPicks.add(call);
    aggregates.push({ column, call });
    return { ...binding, column };
  });
  return {
    plan: {
      kind: 'aggregate',
      input: input.plan,
      keys: [...keyById.values()].map(passThrough),
      aggregates,
    },
    scope: new Scope(visible),
  };
}

export function refuseMaps(columns: readonly Column[], operation: string): void {
  const column = columns.find(({ type }) => holdsMap(type));
  if (!column) return;
  throw unsupported(
    'SET_OPERATION_ON_MAP_TYPE',
    `${operation} cannot compare the maps in \`${column.name}\`. Convert them with \`map_entries\`.`,
  );
}

function holdsMap(type: DataType): boolean {
  if (type.kind === 'array') return holdsMap(type.element);
  if (type.kind === 'struct') return type.fields.some((each) => holdsMap(each.type));
  return type.kind === 'map';
}
