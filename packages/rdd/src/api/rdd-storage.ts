import { SparkError } from '@firesteel/base';
import { qualifiedPath } from '@firesteel/filesystem';
import { invalidArgument } from '../arguments';
import { hook } from '../hooks';
import { checkpoint, localCheckpoint } from '../io/checkpoint';
import { describeLineage } from '../lineage/describe';
import { stagesOf } from '../lineage/stages';
import type { ActionOptions } from '../scheduler/action';
import { prepare } from '../scheduler/run';
import { preview } from '../task/failure';
import type { SparkContext } from './context';
import { contextOf, lineageOf } from './handles';
import { act } from './perform-action';
import { StorageLevel } from './storage-level';

const levels = new WeakMap<object, StorageLevel>();

/** What an RDD knows about itself, and how it is kept. */
export abstract class RDDStorage {
  /** The context that this RDD belongs to. */
  get context(): SparkContext {
    return contextOf(lineageOf(this).driver);
  }

  /** Unique within the context. */
  id(): number {
    return lineageOf(this).id;
  }

  /** The name that `setName` gave. */
  name(): string | null {
    return lineageOf(this).name ?? null;
  }

  /** Names this RDD in its lineage and in events. */
  setName(name: string): this {
    lineageOf(this).name = String(name);
    return this;
  }

  /** May have to list files, or sample keys for a sort. */
  async getNumPartitions(options?: ActionOptions): Promise<number> {
    return (await act(this, 'getNumPartitions', [options], prepare)).partitionCount;
  }

  /** This RDD above those it is made from. Each `+-` is a shuffle. */
  async toDebugString(options?: ActionOptions): Promise<string> {
    await act(this, 'toDebugString', [options], prepare);
    return describeLineage(lineageOf(this));
  }

  /** The same lineage as a picture, with its stages, shuffles and caches: the text of an SVG file. */
  async toSVG(options?: ActionOptions): Promise<string> {
    await act(this, 'toSVG', [options], prepare);
    return hook('drawLineage')(stagesOf(lineageOf(this)));
  }

  /** Keeps each partition in memory once it has been computed. */
  cache(): this {
    return this.persist();
  }

  /** Keeps each partition, in memory or on disk, once it has been computed. */
  persist(level: StorageLevel = StorageLevel.MEMORY_ONLY): this {
    if (!(level instanceof StorageLevel)) {
      throw invalidArgument('persist', 'a StorageLevel', preview(level));
    }
    const lineage = lineageOf(this);
    if (lineage.cache && !level.equals(this.getStorageLevel())) {
      throw new SparkError(
        'CANNOT_CHANGE_STORAGE_LEVEL',
        `The RDD is already persisted as ${this.getStorageLevel()}. Call \`unpersist()\` first.`,
      );
    }
    if (!level.useMemory && !level.useDisk) return this;
    lineage.persist(level.useMemory ? 'memory' : 'disk');
    lineage.driver.persisted.add(lineage);
    levels.set(this, level);
    return this;
  }

  /** Frees what `persist` kept, as soon as no running task reads it. */
  unpersist(_blocking = false): this {
    lineageOf(this).unpersist();
    return this;
  }

  /** The level that this RDD is persisted at, or `StorageLevel.NONE`. */
  getStorageLevel(): StorageLevel {
    return (lineageOf(this).cache && levels.get(this)) ?? StorageLevel.NONE;
  }

  /** Has the next action save this RDD in the checkpoint folder, and forget its ancestors. */
  checkpoint(): void {
    checkpoint(lineageOf(this));
  }

  /** As `checkpoint`, but the records stay with the workers. */
  localCheckpoint(): void {
    localCheckpoint(lineageOf(this));
  }

  /** Whether a checkpoint of either kind has been saved. */
  isCheckpointed(): boolean {
    return lineageOf(this).checkpoint?.isSaved ?? false;
  }

  /** Whether the RDD is marked for a local checkpoint. */
  isLocallyCheckpointed(): boolean {
    const { checkpoint } = lineageOf(this);
    return checkpoint !== undefined && checkpoint.folder === undefined;
  }

  /** Where this RDD's checkpoint is, once it has been written. */
  getCheckpointFile(): string | null {
    const { checkpoint } = lineageOf(this);
    return checkpoint?.isSaved && checkpoint.folder ? qualifiedPath(checkpoint.folder) : null;
  }

  toString(): string {
    return `RDD[${this.id()}] ${this.name() ?? lineageOf(this).label}`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
