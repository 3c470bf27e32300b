import { rowsOf, typeName } from '@firesteel/columnar';
import { outputOf, relationsOf, schemaOf, type Plan } from '@firesteel/planner';
import type { ActionOptions } from '@firesteel/rdd';
import { expectCount, namedArguments, wrongArgument } from '../arguments';
import { schemaOfFields, type StructType } from '../schema/types';
import { EXPLAIN_MODES } from '../session/explain';
import type { Query } from '../session/query';
import { actionOptions, firstRows, FrameActions } from './actions';
import { showRows } from './show';

/** The arguments of `show`, by name. */
export interface ShowOptions extends ActionOptions {
  /** The most rows to print: 20 unless given. */
  readonly n?: number;
  /** The most characters in a cell. `true` means 20. */
  readonly truncate?: boolean | number;
  /** A line for each value, not for each row. */
  readonly vertical?: boolean;
}

type ExplainMode = 'simple' | 'extended' | 'formatted' | 'codegen' | 'cost' | 'analyze';

interface ExplainOptions extends ActionOptions {
  readonly extended?: boolean;
  readonly mode?: ExplainMode;
}

const SHOWN_ROWS = 20;
const SHOWN_CHARACTERS = 20;

function planOf(query: Query, method: string, options: ActionOptions | undefined): Promise<Plan> {
  return query.action(method, actionOptions(method, options), async () => {
    return query.session.analyze(await query.ready());
  });
}

/** The methods of a `DataFrame` that print it, or tell its columns, its files and its plan. */
export abstract class FrameInspection<out R, out X> extends FrameActions<R, X> {
  /** Prints the first rows as a table, which in a tslab notebook is HTML. */
  show(options?: ShowOptions): Promise<void>;
  show(n: number, options?: Omit<ShowOptions, 'n'>): Promise<void>;
  show(
    n?: number,
    truncate?: boolean | number,
    vertical?: boolean,
    options?: ActionOptions,
  ): Promise<void>;
  async show(...args: unknown[]): Promise<void> {
    const given = namedArguments('show', args, ['n', 'truncate', 'vertical', 'signal']);
    const { n = SHOWN_ROWS, truncate = true, vertical = false, signal } = given as ShowOptions;
    const limit = expectCount('n', n);
    const width =
      typeof truncate === 'boolean'
        ? Number(truncate) * SHOWN_CHARACTERS
        : expectCount('truncate', truncate);

    const first = firstRows(this.query, limit + 1);
    const { fields, batches } = await first.action('show', { signal }, () => first.collect());
    const { environment } = first.session.queryContext();
    const appearance = { truncate: width, vertical };
    await showRows(fields, batches.flatMap(rowsOf), limit, appearance, environment);
  }

  /** The columns, with their types and whether they can be null. */
  async schema(options?: ActionOptions): Promise<StructType> {
    return schemaOfFields(schemaOf(await planOf(this.query, 'schema', options)));
  }

  /** The names of the columns, repeated ones too. */
  async columns(options?: ActionOptions): Promise<string[]> {
    return outputOf(await planOf(this.query, 'columns', options)).map(({ name }) => name);
  }

  /** The name and the type of each column. */
  async dtypes(options?: ActionOptions): Promise<[name: string, type: string][]> {
    const columns = outputOf(await planOf(this.query, 'dtypes', options));
    return columns.map(({ name, type }) => [name, typeName(type)]);
  }

  /** Prints the schema as a tree, down to `level` levels. */
  printSchema(level?: number, options?: ActionOptions): Promise<void>;
  printSchema(options: ActionOptions & { readonly level?: number }): Promise<void>;
  async printSchema(...args: unknown[]): Promise<void> {
    const { level, ...options } = namedArguments('printSchema', args, ['level', 'signal']);
    console.log(
      (await this.schema(options as ActionOptions)).treeString(level as number | undefined),
    );
  }

  /** The URLs of the files that the DataFrame reads. */
  async inputFiles(options?: ActionOptions): Promise<string[]> {
    const relations = relationsOf(await planOf(this.query, 'inputFiles', options));
    return [...new Set(relations.flatMap((relation) => relation.inputFiles?.() ?? []))];
  }

  /**
   * Prints the plan. `true` adds the plan before optimizing, and `'codegen'` the generated code.
   * `'analyze'` runs the query, and prints the rows and the time of each operator.
   */
  explain(mode?: boolean | ExplainMode, options?: ActionOptions): Promise<void>;
  explain(options: ExplainOptions): Promise<void>;
  async explain(...args: unknown[]): Promise<void> {
    const { query } = this;
    const given = namedArguments('explain', args, ['mode', 'extended', 'signal']) as ExplainOptions;
    const mode = given.mode ?? given.extended ?? false;
    const name = typeof mode === 'boolean' ? EXPLAIN_MODES[Number(mode)] : mode;
    if (!EXPLAIN_MODES.includes(name)) {
      throw wrongArgument('VALUE_NOT_ALLOWED', 'mode', `one of ${EXPLAIN_MODES.join(', ')}`, mode);
    }
    console.log(
      await query.action('explain', given, async () =>
        query.session.explain(await query.ready(), name),
      ),
    );
  }
}
