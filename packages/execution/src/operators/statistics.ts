/** What the optimizer would find in a Parquet footer, gathered from rows that are cached. */
import { portable } from '@firesteel/closure';
import { entryCount, type Batch, type Vector } from '@firesteel/columnar';
import type { ColumnStatistics } from '@firesteel/planner';
import { streamPartitions, type RDD } from '@firesteel/rdd';
import { asIntegerKeys } from '../joins/integer-range';
import type { Batches } from './batches';

/** A dictionary that is this much smaller than its batch has probably met every value. */
const REPEATS_OF_A_FULL_DICTIONARY = 20;

interface Summary {
  readonly nulls: number;
  /** NaN where it is not known. */
  readonly min: number;
  readonly max: number;
  readonly distinct: number;
}

function summarize(vector: Vector): Summary {
  const { min, max } = asIntegerKeys(vector) ?? { min: NaN, max: NaN };
  const entries = 'entries' in vector ? entryCount(vector.entries) : Infinity;
  return {
    nulls: vector.nulls?.reduce((sum, flag) => sum + flag, 0) ?? 0,
    min: max < min ? Infinity : min,
    max: max < min ? -Infinity : max,
    distinct: entries * REPEATS_OF_A_FULL_DICTIONARY <= vector.length ? entries : 0,
  };
}

function combine(earlier: readonly Summary[], later: readonly Summary[]): Summary[] {
  return later.map((b, i) => {
    const a = earlier[i];
    if (!a) return b;
    return {
      nulls: a.nulls + b.nulls,
      min: Math.min(a.min, b.min),
      max: Math.max(a.max, b.max),
      distinct: Math.max(a.distinct, b.distinct),
    };
  });
}

const summarizePartition = portable('execution.summarize', () => {
  return async function* (batches: Batches): AsyncIterable<Summary[]> {
    let summaries: Summary[] = [];
    for await (const { columns } of batches) summaries = combine(summaries, columns.map(summarize));
    if (summaries.length > 0) yield summaries;
  };
});

export async function columnStatistics(rdd: RDD<Batch>): Promise<ColumnStatistics[]> {
  const parts = await streamPartitions(rdd, summarizePartition(), { label: 'summarize' }).collect();
  return parts.reduce(combine, []).map(({ nulls, min, max, distinct }) => ({
    nulls,
    ...(min <= max && { min, max }),
    ...(distinct > 0 && { distinct }),
  }));
}
