import { SparkError, type Settings } from '@firesteel/base';
import type { QueryNode } from '@firesteel/planner';
import {
  environmentOf,
  refuseInTasks,
  SparkConf,
  SparkContext,
  type RDD,
  type Value,
} from '@firesteel/rdd';
import type { RecordBatch, Table } from 'apache-arrow';
import { expectString, wrongArgument } from '../arguments';
import { queryOfData } from '../bridges/create';
import { callNode, literalNode, splitName } from '../column/nodes';
import { isFixed } from '../commands';
import { awaitable, DRIVER_ONLY } from '../frame/core';
import { DataFrame, type Frame } from '../frame/dataframe';
import { fieldsOfSchema, schemaOfFields, type StructType } from '../schema/types';
import { DataSourceRegistration } from '../sources/registration';
import type { RowOfData, SchemaArgument } from '../typing/data';
import type { Flat, Row } from '../typing/rows';
import type { RowOfSchema } from '../typing/schema';
import { UDFRegistration, UDTFRegistration } from '../udf/registration';
import { SparkSessionBuilder } from './builder';
import { Catalog } from './catalog';
import { RuntimeConfig } from './conf';
import { Query } from './query';
import { DataFrameReader } from './reader';
import { SharedState } from './shared';
import { parseTemplate, parseText, type ParsedStatement } from './sql';
import { SessionState } from './state';

/** The first session of each context, which `rdd.toDF` uses. */
const sessions = new WeakMap<SparkContext, SparkSession>();

let latestContext: SparkContext | undefined;

/** The context's own settings, such as its master, stay as they are. */
function firstSettings(context: SparkContext, given: Settings | undefined): Settings {
  return (given?.entries() ?? [])
    .filter(([key]) => key.startsWith('spark.sql.') || !isFixed(key))
    .reduce((all, [key, value]) => all.with(key, value), environmentOf(context).settings);
}

/** The way in to DataFrames and SQL. */
export class SparkSession {
  /** The way in to RDDs. */
  readonly sparkContext: SparkContext;
  /** Reads and changes this session's settings. */
  readonly conf: RuntimeConfig;
  /** The databases, tables, views and functions that queries can name. */
  readonly catalog: Catalog;
  /** Gives your own functions names in SQL. */
  readonly udf: UDFRegistration;
  /** Gives your own table functions names in SQL. */
  readonly udtf: UDTFRegistration;
  /** @internal */
  private readonly state: SessionState;

  /** A session on a context that exists already. `SparkSession.builder` makes both. */
  constructor(sparkContext: SparkContext);
  /** @internal */
  constructor(sparkContext: SparkContext, basis: Settings | SharedState);
  constructor(sparkContext: SparkContext, basis?: Settings | SharedState) {
    const shared =
      basis instanceof SharedState ? basis : new SharedState(firstSettings(sparkContext, basis));
    this.sparkContext = sparkContext;
    this.state = new SessionState(sparkContext, shared);
    this.catalog = new Catalog(this.state);
    this.udf = new UDFRegistration(this.state);
    this.udtf = new UDTFRegistration(this.state, (node) => this.frameOf(node));
    this.conf = new RuntimeConfig(this.state);
    if (!sessions.has(sparkContext)) sessions.set(sparkContext, this);
    latestContext = sparkContext;
    refuseInTasks(this, { what: 'a SparkSession', ...DRIVER_ONLY });
  }

  /** A new builder, whose `getOrCreate` gives the session. */
  static get builder(): SparkSessionBuilder {
    return new SparkSessionBuilder((settings) => {
      const context = SparkContext.getOrCreate(new SparkConf().setAll(settings.entries()));
      const running = sessions.get(context);
      if (!running) return new SparkSession(context, settings);
      for (const [key, value] of settings.entries()) running.adopt(key, value);
      return running;
    });
  }

  /** The session that was started last, unless it has been stopped. */
  static getActiveSession(): SparkSession | null {
    if (!latestContext || environmentOf(latestContext).isStopped) return null;
    return sessions.get(latestContext)!;
  }

  /** As `getActiveSession`, but it is an error if there is none. */
  static active(): SparkSession {
    const session = SparkSession.getActiveSession();
    if (session) return session;
    const reason = 'No session is running. Start one with SparkSession.builder.getOrCreate().';
    throw new SparkError('NO_ACTIVE_OR_DEFAULT_SESSION', reason);
  }

  /** Firesteel's version. */
  get version(): string {
    return this.sparkContext.version;
  }

  /** Where to register a data source of your own. */
  get dataSource(): DataSourceRegistration {
    return new DataSourceRegistration(this.state.sources);
  }

  /** A new reader of files and databases. */
  get read(): DataFrameReader {
    return new DataFrameReader((node) => this.frameOf(node));
  }

  /**
   * Runs SQL. `args` fill its `:name`s, or as an array its `?`s. As a template tag, it binds each
   * `${value}` as a parameter and each `${dataFrame}` as a table. `R` is taken on trust.
   *
   * A query is lazy. A command (`CREATE`, `INSERT`, `SET`, ...) starts at once, and can be awaited.
   */
  sql<R extends object = Row>(
    query: string,
    args?: readonly unknown[] | Readonly<Record<string, unknown>>,
  ): DataFrame<Flat<R>>;
  sql<R extends object = Row>(
    strings: TemplateStringsArray,
    ...values: unknown[]
  ): DataFrame<Flat<R>>;
  sql(query: string | TemplateStringsArray, ...values: unknown[]): unknown {
    const isTemplate = Array.isArray(query) && 'raw' in query;
    return this.start(
      isTemplate
        ? parseTemplate(this.state, query, values)
        : parseText(this.state, query, values[0]),
    );
  }

  /** A view or a table, as it is defined now. `R` is taken on trust. */
  table<R extends object = Row>(name: string): DataFrame<Flat<R>> {
    return this.frameOf({ kind: 'table', name: splitName(expectString('name', name)) });
  }

  /** The column `id`, counting from `start` up to `end`. With one argument, from 0 up to that. */
  range(
    start: number | bigint,
    end?: number | bigint,
    step: number | bigint = 1,
    numPartitions?: number,
  ): Frame<{ id: bigint }> {
    const bounds = end === undefined ? [0, start] : [start, end];
    const args = [...bounds, step, ...(numPartitions === undefined ? [] : [numPartitions])];
    if (!args.every((each) => typeof each === 'bigint' || Number.isSafeInteger(each))) {
      throw wrongArgument('NOT_INT', '[start, end, step]', 'whole numbers', args);
    }
    return this.frameOf({
      kind: 'tableFunction',
      call: callNode('range', ...args.map(literalNode)),
    });
  }

  /**
   * A DataFrame of objects, tuples or single values, or of an Arrow table. `schema` is a DDL string,
   * or only the columns' names. Without types, they are inferred from every value.
   */
  createDataFrame<const Schema extends SchemaArgument = null>(
    data: Table | RecordBatch,
    schema?: Schema,
  ): Frame<RowOfData<unknown, Schema>>;
  createDataFrame<T extends Value, const Schema extends SchemaArgument = null>(
    data: RDD<T> | Iterable<T>,
    schema?: Schema,
  ): Frame<RowOfData<T, Schema>>;
  createDataFrame(data: unknown, schema?: unknown): unknown {
    this.state.checkRunning();
    return this.wrap(queryOfData(this.state, data, schema));
  }

  /** A DataFrame with these columns and no rows. */
  emptyDataFrame<const Schema extends string | StructType<unknown>>(
    schema: Schema,
  ): Frame<RowOfSchema<Schema>> {
    return this.createDataFrame([], schemaOfFields(fieldsOfSchema('schema', schema))) as never;
  }

  /**
   * A session with settings, temporary views and functions of its own. It shares this one's workers,
   * tables, global temporary views and caches.
   */
  newSession(): SparkSession {
    this.state.checkRunning();
    return new SparkSession(this.sparkContext, this.state.shared);
  }

  /** Waits for the commands that have been started, and then stops the workers. */
  async stop(): Promise<void> {
    await this.state.queue.drained();
    await this.sparkContext.stop();
  }

  /** For `await using`: the same as `stop`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  /** @internal */
  private adopt(key: string, value: string): void {
    if (!isFixed(key)) return this.conf.set(key, value);
    if (this.state.settings.text(key) === value) return;
    environmentOf(this.sparkContext).logger.warn(
      `A session is running already, so \`${key}\` stays as it is.`,
    );
  }

  /** @internal */
  private start({ statement, inputs }: ParsedStatement): DataFrame {
    this.state.checkRunning();
    if (statement.kind === 'query') return this.wrap(Query.of(this.state, statement.query, inputs));
    const [query, done] = Query.ofCommand(this.state, statement, inputs);
    return awaitable(() => this.wrap(query), done);
  }

  /** @internal */
  private frameOf(node: QueryNode): never {
    return this.wrap(Query.of(this.state, node)) as never;
  }

  /** @internal */
  private wrap(query: Query): DataFrame {
    return new DataFrame(this, query);
  }
}

/** `rdd.toDF(schema)`. */
export function rddToFrame(rdd: RDD<unknown>, schema?: SchemaArgument): unknown {
  const session = sessions.get(rdd.context) ?? new SparkSession(rdd.context);
  return session.createDataFrame(rdd as RDD<Value>, schema);
}

declare global {
  interface FiresteelRDDMethods<T> {
    /** The same as `spark.createDataFrame(rdd, schema)`. */
    toDF<Own extends T, const Schema extends SchemaArgument = null>(
      this: RDD<Own>,
      schema?: Schema,
    ): Frame<RowOfData<Own, Schema>>;
  }
}
