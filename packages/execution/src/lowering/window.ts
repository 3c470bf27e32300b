import {
  estimateRows,
  inputsOf,
  outputOf,
  withGuardedArguments,
  type FrameBound,
  type Window,
} from '@firesteel/planner';
import { computeWindows, type WindowCall } from '../windows/compute';
import type { Bound } from '../windows/frames';
import { ExtraColumns, flowOf, type Flow } from './flow';
import { orderKey } from './order';
import type { Query } from './query';

export function lowerWindow(query: Query, plan: Window, input: Flow): Flow {
  const columns = new ExtraColumns(input);
  const partitionColumns = plan.partitionBy.map((key) => columns.columnOf(key));
  const partitionBy = partitionColumns.map((expression) => {
    return orderKey(columns, { expression, descending: false, nullsFirst: true });
  });
  const orderBy = plan.orderBy.map((key) => orderKey(columns, key));

  function lowerBound(bound: FrameBound): Bound {
    if (bound.kind !== 'value') return bound;
    const key = orderKey(columns, { ...plan.orderBy[0], expression: bound.key });
    return { kind: 'value', key, value: columns.indexOf(bound.value) };
  }

  const calls = plan.items.map(({ call, start, end }): WindowCall => ({
    call,
    inputs: inputsOf(withGuardedArguments(call)).map((expression) => columns.indexOf(expression)),
    filter: call.filter && columns.indexOf(call.filter),
    start: lowerBound(start),
    end: lowerBound(end),
  }));

  const flow = columns.flow();
  const { partitions } = flow.source;
  const isSingle = partitions === 1 || partitionColumns.length === 0;
  const rows = query.shuffleByHash(
    flow,
    partitionColumns,
    isSingle ? 1 : query.partitionsFor(estimateRows(plan), partitions),
  );
  const { environment } = query;
  const spec = {
    width: input.columns.length,
    partitionBy,
    orderBy,
    calls,
    environment,
  };
  return flowOf({ ...query.map(rows, 'window', computeWindows(spec)), columns: outputOf(plan) });
}
