/** What DataFrames do with the RDD of a query's batches, beyond what a plan can say. */
import { portable } from '@firesteel/closure';
import { BIGINT, builderFor, field, sliceBatch, type Batch, type Field } from '@firesteel/columnar';
import { batchCodec, cachedRelation, rddRelation } from '@firesteel/execution';
import type { Relation } from '@firesteel/planner';
import { streamPartitions, type RDD, type StorageLevel, type TaskContext } from '@firesteel/rdd';

type Batches = AsyncIterable<Batch>;

const countRows = portable('dataframe.countRows', () => {
  return async function* (batches: Batches): AsyncGenerator<number> {
    let rows = 0;
    for await (const { length } of batches) rows += length;
    yield rows;
  };
});

function rowsByPartition(rdd: RDD<Batch>): Promise<number[]> {
  return streamPartitions(rdd, countRows(), { label: 'count rows' }).collect();
}

/** Computes an RDD that has been marked to be kept, and gives it as a relation. */
export async function keptRelation(
  description: string,
  fields: readonly Field[],
  rdd: RDD<Batch>,
): Promise<Relation> {
  const rows = (await rowsByPartition(rdd)).reduce((sum, count) => sum + count, 0);
  return rddRelation(description, fields, rdd, rows);
}

/** Computes the rows of a cache, and keeps them until `release`. */
export async function keepRows(
  rdd: RDD<Batch>,
  fields: readonly Field[],
  level: StorageLevel,
): Promise<{ relation: Relation; release(): void }> {
  if (level.useMemory) {
    const relation = await cachedRelation('cache', fields, rdd);
    return { relation, release: () => relation.release() };
  }
  const release = (): void => void rdd.unpersist();
  try {
    return { relation: await keptRelation('cache', fields, rdd.persist(level)), release };
  } catch (error) {
    release();
    throw error;
  }
}

async function lastOf(batches: Batches | Iterable<Batch>, count: number): Promise<Batch[]> {
  const kept: Batch[] = [];
  let surplus = -count;
  for await (const batch of batches) {
    kept.push(batch);
    surplus += batch.length;
    while (kept.length > 0 && surplus >= kept[0].length) surplus -= kept.shift()!.length;
  }
  if (surplus > 0) kept[0] = sliceBatch(kept[0], surplus, kept[0].length);
  return kept;
}

const keepLast = portable('dataframe.keepLast', (count: number) => {
  return async function* (batches: Batches): Batches {
    yield* await lastOf(batches, count);
  };
});

/** The last `count` rows. No partition sends the driver more than that. */
export async function lastRows(rdd: RDD<Batch>, count: number): Promise<Batch[]> {
  const ends = streamPartitions(rdd, keepLast(count), { label: 'tail', codec: batchCodec() });
  return lastOf(ends.toLocalIterator(), count);
}

const appendIndex = portable('dataframe.appendIndex', (starts: readonly number[]) => {
  return async function* (batches: Batches, { partition }: TaskContext): Batches {
    let next = starts[partition];
    for await (const { length, columns } of batches) {
      const indexes = builderFor(BIGINT);
      for (let row = 0; row < length; row++) indexes.appendValue(next++);
      yield { length, columns: [...columns, indexes.finish()] };
    }
  };
});

/** The rows with a last column that counts them from 0. The RDD is computed once to size its partitions. */
export async function indexedRelation(
  fields: readonly Field[],
  rdd: RDD<Batch>,
  name: string,
): Promise<Relation> {
  let rows = 0;
  const starts = (await rowsByPartition(rdd)).map((count) => (rows += count) - count);
  const indexed = streamPartitions(rdd, appendIndex(starts), {
    label: 'zipWithIndex',
    codec: batchCodec(),
  });
  return rddRelation('zipWithIndex', [...fields, field(name, BIGINT, false)], indexed, rows);
}
