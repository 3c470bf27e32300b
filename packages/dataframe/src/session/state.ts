import { userInfo } from 'node:os';
import { SparkError, type Settings } from '@firesteel/base';
import { STRING, type Batch, type Field } from '@firesteel/columnar';
import {
  cachedRelation,
  executePlan,
  streamPlan,
  type Execution,
  type QueryContext,
} from '@firesteel/execution';
import type { Environment } from '@firesteel/functions';
import {
  Analyzer,
  Catalog,
  evaluateConstant,
  fieldsOf,
  optimize,
  type AnalyzerHost,
  type BoundNode,
  type ExpressionNode,
  type FrameNode,
  type InsertTarget,
  type Plan,
  type Relation,
  type SourceNode,
} from '@firesteel/planner';
import { environmentOf, type SparkContext } from '@firesteel/rdd';
import { openSource, writeFiles } from '@firesteel/sources';
import { Warehouse, type CommandHost, type Destination } from '../commands';
import { parser } from '../parser';
import { Caches, type CachedRows, type CacheKey } from './caches';
import { explainQuery, type ExplainMode } from './explain';
import { CommandQueue } from './queue';
import { TIME_ZONE } from './settings';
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

let userName: string | undefined;

function currentUser(): string {
  try {
    return (userName ??= userInfo().username);
  } catch {
    // A container may run under an id that has no name.
    return (userName = process.env.USER ?? 'unknown');
  }
}

/** The inside of a session: what it knows, and how it takes a query from names to rows. */
export class SessionState implements CommandHost {
  catalog = Catalog.empty();
  readonly warehouse: Warehouse;
  readonly queue = new CommandQueue();
  /** Settles when the stored tables are in the catalog. */
  readonly started: Promise<void>;
  private readonly caches = new Caches((key) => this.computeCache(key));
  private readonly host: AnalyzerHost = {
    load: (node) => this.load(node),
    cached: (node) => this.caches.request(node),
    parseType: (text) => parser().parseTypeOrSchema(text),
    environment: () => this.environment(),
    settings: () => this.settings,
  };
  private analyzer = new Analyzer(this.host);

  constructor(
    readonly context: SparkContext,
    private currentSettings: Settings,
  ) {
    this.warehouse = new Warehouse(currentSettings, parser);
    this.started = this.queue.add(async () => {
      this.catalog = await this.warehouse.load(this.catalog);
    });
    // Every query awaits this, and reports its failure.
    this.started.catch(() => {});
  }

  get settings(): Settings {
    return this.currentSettings;
  }

  set settings(settings: Settings) {
    this.currentSettings = settings;
    this.forgetAnalyses();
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
    return { fields: fieldsOf(plan), batches: streamPlan(optimize(plan, query), query) };
  }

  /** The columns of a query, and its rows as an RDD. */
  async execute(frame: FrameNode, target?: InsertTarget): Promise<Execution & Columns> {
    return this.executePlan(await this.prepare(frame, target));
  }

  async write(frame: FrameNode, destination: Destination, target?: InsertTarget): Promise<void> {
    const { fields, rdd, release } = await this.execute(frame, target);
    try {
      await writeFiles(rdd, { ...destination, fields }, this.queryContext());
    } finally {
      release();
      this.forgetAnalyses();
    }
  }

  async explain(frame: FrameNode, mode: ExplainMode): Promise<string> {
    return explainQuery(await this.analyze(frame), this.queryContext(), mode);
  }

  async cache(key: CacheKey, lazy: boolean): Promise<void> {
    this.caches.add(key);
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
      user: currentUser(),
      partition: 0,
    };
  }

  private load(node: SourceNode | BoundNode): Promise<Relation> {
    if (node.kind === 'bound') return (node.relation as BoundRelation).load();
    return openSource(node, this.queryContext());
  }

  /** An analyzer remembers frames and sources, so it goes whenever one of them may have changed. */
  private forgetAnalyses(): void {
    this.analyzer = new Analyzer(this.host);
  }

  private async analyze(frame: FrameNode, target?: InsertTarget): Promise<Plan> {
    const attempt = (): Promise<Plan> =>
      target ? this.analyzer.analyzeInsert(frame, target) : this.analyzer.analyze(frame);
    try {
      const plan = await attempt();
      if (!(await readsChangedFiles(plan))) return plan;
      this.forgetAnalyses();
      return await attempt();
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
    return { fields: fieldsOf(plan), ...(await executePlan(optimize(plan, query), query)) };
  }

  private frameFor(key: CacheKey): FrameNode {
    return key.kind === 'frame' ? key : { kind: 'frame', query: key, catalog: this.catalog };
  }

  private async computeCache(key: CacheKey): Promise<CachedRows> {
    this.forgetAnalyses();
    const { fields, rdd, release } = await this.executePlan(await this.analyze(this.frameFor(key)));
    try {
      const relation = await cachedRelation('cache', fields, rdd);
      return {
        relation,
        release() {
          relation.release();
          release();
        },
      };
    } catch (error) {
      release();
      throw error;
    }
  }
}
