/** An RDD of users' rows as a relation. No row passes through the driver. */
import { portable } from '@firesteel/closure';
import { BATCH_ROWS, type Batch } from '@firesteel/columnar';
import { batchCodec, bytesCodec, rddRelation } from '@firesteel/execution';
import type { Relation } from '@firesteel/planner';
import { cacheWhileReachable, packed, streamPartitions, type RDD } from '@firesteel/rdd';
import {
  inferredLayout,
  mergeSurveys,
  rowPacker,
  type RowLayout,
  type RowSurvey,
} from '../values/rows';
import { batchOfBlock, headerOf, RowKeeper } from './kept-rows';
import { prepareForQuery } from './turns';

const ROWS_AT_ONCE = BATCH_ROWS / 8;
/** The size of an RDD that has not been computed is unknown, so a join runs its other side first. */
export const ASSUMED_ROWS = 1e9;
const TO_BATCHES = 'rows to batches';

/** Each holds some rows, as a `RowKeeper` wrote them. */
type Blocks = AsyncIterable<Uint8Array>;

const packBatch = portable('dataframe.packBatch', (layout: RowLayout) => {
  return () => rowPacker(layout, ROWS_AT_ONCE);
});

const packBlock = portable('dataframe.packBlock', () => () => new RowKeeper(ROWS_AT_ONCE));

const surveyBlocks = portable('dataframe.surveyBlocks', () => {
  return async function* (blocks: Blocks): AsyncGenerator<[RowSurvey, rows: number]> {
    let [survey, count]: [RowSurvey, number] = [{ fields: [] }, 0];
    for await (const block of blocks) {
      const header = headerOf(block);
      survey = mergeSurveys(survey, header.survey);
      count += header.rows;
    }
    yield [survey, count];
  };
});

const blocksToBatches = portable('dataframe.blocksToBatches', (layout: RowLayout) => {
  return async function* (blocks: Blocks): AsyncGenerator<Batch> {
    for await (const block of blocks) yield batchOfBlock(block, layout);
  };
});

/** Every column is converted, so that a bad value is found whichever a query reads. */
export function declaredRddRelation(rdd: RDD<unknown>, layout: RowLayout): Relation {
  const batches = packed(rdd, ROWS_AT_ONCE, packBatch(layout), {
    label: TO_BATCHES,
    codec: batchCodec(),
  });
  const relation = rddRelation('RDD', layout.fields, batches, ASSUMED_ROWS);
  return {
    ...relation,
    scan: (request) => prepareForQuery(rdd).then(() => relation.scan(request)),
  };
}

/** Computes the RDD once to see every value, and keeps it for as long as the relation is in use. */
export async function inferredRddRelation(
  rdd: RDD<unknown>,
  names?: readonly string[],
): Promise<Relation> {
  await prepareForQuery(rdd);
  const blocks = cacheWhileReachable(
    packed(rdd, ROWS_AT_ONCE, packBlock(), { label: 'keep rows', codec: bytesCodec() }),
  );
  const results = await streamPartitions(blocks, surveyBlocks(), {
    label: 'infer schema',
  }).collect();
  const survey = results.map(([each]) => each).reduce(mergeSurveys, { fields: [] });
  const rows = results.reduce((sum, [, count]) => sum + count, 0);
  const layout = inferredLayout(survey, names);
  const batches = streamPartitions(blocks, blocksToBatches(layout), {
    label: TO_BATCHES,
    codec: batchCodec(),
  });
  return rddRelation('RDD', layout.fields, batches, rows);
}
