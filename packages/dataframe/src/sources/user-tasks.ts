/** The parts of a user's data source that run in tasks: its rows to batches, and back. */
import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import {
  batchesOfArrow,
  fieldsOfArrow,
  isArrowTable,
  sliceBatch,
  type Batch,
  type Field,
} from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import { batchCaster, columnNamed, type Attempt } from '@firesteel/sources';
import type { Table } from 'apache-arrow';
import type { Row } from '../typing/rows';
import { describeValue } from '../values/describe';
import { rowReader } from '../values/outgoing';
import { declaredLayout, rowPacker } from '../values/rows';
import type { DataSourceReader, DataSourceWriter } from './data-source';

/** Few enough that the rows die young. */
const ROWS_AT_ONCE = 2048;

export interface RowRequest {
  readonly fields: readonly Field[];
  readonly columns: readonly number[];
  readonly limit?: number;
  readonly environment: Environment;
}

/** A table, or a record batch as one, from any copy of the library. */
function arrowTableOf(item: unknown): Table | undefined {
  if (typeof (item as Partial<Table> | null)?.getChildAt !== 'function') return undefined;
  return isArrowTable(item) ? item : ({ schema: (item as Table).schema, batches: [item] } as Table);
}

/** Collects what a reader gives. Columns that the query does not read are not looked at. */
class Collector {
  /** Batches that wait to be handed on. */
  readonly ready: Batch[] = [];
  private readonly wanted: readonly Field[];
  private readonly newPacker: () => ReturnType<typeof rowPacker>;
  private packer: ReturnType<typeof rowPacker>;
  private packed = 0;
  private left: number;

  constructor(private readonly request: RowRequest) {
    const { fields, keys } = declaredLayout(request.fields);
    this.wanted = request.columns.map((column) => fields[column]);
    const layout = { fields: this.wanted, keys: request.columns.map((column) => keys[column]) };
    this.newPacker = () => rowPacker({ ...layout, isBare: false });
    this.packer = this.newPacker();
    this.left = request.limit ?? Infinity;
  }

  get isDone(): boolean {
    return this.left <= 0;
  }

  add(item: unknown): void {
    const table = Array.isArray(item) ? undefined : arrowTableOf(item);
    if (table) return this.addArrow(table);
    this.packer.write(Array.isArray(item) ? this.pick(item) : item);
    this.left--;
    if (++this.packed === ROWS_AT_ONCE) this.flush();
  }

  flush(): void {
    if (this.packed === 0) return;
    this.ready.push(this.packer.finish());
    [this.packer, this.packed] = [this.newPacker(), 0];
  }

  private pick(tuple: readonly unknown[]): unknown[] {
    const { fields, columns } = this.request;
    if (tuple.length === fields.length) return columns.map((column) => tuple[column]);
    throw new SparkError(
      'DATA_SOURCE_RETURN_SCHEMA_MISMATCH',
      `The schema has ${fields.length} columns, but the reader gave ${describeValue(tuple)}.`,
    );
  }

  private addArrow(table: Table): void {
    this.flush();
    const given = fieldsOfArrow(table.schema);
    const found = this.wanted.map(({ name }) =>
      columnNamed(given, name, "the reader's Arrow data"),
    );
    const [from, to] = [found, this.wanted].map((fields) => fields.map(({ type }) => type));
    const cast = batchCaster(from, to, this.request.environment, 'store');
    for (const { length, columns } of batchesOfArrow(table)) {
      this.ready.push(cast({ length, columns: found.map((each) => columns[given.indexOf(each)]) }));
      this.left -= length;
    }
  }
}

async function* collect(items: unknown, collector: Collector): AsyncGenerator<Batch> {
  if (arrowTableOf(items)) {
    collector.add(items);
  } else if (Symbol.asyncIterator in Object(items)) {
    for await (const item of items as AsyncIterable<unknown>) {
      collector.add(item);
      if (collector.ready.length > 0) yield* collector.ready.splice(0);
      if (collector.isDone) break;
    }
  } else if (typeof items === 'object' && Symbol.iterator in Object(items)) {
    // A loop of its own, since `for await` would make a promise for each row.
    for (const item of items as Iterable<unknown>) {
      collector.add(item);
      if (collector.ready.length > 0) yield* collector.ready.splice(0);
      if (collector.isDone) break;
    }
  } else {
    const reason = `A reader's \`read\` must yield rows or return a list of them, but gave ${describeValue(items)}.`;
    throw new SparkError('DATA_SOURCE_INVALID_RETURN_TYPE', reason);
  }
  collector.flush();
  yield* collector.ready;
}

export const readUserRows = portable(
  'dataframe.readUserRows',
  (reader: DataSourceReader, request: RowRequest) => {
    return async function* (partition: unknown): AsyncGenerator<Batch> {
      yield* collect(await reader.read(partition), new Collector(request));
    };
  },
);

export const writeUserRows = portable(
  'dataframe.writeUserRows',
  (writer: DataSourceWriter, fields: readonly Field[]) => {
    async function* rowsOf(batches: AsyncIterable<Batch>): AsyncGenerator<Row> {
      const read = rowReader(fields, { exact: true });
      for await (const batch of batches) {
        for (let start = 0; start < batch.length; start += ROWS_AT_ONCE) {
          yield* read(sliceBatch(batch, start, start + ROWS_AT_ONCE));
        }
      }
    }
    return async (batches: AsyncIterable<Batch>, { partition }: Attempt) =>
      writer.write(rowsOf(batches), partition);
  },
);
