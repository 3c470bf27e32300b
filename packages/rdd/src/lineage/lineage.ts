import { SparkError } from '@firesteel/base';
import type { BlockSet, Medium } from '../backend/backend';
import type { Driver } from '../driver';
import type { Partitioner } from '../keys/partitioner';
import { joinSharedWork } from '../scheduler/action';
import { History } from '../scheduler/history';
import type { Job } from '../scheduler/job';
import type { Codec } from '../task/codec';
import type { Operator, Router } from '../task/program';
import type { Meter } from './meter';

/** The records of `parent`, sent to other partitions. A stage ends here. */
export interface Shuffle {
  readonly parent: Lineage;
  readonly partitionCount: number;
  readonly router: Router;
  readonly codec?: Codec;
  /** Set when the writing starts. Later jobs read it again, and write only what is missing. */
  blocks?: BlockSet;
  history?: History;
  /** Settles when the job that is writing it is done, or has failed. */
  writing?: Promise<unknown>;
}

/** One partition of something. */
export type Input = { readonly partition: number } & (
  { parent: Lineage } | { shuffle: Shuffle } | { blocks: BlockSet; writer: number }
);

/** How an RDD's partitions are computed. */
export interface Plan {
  readonly partitionCount: number;
  /** Set if each key is known to be in the partition that this gives. */
  readonly partitioner?: Partitioner;
  readonly codec?: Codec;
  readonly dependencies: readonly (Lineage | Shuffle)[];
  inputs(partition: number): Input[];
  /** Without one, a partition is its inputs, one after another. */
  readonly operator?: Operator;
  /** Plain data for the operator. A task is sent only its own. */
  split?(partition: number): unknown;
}

export interface Cache {
  readonly medium: Medium;
  blocks: BlockSet;
  readonly history: History;
  /** Partitions that a running task is about to store. */
  readonly writing: Map<number, Promise<unknown>>;
}

export interface Checkpoint {
  /** A local checkpoint has none. */
  readonly folder?: string;
  isSaved: boolean;
  /** Set while the next job to need the RDD has to do this first. */
  save?: (job: Job) => Promise<void>;
}

export interface LineageOptions {
  readonly label: string;
  readonly parents?: readonly Lineage[];
  /** Snapshots of the user's functions and values, to be taken at the first action. */
  readonly captures?: readonly unknown[];
  /** Called at the first action, with the parents' plans. It may list files, or run jobs. */
  plan(parents: Plan[]): Plan | Promise<Plan>;
}

/** An RDD without its types and methods: a node of the graph that the scheduler runs. */
export class Lineage {
  readonly id: number;
  readonly label: string;
  name?: string;
  cache?: Cache;
  checkpoint?: Checkpoint;
  /** Set if tasks are to count and time this RDD's records. */
  meter?: Meter;
  private options?: LineageOptions;
  private planning?: Promise<Plan>;
  private planned?: Plan;
  private isCaptured = false;

  constructor(
    readonly driver: Driver,
    options: LineageOptions,
  ) {
    driver.checkRunning();
    if (options.parents?.some((parent) => parent.driver !== driver)) {
      const reason = `\`${options.label}\` was given RDDs of two SparkContexts. Make both with one.`;
      throw new SparkError('RDD_CONTEXT_MISMATCH', reason);
    }
    this.id = driver.nextId();
    this.label = options.label;
    this.options = options;
  }

  /** Known once this RDD, or one made from it, has been resolved. */
  get plan(): Plan {
    return this.planned!;
  }

  get isResolved(): boolean {
    return this.planned !== undefined;
  }

  resolve(): Promise<Plan> {
    if (this.planned) return Promise.resolve(this.planned);
    return joinSharedWork(
      () => (this.planning ??= this.makePlan().finally(() => (this.planning = undefined))),
    );
  }

  /**
   * Hands `take` the snapshots of this RDD and its ancestors that no action has taken yet. It is
   * called before the first await, so that values are as they were when the action was called.
   */
  async capture(take: (captures: unknown[]) => Promise<unknown>): Promise<void> {
    const fresh = new Set<Lineage>([this]);
    for (const lineage of fresh) {
      if (!lineage.isCaptured) lineage.options?.parents?.forEach((parent) => fresh.add(parent));
    }
    const captures = [...fresh].flatMap((lineage) =>
      lineage.isCaptured ? [] : (lineage.options?.captures ?? []),
    );
    if (captures.length > 0) await take(captures);
    for (const lineage of fresh) lineage.isCaptured = true;
  }

  persist(medium: Medium): void {
    this.driver.checkRunning();
    if (this.cache) return;
    const blocks = this.driver.backend.createBlocks(medium, 'cache');
    this.cache = { medium, blocks, history: new History(), writing: new Map() };
  }

  /** Drops the cached partitions, as if they had been lost. */
  emptyCache(): void {
    if (!this.cache) return;
    this.driver.scheduler.release(this.cache.blocks);
    this.cache.blocks = this.driver.backend.createBlocks(this.cache.medium, 'cache');
  }

  unpersist(): void {
    if (this.cache) this.driver.scheduler.release(this.cache.blocks);
    this.cache = undefined;
    this.driver.persisted.delete(this);
  }

  /** Replaces the plan with one that reads saved records, and lets go of the ancestors. */
  truncate(plan: Pick<Plan, 'inputs' | 'operator' | 'split'>): void {
    const { partitionCount, partitioner, codec } = this.plan;
    this.planned = { ...plan, partitionCount, partitioner, codec, dependencies: [] };
    this.options = undefined;
  }

  private async makePlan(): Promise<Plan> {
    // Unwinds the stack, which a long lineage would overflow.
    const { parents = [], plan } = await this.options!;
    this.planned = await plan(await Promise.all(parents.map((parent) => parent.resolve())));
    return this.planned;
  }
}
