import type { FrameNode, Relation, SourceNode } from '@firesteel/planner';
import { joinSharedWork, StorageLevel } from '@firesteel/rdd';
import { wrongArgument } from '../arguments';

export type CacheKey = FrameNode | SourceNode;

/** The level of `df.cache()` and `CACHE TABLE`. */
export const DEFAULT_LEVEL = StorageLevel.MEMORY_AND_DISK_DESER;

export function expectLevel(level: unknown = DEFAULT_LEVEL): StorageLevel {
  if (level instanceof StorageLevel) return level;
  throw wrongArgument('INVALID_TYPE', 'storageLevel', 'a StorageLevel', level);
}

export interface CachedRows {
  readonly relation: Relation;
  /** The relations that they were computed from, which may be other caches'. */
  readonly inputs: readonly Relation[];
  /** Whether files that they were computed from have changed since. */
  isStale(): Promise<boolean>;
  release(): void;
}

interface Entry {
  readonly level: StorageLevel;
  readonly compute: () => Promise<CachedRows>;
  rows?: CachedRows;
  filling?: Promise<void>;
  /** A query has asked for the rows. */
  isWanted?: boolean;
}

/** The DataFrames and tables whose rows are kept, or will be when they are first read. */
export class Caches {
  private readonly entries = new Map<CacheKey, Entry>();

  /** As in Spark, an entry keeps the level that it was first given. */
  add(key: CacheKey, level: StorageLevel, compute: Entry['compute']): void {
    if (!this.entries.has(key)) this.entries.set(key, { level, compute });
  }

  levelOf(key: CacheKey): StorageLevel | undefined {
    return this.entries.get(key)?.level;
  }

  /** Removes one entry, or all. */
  remove(key?: CacheKey): void {
    for (const each of key ? [key] : [...this.entries.keys()]) {
      this.entries.get(each)?.rows?.release();
      this.entries.delete(each);
    }
  }

  /** Drops the rows of some entries, or of all, and keeps the entries. */
  empty(keys: Iterable<CacheKey> = this.entries.keys()): void {
    for (const key of keys) {
      const entry = this.entries.get(key);
      entry?.rows?.release();
      if (entry) this.entries.set(key, { level: entry.level, compute: entry.compute });
    }
  }

  /** Drops the rows that came from files that have changed, directly or through other caches. */
  async emptyStale(): Promise<void> {
    const filled = [...this.entries].flatMap(([key, { rows }]) => (rows ? [{ key, rows }] : []));
    const changed = await Promise.all(filled.map(({ rows }) => rows.isStale().catch(() => true)));
    // A set visits what is added to it meanwhile.
    const stale = new Set(filled.filter((_, i) => changed[i]));
    for (const { rows } of stale) {
      for (const each of filled) if (each.rows.inputs.includes(rows.relation)) stale.add(each);
    }
    this.empty(Array.from(stale, ({ key }) => key));
  }

  /** The rows, if they have been computed. If not, the next `fillWanted` computes them. */
  request(key: CacheKey): Relation | undefined {
    const entry = this.entries.get(key);
    if (entry) entry.isWanted = true;
    return entry?.rows?.relation;
  }

  /** Returns whether there was anything to compute. Older entries come first, as newer ones may read them. */
  async fillWanted(only?: ReadonlySet<CacheKey>): Promise<boolean> {
    const wanted = [...this.entries].filter(([key, { isWanted, rows }]) => {
      return (only ? only.has(key) : isWanted) && !rows;
    });
    try {
      for (const [key, entry] of wanted) {
        await joinSharedWork(() => {
          return (entry.filling ??= this.fill(key, entry).finally(
            () => (entry.filling = undefined),
          ));
        });
      }
    } finally {
      // After a failure, only a query that reads the entry may try again.
      for (const [, entry] of wanted) entry.isWanted = false;
    }
    return wanted.length > 0;
  }

  private async fill(key: CacheKey, entry: Entry): Promise<void> {
    if (entry.rows) return;
    const rows = await entry.compute();
    if (this.entries.get(key) === entry) entry.rows = rows;
    else rows.release();
  }
}
