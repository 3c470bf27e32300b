/** `window(...)` and `session_window(...)` as keys of GROUP BY: generators below the aggregation. */
import { BIGINT, BOOLEAN, type DataType, type StructType } from '@firesteel/columnar';
import { compare, newColumn } from '../../expression/build';
import type { AggregateCall, Column, Expression } from '../../expression/nodes';
import { extend } from '../../plan/build';
import type { FrameBound, Plan } from '../../plan/nodes';
import { referencesOf } from '../../plan/references';
import { Builder } from '../expressions/builder';
import { ofKind } from '../expressions/deferrals';
import { getField } from '../expressions/extraction';
import type { Site } from '../expressions/site';

const UNBOUNDED: FrameBound = { kind: 'unbounded' };

export function addTimeWindow(input: Plan, keys: readonly Expression[], site: Site): Plan {
  const [window] = ofKind(site.deferrals.directlyIn(keys), 'timeWindow');
  if (!window) return input;
  const { name, args, columns } = window;
  const generate = { kind: 'generate', input, name, args, outer: false, columns } as const;
  if (name === 'window') return generate;
  const [session] = columns;
  const span = newColumn(name, session.type);
  const others = keys.filter((key) => !referencesOf(key).has(session.id));
  return mergeSessions({ ...generate, columns: [span] }, span, session, others, site);
}

/** In order of time, a row starts a session if every earlier span has ended. */
function mergeSessions(
  input: Plan,
  span: Column,
  session: Column,
  keys: readonly Expression[],
  site: Site,
): Plan {
  const [start, end] = [0, 1].map((index) => getField(span, span.type as StructType, index));
  let plan = input;
  const over = (
    partitionBy: readonly Expression[],
    call: AggregateCall,
    type: DataType,
    until = UNBOUNDED,
  ): Column => {
    const column = newColumn(call.name, type);
    const orderBy = [{ expression: start, descending: false, nullsFirst: true }];
    const items = [{ column, call, start: UNBOUNDED, end: until }];
    plan = { kind: 'window', input: plan, partitionBy, orderBy, items };
    return column;
  };

  const reach = over(keys, { name: 'max', args: [end] }, end.type, { kind: 'rows', offset: -1 });
  const isFirst = newColumn('is_first', BOOLEAN);
  plan = extend(plan, [{ column: isFirst, expression: compare('>', start, reach) }]);
  const number = over(keys, { name: 'count_if', args: [isFirst] }, BIGINT, { kind: 'peers' });
  const merged = new Builder(site, {}).struct([
    {
      name: 'start',
      expression: over([...keys, number], { name: 'min', args: [start] }, end.type),
    },
    { name: 'end', expression: over([...keys, number], { name: 'max', args: [end] }, end.type) },
  ]);
  return extend(plan, [{ column: session, expression: merged }]);
}
