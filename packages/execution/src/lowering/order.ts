/** Sorts, limits and repartitioning. */
import { BATCH_ROWS, type Batch } from '@firesteel/columnar';
import {
  estimateRows,
  type Limit,
  type Repartition,
  type Sort,
  type SortKey,
} from '@firesteel/planner';
import { limit, limitRows } from '../operators/batches';
import { typesOf } from '../operators/pipeline';
import type { OrderKey } from '../operators/row-order';
import { scatterById, scatterByRange, scatterEvenly } from '../operators/scatter';
import { rangeBounds, sampleRows, sortPartition, topRows, type Ordering } from '../operators/sort';
import { bytesToSort } from '../spill/external-sort';
import { ExtraColumns, flowOf, type Batched, type Flow } from './flow';
import type { Query } from './query';

/** Up to this many rows are sorted by one task, or kept by top-k, or fetched for a LIMIT. */
const FEW_ROWS = BATCH_ROWS;
const SAMPLES_PER_PARTITION = 200;

export function orderKey(
  columns: ExtraColumns,
  { expression, descending, nullsFirst }: SortKey,
): OrderKey {
  return { index: columns.indexOf(expression), type: expression.type, descending, nullsFirst };
}

/** The rows with their sort keys as columns. */
function withKeys(query: Query, input: Flow, sortKeys: readonly SortKey[]): [Batched, Ordering] {
  const columns = new ExtraColumns(input);
  const keys = sortKeys.map((key) => orderKey(columns, key));
  const rows = query.rows(columns.flow());
  return [rows, { types: typesOf(rows.columns), keys }];
}

/** `wanted` is the number of first rows that will be read. */
export async function lowerSort(
  query: Query,
  plan: Sort,
  input: Flow,
  wanted = Infinity,
): Promise<Flow> {
  const [rows, ordering] = withKeys(query, input, plan.keys);
  let sorted: Batched;
  if (plan.global && wanted > 0 && wanted <= FEW_ROWS) {
    const top = (each: Batched): Batched =>
      query.map(each, `top ${wanted}`, topRows(ordering, wanted));
    sorted = rows.partitions === 1 ? top(rows) : top(query.gather(top(rows)));
  } else {
    const ranged =
      plan.global && rows.partitions > 1 ? await shuffleByRange(query, rows, ordering) : rows;
    sorted = query.map(ranged, 'sort', sortPartition(ordering.keys));
  }
  return { ...flowOf(sorted), columns: input.columns };
}

async function shuffleByRange(
  query: Query,
  input: Batched,
  ordering: Ordering,
  partitions?: number,
): Promise<Batched> {
  const stored = await query.materialize(input);
  const { rows, bytes } = stored.size;
  if (partitions === undefined && rows <= FEW_ROWS) return query.coalesce(stored, 1);
  const count = partitions ?? query.partitionsToHold(rows, bytesToSort({ rows, bytes }));
  const stride = Math.max(1, Math.floor(rows / (count * SAMPLES_PER_PARTITION)));
  const samples = await query.collect(query.map(stored, 'sample', sampleRows(stride)));
  const bounds = rangeBounds(ordering, samples, count);
  return query.shuffle(stored, 'shuffle by range', scatterByRange(ordering.keys, bounds), count);
}

export async function lowerLimit(
  query: Query,
  { count, offset }: Limit,
  input: Flow,
): Promise<Flow> {
  const rows = query.rows(input);
  if (rows.partitions === 1) return flowOf(query.map(rows, 'limit', limit(count, offset)));
  const heads = query.map(rows, 'limit', limit(count + offset, 0));
  if (count + offset > FEW_ROWS)
    return flowOf(query.map(query.gather(heads), 'limit', limit(count, offset)));

  // Fetching partition by partition leaves most of a large input unread.
  const batches: Batch[] = [];
  for await (const batch of limitRows(query.stream(heads), count, offset)) batches.push(batch);
  return flowOf(query.local(rows.columns, batches));
}

export async function lowerRepartition(
  query: Query,
  plan: Repartition,
  input: Flow,
): Promise<Flow> {
  const count = plan.count ?? query.partitionsFor(estimateRows(plan), input.source.partitions);
  switch (plan.method) {
    case 'coalesce':
      return flowOf(query.coalesce(query.rows(input), count));
    case 'even':
      return flowOf(
        query.shuffle(query.rows(input), 'shuffle evenly', scatterEvenly(count), count),
      );
    case 'hash':
      return flowOf(
        query.shuffleByHash(
          input,
          plan.keys.map((key) => key.expression),
          count,
        ),
      );
    case 'id': {
      const key = plan.keys[0].expression;
      const columns = new ExtraColumns(input);
      const scatter = scatterById(columns.indexOf(key), count);
      const rows = query.shuffle(query.rows(columns.flow()), 'shuffle by id', scatter, count);
      return { ...flowOf(rows), columns: input.columns };
    }
    case 'range': {
      const [rows, ordering] = withKeys(query, input, plan.keys);
      return {
        ...flowOf(await shuffleByRange(query, rows, ordering, count)),
        columns: input.columns,
      };
    }
  }
}
