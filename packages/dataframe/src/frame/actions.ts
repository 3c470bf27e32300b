import { portable } from '@firesteel/closure';
import { rowsOf } from '@firesteel/columnar';
import { ResultMeter, streamAction, type ActionOptions, type RDD } from '@firesteel/rdd';
import { expectCount, expectOptions } from '../arguments';
import { rowsAsRdd } from '../bridges/to-rdd';
import { callNode, literalNode, nameNode } from '../column/nodes';
import { lastRows } from '../session/batches';
import type { Query } from '../session/query';
import type { ExactOption, RowsWith } from '../typing/rows';
import { rowReader, type RowOptions } from '../values/outgoing';
import { FrameWriting } from './writing';

/** The options of an action that hands rows out. */
export type RowActionOptions<R> = ExactOption<R> & ActionOptions;

type NoOptions = Record<never, never>;

const MAX_LIMIT = 2 ** 31 - 1;

const textOfRow = portable(
  'dataframe.textOfRow',
  () => (row: unknown) => (row as { value: string }).value,
);

export function firstRows(query: Query, count: number): Query {
  const limit = literalNode(Math.min(count, MAX_LIMIT));
  return query.derive({ kind: 'limit', input: query.node, limit });
}

export function actionOptions(method: string, options: ActionOptions | undefined): ActionOptions {
  return expectOptions(method, options, ['signal']);
}

function rowOptions(
  method: string,
  options: (RowOptions & ActionOptions) | undefined,
): [RowOptions, ActionOptions] {
  const { signal, ...rest } = expectOptions(method, options, ['exact', 'signal']);
  return [rest, { signal }];
}

async function* rowBatches(query: Query, options: RowOptions): AsyncGenerator<never[]> {
  const { fields, batches } = await query.run();
  const read = rowReader(fields, options);
  for await (const batch of batches) yield read(batch) as never[];
}

function collectRows(
  method: string,
  query: Query,
  options?: RowOptions & ActionOptions,
): Promise<never[]> {
  const [form, action] = rowOptions(method, options);
  return query.action(method, action, async () => {
    const all: never[] = [];
    const meter = new ResultMeter();
    for await (const rows of rowBatches(query, form)) {
      meter.add(rows);
      for (const row of rows) all.push(row);
    }
    return all;
  });
}

/** The methods of a `DataFrame` that compute its rows. A `signal` among the options cancels one. */
export abstract class FrameActions<out R, out X> extends FrameWriting<R, X> {
  /** All the rows, as fresh plain objects. */
  async collect<const Options extends RowActionOptions<R> = NoOptions>(
    options?: Options,
  ): Promise<RowsWith<R, X, Options>[]> {
    return collectRows('collect', this.query, options);
  }

  /** The first `count` rows. */
  async take<const Options extends RowActionOptions<R> = NoOptions>(
    count: number,
    options?: Options,
  ): Promise<RowsWith<R, X, Options>[]> {
    return collectRows('take', firstRows(this.query, expectCount('count', count)), options);
  }

  /** The first row, or `null` if there is none. */
  async first<const Options extends RowActionOptions<R> = NoOptions>(
    options?: Options,
  ): Promise<RowsWith<R, X, Options> | null> {
    const [row] = await collectRows('first', firstRows(this.query, 1), options);
    return row ?? null;
  }

  /** With a count, the same as `take`. With none, the same as `first`. */
  head<const Options extends RowActionOptions<R> = NoOptions>(
    count: number,
    options?: Options,
  ): Promise<RowsWith<R, X, Options>[]>;
  head<const Options extends RowActionOptions<R> = NoOptions>(
    options?: Options,
  ): Promise<RowsWith<R, X, Options> | null>;
  head(count?: number | RowActionOptions<R>, options?: RowActionOptions<R>): Promise<unknown> {
    return typeof count === 'number' ? this.take(count, options) : this.first(count);
  }

  /** The last `count` rows. */
  async tail<const Options extends RowActionOptions<R> = NoOptions>(
    count: number,
    options?: Options,
  ): Promise<RowsWith<R, X, Options>[]> {
    const { query } = this;
    const [form, action] = rowOptions('tail', options);
    expectCount('count', count);
    return query.action('tail', action, async () => {
      const { fields, rdd, release } = await query.session.execute(await query.ready());
      try {
        const read = rowReader(fields, form);
        return (await lastRows(rdd, count)).flatMap((batch) => read(batch) as never[]);
      } finally {
        release();
      }
    });
  }

  /** The rows one by one, for `for await`. The driver holds only a few partitions at a time. */
  async *toLocalIterator<const Options extends RowActionOptions<R> = NoOptions>(
    options?: Options,
  ): AsyncGenerator<RowsWith<R, X, Options>, void> {
    const { query } = this;
    const [form, { signal }] = rowOptions('toLocalIterator', options);
    const batches = streamAction(query.session.context, 'toLocalIterator', signal, () =>
      rowBatches(query, form),
    );
    for await (const rows of batches) yield* rows;
  }

  /** The number of rows. */
  async count(options?: ActionOptions): Promise<number> {
    const { query } = this;
    const items = [callNode('count', nameNode('*'))];
    const counted = query.derive({ kind: 'select', input: query.node, items });
    const { batches } = await query.action('count', actionOptions('count', options), () =>
      counted.collect(),
    );
    return Number(rowsOf(batches[0])[0][0]);
  }

  /** Whether there are no rows. It reads no more than it takes to tell. */
  async isEmpty(options?: ActionOptions): Promise<boolean> {
    const first = firstRows(this.query, 1);
    const { batches } = await first.action('isEmpty', actionOptions('isEmpty', options), () =>
      first.collect(),
    );
    return batches.length === 0;
  }

  /** Calls a function with each row, on the workers. */
  async foreach<const Options extends RowActionOptions<R> = NoOptions>(
    action: (row: RowsWith<R, X, Options>) => unknown,
    options?: Options,
  ): Promise<void> {
    const [form, cancel] = rowOptions('foreach', options);
    return this.query.action('foreach', cancel, () =>
      rowsAsRdd(this.query, form).foreach(action as never),
    );
  }

  /** Calls a function with the rows of each partition, on the workers. */
  async foreachPartition<const Options extends RowActionOptions<R> = NoOptions>(
    action: (rows: IterableIterator<RowsWith<R, X, Options>>) => unknown,
    options?: Options,
  ): Promise<void> {
    const [form, cancel] = rowOptions('foreachPartition', options);
    return this.query.action('foreachPartition', cancel, () => {
      return rowsAsRdd(this.query, form).foreachPartition(action as never);
    });
  }

  /** Each row as a JSON object, without its nulls. */
  toJSON(): RDD<string> {
    const { query } = this;
    const operand = callNode('to_json', callNode('struct', nameNode('*')));
    const items = [{ kind: 'alias', operand, names: ['value'] } as const];
    return rowsAsRdd(query.derive({ kind: 'select', input: query.node, items }), {}).map(
      textOfRow(),
    );
  }
}
