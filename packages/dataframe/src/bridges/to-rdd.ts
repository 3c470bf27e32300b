import { portable } from '@firesteel/closure';
import type { Batch, Field } from '@firesteel/columnar';
import { defer, streamPartitions, unchunked, type RDD } from '@firesteel/rdd';
import type { Query } from '../session/query';
import { rowReader, type RowOptions } from '../values/outgoing';
import { awaitTurn } from './turns';

/** Few enough that the rows die young. */
const ROWS_AT_ONCE = 2048;

const readRows = portable('dataframe.readRows', (fields: readonly Field[], options: RowOptions) => {
  return async function* (batches: AsyncIterable<Batch>): AsyncGenerator<unknown[]> {
    const read = rowReader(fields, options);
    for await (const batch of batches) {
      for (let start = 0; start < batch.length; start += ROWS_AT_ONCE) {
        yield read(batch, start, Math.min(batch.length, start + ROWS_AT_ONCE));
      }
    }
  };
});

const origins = new WeakMap<object, Query>();

/** What the query holds for the RDD, such as shuffle blocks, is freed when the RDD is unreachable. */
export function rowsAsRdd(query: Query, options: RowOptions): RDD<unknown> {
  const exact = structuredClone(options);
  const earlierCommands = query.ready();
  // An action reports the failure, if there ever is one.
  earlierCommands.catch(() => {});
  const rdd = defer(
    query.session.context,
    async () => {
      await earlierCommands;
      await awaitTurn(query.session.context, query.ready());
      const { fields, rdd: batches } = await query.session.executeInside(query.node);
      // Checks the options here, where the error is not a task's.
      rowReader(fields, exact);
      return unchunked(
        streamPartitions(batches, readRows(fields, exact), { label: 'batches to rows' }),
      );
    },
    'toRDD',
  );
  origins.set(rdd, query);
  return rdd;
}

/** The query behind an RDD that `toRDD` made. */
export function originOf(rdd: object): Query | undefined {
  return origins.get(rdd);
}
