import { ArrowWriter, loadArrow, toArrowTable } from '@firesteel/columnar';
import { runAction, streamAction, type ActionOptions, type RDD } from '@firesteel/rdd';
import type { RecordBatch, Table } from 'apache-arrow';
import { expectOptions } from '../arguments';
import { mapInArrow, type ArrowMapper } from '../arrow/queries';
import { rowsAsRdd } from '../bridges/to-rdd';
import type { DataType } from '../schema/types';
import type { Query } from '../session/query';
import type { ExactOption, RowsWith } from '../typing/rows';
import type { RowOfSchema } from '../typing/schema';
import { FrameCore } from './core';
import type { Frame } from './dataframe';

type NoOptions = Record<never, never>;

/** Each query's `rdd`, which must stay one object for `df.rdd.cache()` to have an effect. */
const plainRdds = new WeakMap<Query, RDD<unknown>>();

function timeZoneOf({ session }: Query): string {
  return session.queryContext().environment.timeZone;
}

async function* recordBatchesOf(query: Query): AsyncGenerator<RecordBatch> {
  const { fields, batches } = await query.run();
  const writer = new ArrowWriter(await loadArrow(), fields, timeZoneOf(query));
  for await (const batch of batches) if (batch.length > 0) yield writer.recordBatch(batch);
}

/** The methods of a `DataFrame` that hand its rows to RDDs and to Arrow. */
export abstract class FrameBridges<out R, out X> extends FrameCore<R, X> {
  /** As `toRDD()`, but the same RDD each time. */
  get rdd(): RDD<R> {
    if (!plainRdds.has(this.query)) plainRdds.set(this.query, rowsAsRdd(this.query, {}));
    return plainRdds.get(this.query) as never;
  }

  /** The rows as an RDD of fresh plain objects. Nothing runs until an action of that RDD. */
  toRDD<const Options extends ExactOption<R> = NoOptions>(
    options?: Options,
  ): RDD<RowsWith<R, X, Options>> {
    return rowsAsRdd(this.query, expectOptions('toRDD', options, ['exact'])) as never;
  }

  /** All the rows as an apache-arrow Table, with every digit kept. */
  async toArrow(options?: ActionOptions): Promise<Table> {
    const { query } = this;
    const { signal } = expectOptions('toArrow', options, ['signal']);
    return runAction(query.session.context, 'toArrow', signal, async () => {
      const { fields, batches } = await query.collect();
      return toArrowTable(fields, batches, timeZoneOf(query));
    });
  }

  /** The rows as Arrow record batches, for `for await`. The driver holds only a few partitions at a time. */
  toArrowBatches(options?: ActionOptions): AsyncGenerator<RecordBatch, void> {
    const { query } = this;
    const { signal } = expectOptions('toArrowBatches', options, ['signal']);
    return streamAction(query.session.context, 'toArrowBatches', signal, () =>
      recordBatchesOf(query),
    );
  }

  /** Turns each partition's Arrow record batches into others, which have the columns of `schema`. */
  mapInArrow<const Schema extends string | DataType>(
    func: ArrowMapper,
    schema: Schema,
  ): Frame<RowOfSchema<Schema>> {
    return this.derive(mapInArrow(this.query, func, schema).node);
  }
}
