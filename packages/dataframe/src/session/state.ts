import { SparkError, type Settings } from '@firesteel/base';
import { STRING, type Batch, type Field } from '@firesteel/columnar';
import { executePlan, streamPlan, type Execution, type QueryContext } from '@firesteel/execution';
import { processUser } from '@firesteel/filesystem';
import type { Environment } from '@firesteel/functions';
import {
  Analyzer,
  Catalog,
  evaluateConstant,
  fieldsOf,
  optimize,
  relationsOf,
  schemaOf,
  type AnalyzerHost,
  type BoundNode,
  type ExpressionNode,
  type FrameNode,
  type InsertTarget,
  type Plan,
  type Relation,
  type SourceNode,
} from '@firesteel/planner';
import {
  environmentOf,
  joinSharedWork,
  runAction,
  useSessionStoreSettings,
  type SparkContext,
  type StorageLevel,
} from '@firesteel/rdd';
import { openSource, writeFiles } from '@firesteel/sources';
import type { CommandHost, Destination, Warehouse } from '../commands';
import { parser } from '../parser';
import { SourceRegistry } from '../sources/registry';
import { keepRows } from './batches';
import { DEFAULT_LEVEL, type CachedRows, type CacheKey, type Caches } from './caches';
import { explainQuery, type ExplainMode } from './explain';
import type { CommandQueue } from './queue';
import { TIME_ZONE } from './settings';
import type { SharedState } from './shared';
import { readsChangedFiles } from './staleness';

/** What a `BoundNode` of this session holds. */
export interface BoundRelation {
  load(): Promise<Relation>;
}

interface Columns {
  readonly fields: readonly Field[];
}

export interface Result extends Columns {
  readonly batches: AsyncIterable<Batch>;
}

/** The types in a plan may claim that a part is never null when it can be, so those are traced. */
function resultFields(plan: Plan): Field[] {
  const fields = fieldsOf(plan);
  if (!fields.some(({ type }) => ['array', 'map', 'struct'].includes(type.kind))) return fields;
  return schemaOf(plan).map(({ type }, i) => ({ ...fields[i], type }));
}

/** The inside of a session: what it knows, and how it takes a query from names to rows. */
export class SessionState implements CommandHost {
  readonly warehouse: Warehouse;
  readonly queue: CommandQueue;
  private readonly caches: Caches;
  readonly sources = new SourceRegistry();
  private readonly host: AnalyzerHost = {
    load: (node) => this.load(node),
    cached: (node) => this.caches.request(node),
    parseType: (text) => parser().parseTypeOrSchema(text),
    environment: () => this.environment(),
    settings: () => this.settings,
  };
  private currentSettings: Settings;
  private ownCatalog = Catalog.empty();
  private lastAnalyzer?: { readonly analyzer: Analyzer; readonly changes: number };

  constructor(
    readonly context: SparkContext,
    readonly shared: SharedState,
  ) {
    this.warehouse = shared.warehouse;
    this.queue = shared.queue;
    this.caches = shared.caches;
    this.currentSettings = shared.settings;
    useSessionStoreSettings(context, shared.settings);
  }

  get catalog(): Catalog {
    return (this.ownCatalog = this.ownCatalog.withDatabasesOf(this.shared.catalog));
  }

  set catalog(catalog: Catalog) {
    this.ownCatalog = this.shared.catalog = catalog;
  }

  get settings(): Settings {
    return this.currentSettings;
  }

  set settings(settings: Settings) {
    this.currentSettings = settings;
    useSessionStoreSettings(this.context, settings);
    this.forgetAnalyses();
  }

  /** Runs a step in its turn among the commands, as an action that its job group can cancel. */
  enqueue<T>(name: string, step: () => T | Promise<T>): Promise<T> {
    return runAction(this.context, name, undefined, () => this.queue.add(step));
  }

  checkRunning(): void {
    if (!environmentOf(this.context).isStopped) return;
    const reason = 'This session has been stopped. Make another with SparkSession.builder.';
    throw new SparkError('NO_ACTIVE_SESSION', reason);
  }

  /** What one run of a query depends on. */
  queryContext(): QueryContext {
    return { context: this.context, settings: this.settings, environment: this.environment() };
  }

  async fieldsOf(frame: FrameNode): Promise<readonly Field[]> {
    return fieldsOf(await this.analyze(frame));
  }

  evaluateText(expression: ExpressionNode): string | null {
    const cast: ExpressionNode = { kind: 'cast', operand: expression, type: STRING };
    return evaluateConstant(cast, this.host).value as string | null;
  }

  /** The columns of a query, and its rows as they reach the driver. */
  async stream(frame: FrameNode): Promise<Result> {
    const plan = await this.prepare(frame);
    const query = this.queryContext();
    return { fields: resultFields(plan), batches: streamPlan(optimize(plan, query), query) };
  }

  /** The columns of a query, and its rows as an RDD. */
  async execute(frame: FrameNode, target?: InsertTarget): Promise<Execution & Columns> {
    return this.executePlan(await this.prepare(frame, target));
  }

  /**
   * As `execute`, for a query that another reads through an RDD. It fills only the caches that it
   * reads itself, since the other may be filling one, and waiting for this.
   */
  async executeInside(frame: FrameNode): Promise<Execution & Columns> {
    const read = new Set<CacheKey>();
    const cached: AnalyzerHost['cached'] = (node) => {
      read.add(node);
      return this.caches.request(node);
    };
    const analyze = (): Promise<Plan> => new Analyzer({ ...this.host, cached }).analyze(frame);
    const plan = await analyze();
    return this.executePlan((await this.caches.fillWanted(read)) ? await analyze() : plan);
  }

  async write(frame: FrameNode, destination: Destination, target?: InsertTarget): Promise<void> {
    const { fields, rdd, release } = await this.execute(frame, target);
    try {
      const request = { ...destination, fields, isInsert: target !== undefined };
      if (this.sources.has(request.format))
        await this.sources.write(rdd, request, this.queryContext());
      else await writeFiles(rdd, request, this.queryContext());
    } finally {
      release();
      await this.caches.emptyStale();
      this.forgetAnalyses();
    }
  }

  async explain(frame: FrameNode, mode: ExplainMode): Promise<string> {
    const plan = await (mode === 'analyze' ? this.prepare(frame) : this.analyze(frame));
    return explainQuery(plan, this.queryContext(), mode);
  }

  async cache(key: CacheKey, lazy: boolean, level = DEFAULT_LEVEL): Promise<void> {
    this.caches.add(key, level, () => this.computeCache(key, level));
    this.forgetAnalyses();
    if (!lazy) await this.prepare(this.frameFor(key));
  }

  async uncache(key?: CacheKey): Promise<void> {
    this.caches.remove(key);
    this.forgetAnalyses();
  }

  async refresh(): Promise<void> {
    this.caches.empty();
    this.forgetAnalyses();
  }

  private environment(): Environment {
    return {
      timeZone: this.settings.get(TIME_ZONE),
      now: Date.now() * 1000,
      database: this.catalog.currentDatabase,
      user: processUser(),
      partition: 0,
    };
  }

  private load(node: SourceNode | BoundNode): Promise<Relation> {
    if (node.kind === 'bound') return (node.relation as BoundRelation).load();
    if (this.sources.has(node.format)) return this.sources.open(node, this.queryContext());
    return openSource(node, this.queryContext());
  }

  /** An analyzer remembers frames and sources, so it goes whenever one of them may have changed. */
  private forgetAnalyses(): void {
    this.shared.changes++;
  }

  private get analyzer(): Analyzer {
    const { changes } = this.shared;
    if (this.lastAnalyzer?.changes !== changes) {
      this.lastAnalyzer = { analyzer: new Analyzer(this.host), changes };
    }
    return this.lastAnalyzer.analyzer;
  }

  /** The plan of a query, before it is optimized. */
  async analyze(frame: FrameNode, target?: InsertTarget): Promise<Plan> {
    const attempt = (): Promise<Plan> =>
      target ? this.analyzer.analyzeInsert(frame, target) : this.analyzer.analyze(frame);
    try {
      const plan = await joinSharedWork(attempt);
      if (!(await readsChangedFiles(plan))) return plan;
      this.forgetAnalyses();
      return await joinSharedWork(attempt);
    } catch (error) {
      // The cause may be gone by the next try, as when a file was missing.
      this.forgetAnalyses();
      throw error;
    }
  }

  /** Analyzes a query that is about to run, and first fills the caches that it reads. */
  private async prepare(frame: FrameNode, target?: InsertTarget): Promise<Plan> {
    const plan = await this.analyze(frame, target);
    const hasFilled = await this.caches.fillWanted().catch((error: unknown) => {
      this.forgetAnalyses();
      throw error;
    });
    if (!hasFilled) return plan;
    this.forgetAnalyses();
    return this.analyze(frame, target);
  }

  private async executePlan(plan: Plan): Promise<Execution & Columns> {
    const query = this.queryContext();
    return { fields: resultFields(plan), ...(await executePlan(optimize(plan, query), query)) };
  }

  private frameFor(key: CacheKey): FrameNode {
    return key.kind === 'frame' ? key : { kind: 'frame', query: key, catalog: this.catalog };
  }

  private async computeCache(key: CacheKey, level: StorageLevel): Promise<CachedRows> {
    this.forgetAnalyses();
    const plan = await this.analyze(this.frameFor(key));
    const execution = await this.executePlan(plan);
    try {
      const { relation, release } = await keepRows(execution.rdd, execution.fields, level);
      return {
        relation,
        inputs: relationsOf(plan),
        isStale: () => readsChangedFiles(plan),
        release() {
          release();
          execution.release();
        },
      };
    } catch (error) {
      execution.release();
      throw error;
    }
  }
}
