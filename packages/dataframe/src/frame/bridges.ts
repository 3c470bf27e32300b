import { toArrowTable } from '@firesteel/columnar';
import type { RDD } from '@firesteel/rdd';
import type { Table } from 'apache-arrow';
import { expectOptions } from '../arguments';
import { rowsAsRdd } from '../bridges/to-rdd';
import type { ExactOption, RowsWith } from '../typing/rows';
import { FrameCore } from './core';

type NoOptions = Record<never, never>;

/** The methods of a `DataFrame` that hand its rows to RDDs and to Arrow. */
export abstract class FrameBridges<out R, out X> extends FrameCore<R, X> {
  /** The rows as an RDD of fresh plain objects. Nothing runs until an action of that RDD. */
  toRDD<const Options extends ExactOption<R> = NoOptions>(
    options?: Options,
  ): RDD<RowsWith<R, X, Options>> {
    return rowsAsRdd(this.query, expectOptions('toRDD', options, ['exact'])) as never;
  }

  /** All the rows as an apache-arrow Table, with every digit kept. */
  async toArrow(): Promise<Table> {
    const { fields, batches } = await this.query.collect();
    return toArrowTable(fields, batches, this.query.session.queryContext().environment.timeZone);
  }
}
