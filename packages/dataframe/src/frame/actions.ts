import { rowsOf, typeName } from '@firesteel/columnar';
import { expectCount, expectOptions, wrongArgument } from '../arguments';
import { callNode, literalNode, nameNode } from '../column/nodes';
import { schemaOfFields, type StructType } from '../schema/types';
import { EXPLAIN_MODES } from '../session/explain';
import type { Query } from '../session/query';
import type { ExactOption, RowsWith } from '../typing/rows';
import { rowReader, type RowOptions } from '../values/outgoing';
import { showText } from './show';
import { FrameWriting } from './writing';

export interface ShowOptions {
  /** The most rows to print: 20 unless given. */
  readonly n?: number;
  /** The most characters in a cell. `true` means 20. */
  readonly truncate?: boolean | number;
  /** A line for each value, not for each row. */
  readonly vertical?: boolean;
}

type NoOptions = Record<never, never>;

const SHOWN_ROWS = 20;
const SHOWN_CHARACTERS = 20;
const MAX_LIMIT = 2 ** 31 - 1;

function firstRows(query: Query, count: number): Query {
  return query.derive({
    kind: 'limit',
    input: query.node,
    limit: literalNode(Math.min(count, MAX_LIMIT)),
  });
}

function rowOptions(method: string, options: RowOptions | undefined): RowOptions {
  return expectOptions(method, options, ['exact']);
}

async function* rowBatches(query: Query, options: RowOptions): AsyncGenerator<never[]> {
  const { fields, batches } = await query.run();
  const read = rowReader(fields, options);
  for await (const batch of batches) yield read(batch) as never[];
}

async function collectRows(query: Query, options: RowOptions): Promise<never[]> {
  const all: never[] = [];
  for await (const rows of rowBatches(query, options)) for (const row of rows) all.push(row);
  return all;
}

/** The methods of a `DataFrame` that compute something, or hand its rows on. */
export abstract class FrameActions<out R, out X> extends FrameWriting<R, X> {
  /** All the rows, as fresh plain objects. */
  async collect<const Options extends ExactOption<R> = NoOptions>(
    options?: Options,
  ): Promise<RowsWith<R, X, Options>[]> {
    return collectRows(this.query, rowOptions('collect', options));
  }

  /** The first `count` rows. */
  async take<const Options extends ExactOption<R> = NoOptions>(
    count: number,
    options?: Options,
  ): Promise<RowsWith<R, X, Options>[]> {
    return collectRows(
      firstRows(this.query, expectCount('count', count)),
      rowOptions('take', options),
    );
  }

  /** The first row, or `null` if there is none. */
  async first<const Options extends ExactOption<R> = NoOptions>(
    options?: Options,
  ): Promise<RowsWith<R, X, Options> | null> {
    const [row] = await collectRows(firstRows(this.query, 1), rowOptions('first', options));
    return row ?? null;
  }

  /** The rows one by one, for `for await`. The driver holds only a few partitions at a time. */
  async *toLocalIterator<const Options extends ExactOption<R> = NoOptions>(
    options?: Options,
  ): AsyncGenerator<RowsWith<R, X, Options>, void> {
    for await (const rows of rowBatches(this.query, rowOptions('toLocalIterator', options)))
      yield* rows;
  }

  async count(): Promise<number> {
    const { query } = this;
    const items = [callNode('count', nameNode('*'))];
    const { batches } = await query.derive({ kind: 'select', input: query.node, items }).collect();
    return Number(rowsOf(batches[0])[0][0]);
  }

  async isEmpty(): Promise<boolean> {
    return (await firstRows(this.query, 1).collect()).batches.length === 0;
  }

  /** Prints the first rows as a table. */
  show(options?: ShowOptions): Promise<void>;
  show(n: number, options?: Omit<ShowOptions, 'n'>): Promise<void>;
  show(n?: number, truncate?: boolean | number, vertical?: boolean): Promise<void>;
  async show(...args: unknown[]): Promise<void> {
    const last = typeof args.at(-1) === 'object' ? (args.pop() as ShowOptions) : undefined;
    const [n = SHOWN_ROWS, truncate = true, vertical = false] = args as [
      number?,
      (boolean | number)?,
      boolean?,
    ];
    const options = {
      n,
      truncate,
      vertical,
      ...expectOptions('show', last, ['n', 'truncate', 'vertical']),
    };
    const limit = expectCount('n', options.n);
    const width =
      typeof options.truncate === 'boolean'
        ? Number(options.truncate) * SHOWN_CHARACTERS
        : expectCount('truncate', options.truncate);

    const { fields, batches } = await firstRows(this.query, limit + 1).collect();
    const { environment } = this.query.session.queryContext();
    const appearance = { truncate: width, vertical: options.vertical };
    console.log(await showText(fields, batches.flatMap(rowsOf), limit, appearance, environment));
  }

  async schema(): Promise<StructType> {
    return schemaOfFields(await this.query.fields());
  }

  /** The names of the columns, repeated ones too. */
  async columns(): Promise<string[]> {
    return (await this.query.fields()).map(({ name }) => name);
  }

  /** The name and the type of each column. */
  async dtypes(): Promise<[name: string, type: string][]> {
    return (await this.query.fields()).map(({ name, type }) => [name, typeName(type)]);
  }

  /** Prints the schema as a tree, down to `level` levels. */
  async printSchema(level?: number): Promise<void> {
    console.log((await this.schema()).treeString(level));
  }

  /** Prints the plan. `true` adds the plan before optimizing, and `'codegen'` the generated code. */
  async explain(
    mode: boolean | 'simple' | 'extended' | 'formatted' | 'codegen' | 'cost' = false,
  ): Promise<void> {
    const name = typeof mode === 'boolean' ? EXPLAIN_MODES[Number(mode)] : mode;
    if (!EXPLAIN_MODES.includes(name)) {
      throw wrongArgument('VALUE_NOT_ALLOWED', 'mode', `one of ${EXPLAIN_MODES.join(', ')}`, mode);
    }
    console.log(await this.query.session.explain(await this.query.ready(), name));
  }
}
