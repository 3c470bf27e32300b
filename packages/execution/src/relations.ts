/** Relations over batches that no file holds. */
import { portable } from '@firesteel/closure';
import {
  BATCH_ROWS,
  encodeBatches,
  totalLength,
  type Batch,
  type Field,
} from '@firesteel/columnar';
import type { Relation } from '@firesteel/planner';
import { fromSplits, streamPartitions, type RDD, type SparkContext } from '@firesteel/rdd';
import { batchCodec, inPieces, type Batches } from './operators/batches';
import { cacheBatches } from './operators/cache';
import { readBlock } from './operators/sources';
import { columnStatistics } from './operators/statistics';

function pick({ length, columns }: Batch, fields: readonly number[]): Batch {
  return { length, columns: fields.map((field) => columns[field]) };
}

const pickColumns = portable('execution.pickColumns', (fields: readonly number[]) => {
  return async function* (batches: Batches): Batches {
    for await (const batch of batches) yield pick(batch, fields);
  };
});

/** Batches that the driver holds. */
export function localRelation(
  context: SparkContext,
  description: string,
  fields: readonly Field[],
  batches: readonly Batch[],
): Relation {
  const pieces = batches.flatMap((batch) => [...inPieces(batch)]);
  const rows = totalLength(pieces);
  const partitions = Math.max(
    1,
    Math.min(pieces.length, context.defaultParallelism, Math.ceil(rows / BATCH_ROWS)),
  );
  const firstPiece = (partition: number): number =>
    Math.floor((partition * pieces.length) / partitions);
  return {
    description,
    fields,
    statistics: { rows },
    async scan(request) {
      const blocks = Array.from({ length: partitions }, (_, partition) => {
        const own = pieces.slice(firstPiece(partition), firstPiece(partition + 1));
        return encodeBatches(own.map((batch) => pick(batch, request.fields)));
      });
      return fromSplits(context, blocks, readBlock(), { label: description, codec: batchCodec() });
    },
  };
}

/** A relation over an RDD that gives all of its fields. */
export function rddRelation(
  description: string,
  fields: readonly Field[],
  rdd: RDD<Batch>,
  rows: number,
): Relation {
  const options = { label: 'pick columns', codec: batchCodec() };
  return {
    description,
    fields,
    statistics: { rows },
    scan: async (request) => streamPartitions(rdd, pickColumns(request.fields), options),
  };
}

/** Computes an RDD now, and keeps it until `release`. */
export async function cachedRelation(
  description: string,
  fields: readonly Field[],
  rdd: RDD<Batch>,
): Promise<Relation & { release(): void }> {
  const { rdd: cached, size } = await cacheBatches(rdd, description);
  const columns = size.rows > BATCH_ROWS ? await columnStatistics(cached) : undefined;
  return {
    ...rddRelation(description, fields, cached, size.rows),
    statistics: { rows: size.rows, columns },
    release: () => void cached.unpersist(),
  };
}
