import { INT } from '@firesteel/columnar';
import { estimateRows, newColumn, outputOf, type Aggregate } from '@firesteel/planner';
import { mergingOf } from '../pipeline/aggregate';
import type { AggregateSink } from '../pipeline/spec';
import { flowOf, type Flow } from './flow';
import type { Query } from './query';

/** Each task aggregates its own rows, the states are shuffled by key, and merged. */
export function lowerAggregate(query: Query, plan: Aggregate, input: Flow): Flow {
  const { aggregates } = plan;
  const keys = plan.keys.map((key) => key.expression);
  const complete: AggregateSink = { kind: 'aggregate', phase: 'complete', keys, aggregates };
  if (input.source.partitions === 1) return flowOf(query.close(input, complete, outputOf(plan)));

  const { columns, sink: final } = mergingOf(complete, query.environment);
  const hashed = [...columns, newColumn('hash', INT)];
  const partial = query.close(input, { ...complete, phase: 'partial' }, hashed);
  const count =
    keys.length === 0 ? 1 : query.partitionsFor(estimateRows(plan), input.source.partitions);
  const shuffled = flowOf(query.shuffleHashed(partial, count));
  return flowOf(query.close(shuffled, final, outputOf(plan)));
}
