/** An RDD of users' rows as a relation. No row passes through the driver. */
import { portable } from '@firesteel/closure';
import { BATCH_ROWS, type Batch } from '@firesteel/columnar';
import { batchCodec } from '@firesteel/execution';
import type { Relation } from '@firesteel/planner';
import { cacheWhileReachable, chunked, streamPartitions, type RDD } from '@firesteel/rdd';
import {
  batchOfRows,
  inferredLayout,
  mergeSurveys,
  surveyRows,
  type RowLayout,
  type RowSurvey,
} from '../values/rows';

const ROWS_AT_ONCE = BATCH_ROWS / 8;
/** The size of an RDD that has not been computed is unknown. Taken to be large, it is never broadcast. */
const ASSUMED_ROWS = 1e9;

type Chunks = AsyncIterable<unknown[]>;

const surveyChunks = portable('dataframe.surveyChunks', () => {
  return async function* (chunks: Chunks): AsyncGenerator<[RowSurvey, rows: number]> {
    let [survey, count]: [RowSurvey, number] = [{ fields: [] }, 0];
    for await (const rows of chunks) {
      survey = mergeSurveys(survey, surveyRows(rows));
      count += rows.length;
    }
    yield [survey, count];
  };
});

const toBatches = portable(
  'dataframe.toBatches',
  (layout: RowLayout, wanted: readonly number[]) => {
    return async function* (chunks: Chunks): AsyncGenerator<Batch> {
      for await (const rows of chunks) {
        // Every column is converted, so that a bad value is found whichever a query reads.
        const { length, columns } = batchOfRows(rows, layout);
        yield { length, columns: wanted.map((field) => columns[field]) };
      }
    };
  },
);

function relationOf(chunks: RDD<unknown[]>, layout: RowLayout, rows: number): Relation {
  const options = { label: 'rows to batches', codec: batchCodec() };
  return {
    description: 'RDD',
    fields: layout.fields,
    statistics: { rows },
    scan: async ({ fields }) => streamPartitions(chunks, toBatches(layout, fields), options),
  };
}

export function declaredRddRelation(rdd: RDD<unknown>, layout: RowLayout): Relation {
  return relationOf(chunked(rdd, ROWS_AT_ONCE), layout, ASSUMED_ROWS);
}

/** Computes the RDD once to see every value, and keeps it for as long as the relation is in use. */
export async function inferredRddRelation(
  rdd: RDD<unknown>,
  names?: readonly string[],
): Promise<Relation> {
  const chunks = cacheWhileReachable(chunked(rdd, ROWS_AT_ONCE));
  const results = await streamPartitions(chunks, surveyChunks(), {
    label: 'infer schema',
  }).collect();
  const survey = results.map(([each]) => each).reduce(mergeSurveys, { fields: [] });
  const rows = results.reduce((sum, [, count]) => sum + count, 0);
  return relationOf(chunks, inferredLayout(survey, names), rows);
}
