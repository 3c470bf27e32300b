import { SparkError } from '@firesteel/base';
import type { Batch } from '@firesteel/columnar';
import type { CreateViewNode, FrameNode, QueryNode } from '@firesteel/planner';
import { StorageLevel, type RDD } from '@firesteel/rdd';
import { expectBoolean, expectString, namedArguments } from '../arguments';
import { splitName } from '../column/nodes';
import { cacheKeyOf } from '../commands';
import { keptRelation } from '../session/batches';
import { expectLevel, type CacheKey } from '../session/caches';
import { nodeOfRelation, Query } from '../session/query';
import { awaitable, frameLike } from './core';
import type { DataFrame } from './dataframe';
import { FrameStatistics } from './statistics';

/** An eager checkpoint is a command: it starts at once, and can be awaited. */
type Checkpointed<F, Eager> = Eager extends false | { readonly eager: false } ? F : F & Promise<F>;
type Eagerness = boolean | { readonly eager?: boolean };

/** The levels that DataFrames will have once the commands before their `persist` or `unpersist` are done. */
const promisedLevels = new WeakMap<FrameNode, { readonly level: StorageLevel }>();

/** `spark.table(name).cache()` caches the table for all its readers. */
function keyOf(node: FrameNode): CacheKey {
  const entry = node.query.kind === 'table' ? node.catalog.find(node.query.name)?.entry : undefined;
  const isWhole = entry && !(entry.kind === 'view' && entry.columns);
  return (isWhole && cacheKeyOf(entry)) || node;
}

function changeLevel({ session, node }: Query, level: StorageLevel): void {
  const promised = { level };
  promisedLevels.set(node, promised);
  void session.queue.add(() => {
    if (promisedLevels.get(node) === promised) promisedLevels.delete(node);
    const isKept = level.useMemory || level.useDisk;
    return isKept ? session.cache(keyOf(node), true, level) : session.uncache(keyOf(node));
  });
}

/** `mark` says where the rows are to be saved. */
async function savedRows(
  { session, node }: Query,
  mark: (rdd: RDD<Batch>) => void,
): Promise<QueryNode> {
  const { fields, rdd, release } = await session.executeInside(node);
  try {
    mark(rdd);
    return nodeOfRelation(await keptRelation('checkpoint', fields, rdd));
  } finally {
    release();
  }
}

/** The methods of a `DataFrame` that keep its rows, or give it a name. */
export abstract class FrameKeeping<out R, out X> extends FrameStatistics<R, X> {
  /** Keeps the rows from the first action on, for this DataFrame and those made from it. */
  cache(): this {
    return this.persist();
  }

  /** As `cache`, at a level such as `StorageLevel.DISK_ONLY`. A DataFrame that is cached keeps its level. */
  persist(storageLevel?: StorageLevel): this {
    const level = expectLevel(storageLevel);
    changeLevel(this.query, this.is_cached ? this.storageLevel : level);
    return this;
  }

  /** Frees the cached rows. That never has to be waited for, so `blocking` makes no difference. */
  unpersist(_blocking?: boolean | { readonly blocking?: boolean }): this {
    changeLevel(this.query, StorageLevel.NONE);
    return this;
  }

  /** The level at which the rows are kept, or `StorageLevel.NONE`. */
  get storageLevel(): StorageLevel {
    const { session, node } = this.query;
    return (
      promisedLevels.get(node)?.level ??
      session.shared.caches.levelOf(keyOf(node)) ??
      StorageLevel.NONE
    );
  }

  /** Whether the rows are kept, or will be from the first action on. */
  get is_cached(): boolean {
    return this.storageLevel.useMemory || this.storageLevel.useDisk;
  }

  /**
   * Saves the rows in the folder of `sc.setCheckpointDir`, and gives a DataFrame that reads them from
   * there. Unless `eager` is false, that starts at once, and the result can be awaited.
   */
  checkpoint<const Eager extends Eagerness = true>(
    eager?: Eager,
  ): Checkpointed<DataFrame<R, X>, Eager> {
    return this.saved('checkpoint', eager, (rdd) => rdd.checkpoint());
  }

  /** As `checkpoint`, but the rows stay with the workers, at `storageLevel` if there is one. */
  localCheckpoint<const Eager extends Eagerness = true>(
    eager?: Eager,
    storageLevel?: StorageLevel,
  ): Checkpointed<DataFrame<R, X>, Eager> {
    const level = storageLevel && expectLevel(storageLevel);
    return this.saved('localCheckpoint', eager, (rdd) =>
      (level ? rdd.persist(level) : rdd).localCheckpoint(),
    );
  }

  /** Lets later SQL in this session read the DataFrame by a name. The promise rejects if the name is taken. */
  createTempView(name: string): Promise<void> {
    return this.createView(name, 'temporary', 'fail');
  }

  /** Lets later SQL in this session read the DataFrame by a name. */
  createOrReplaceTempView(name: string): void {
    void this.createView(name, 'temporary', 'replace');
  }

  /** Lets the sessions of `newSession` read it too, as `global_temp.name`. The promise rejects if the name is taken. */
  createGlobalTempView(name: string): Promise<void> {
    return this.createView(name, 'global', 'fail');
  }

  /** Lets the sessions of `newSession` read it too, as `global_temp.name`. */
  createOrReplaceGlobalTempView(name: string): void {
    void this.createView(name, 'global', 'replace');
  }

  /** @internal */
  private saved(method: string, eagerness: unknown, mark: (rdd: RDD<Batch>) => void): never {
    const { query } = this;
    const { eager = true } = namedArguments(method, [eagerness], ['eager']);
    const save = (): Promise<QueryNode> => savedRows(query, mark);
    if (!expectBoolean('eager', eager)) return frameLike(this, query.deriveLater(save));
    const [result, done] = Query.ofWork(query.session, method, save, [query]);
    return awaitable(() => frameLike(this, result), done);
  }

  /** @internal */
  private createView(
    name: string,
    scope: CreateViewNode['scope'],
    ifExists: CreateViewNode['ifExists'],
  ): Promise<void> {
    const { session, node } = this.query;
    const parts = splitName(expectString('name', name));
    if (parts.length > 1) {
      const reason = `A temporary view is in no database, so '${name}' needs backticks around it.`;
      throw new SparkError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', reason);
    }
    return Query.ofCommand(session, {
      kind: 'createView',
      name: parts,
      scope,
      ifExists,
      query: node,
    })[1];
  }
}
