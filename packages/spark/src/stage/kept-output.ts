import type { Message } from '../connect/messages';
import { execute } from '../connect/operation';
import { relationOf, type Query, type References } from '../connect/relations';
import type { Session } from '../connect/session';

export interface Keeping {
  /** A cache must be freed when the user says so. A shuffle can wait for Spark's cleaner. */
  readonly isCache: boolean;
  readonly inMemory: boolean;
  /** What the stage reads. */
  readonly inputs: readonly KeptOutput[];
}

/** A cached view's plan holds those of all the views that it reads, and Spark walks them all. */
const MOST_NESTED_VIEWS = 6;
const DROP_TIMEOUT_MS = 30_000;

/**
 * The rows of one stage, which executors keep as they are computed. Spark still has their lineage,
 * so it runs a task again if its rows are lost, even after the rows that it read were released.
 *
 * A lazy local checkpoint hides that lineage from the planner, so the thousandth stage is planned as
 * fast as the first, but only Spark's cleaner can drop it. A cached view is dropped at once.
 */
export class KeptOutput {
  private holders = 1;

  private constructor(
    /** A view's name, or a checkpoint's relation. */
    private readonly source: string | Message,
    private readonly nestedViews: number,
    private readonly drop: () => void,
  ) {}

  nameIn(references: References): string {
    return typeof this.source === 'string' ? this.source : references.nameOf(this.source);
  }

  hold(): void {
    this.holders++;
  }

  release(): void {
    if (--this.holders === 0) this.drop();
  }

  /** Nothing is computed until a query reads the result, which starts with one holder. */
  static async of(
    store: OutputStore,
    query: Query,
    { isCache, inMemory, inputs }: Keeping,
  ): Promise<KeptOutput> {
    const storageLevel = { useDisk: true, useMemory: inMemory, replication: 1 };
    const nestedViews = inputs.reduce((count, input) => count + input.nestedViews, 1);
    if (isCache && nestedViews <= MOST_NESTED_VIEWS) {
      const name = await store.cacheView(query, storageLevel);
      return new KeptOutput(name, nestedViews, () => store.dropView(name));
    }
    const relation = await store.checkpoint(query, storageLevel);
    const drop = (): void => store.dropCheckpoint(relation);
    return new KeptOutput({ cachedRemoteRelation: relation }, 0, drop);
  }
}

/** The server's side of kept outputs. */
export class OutputStore {
  private count = 0;
  private readonly views = new Set<string>();
  private readonly dropping = new Set<Promise<unknown>>();
  private isClosed = false;

  constructor(private readonly session: Session) {}

  async cacheView(query: Query, storageLevel: Message): Promise<string> {
    const name = `firesteel_cache_${this.count++}`;
    const createDataframeView = { input: relationOf(query), name };
    await execute(this.session, { command: { createDataframeView } });
    this.views.add(name);
    const relation = relationOf({ text: `TABLE ${name}` });
    await this.session.call('AnalyzePlan', { persist: { relation, storageLevel } });
    return name;
  }

  async checkpoint(query: Query, storageLevel: Message): Promise<Message> {
    const checkpointCommand = { relation: relationOf(query), local: true, storageLevel };
    let relationId: string | undefined;
    await execute(this.session, { command: { checkpointCommand } }, (response) => {
      relationId ??= response.checkpointCommandResult?.relation.relationId;
    });
    return { relationId };
  }

  dropView(viewName: string): void {
    if (this.views.delete(viewName))
      this.drop({ root: { catalog: { dropTempView: { viewName } } } });
  }

  dropCheckpoint(relation: Message): void {
    this.drop({ command: { removeCachedRemoteRelationCommand: { relation } } });
  }

  /** Spark's cache is the server's and not the session's, so views must go before the session does. */
  async close(): Promise<void> {
    for (const view of this.views) this.dropView(view);
    this.isClosed = true;
    await Promise.all(this.dropping);
  }

  private drop(plan: Message): void {
    if (this.isClosed) return;
    // Tidying up must neither fail a program nor keep it waiting for a server that is gone.
    const dropped = execute(this.session, plan, undefined, AbortSignal.timeout(DROP_TIMEOUT_MS))
      .catch(() => {})
      .finally(() => this.dropping.delete(dropped));
    this.dropping.add(dropped);
  }
}
