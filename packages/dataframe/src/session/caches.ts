import type { FrameNode, Relation, SourceNode } from '@firesteel/planner';

export type CacheKey = FrameNode | SourceNode;

export interface CachedRows {
  readonly relation: Relation;
  release(): void;
}

interface Entry {
  rows?: CachedRows;
  filling?: Promise<void>;
  /** A query has asked for the rows. */
  isWanted?: boolean;
}

/** The DataFrames and tables whose rows are kept, or will be when they are first read. */
export class Caches {
  private readonly entries = new Map<CacheKey, Entry>();

  constructor(private readonly compute: (key: CacheKey) => Promise<CachedRows>) {}

  add(key: CacheKey): void {
    if (!this.entries.has(key)) this.entries.set(key, {});
  }

  /** Removes one entry, or all. */
  remove(key?: CacheKey): void {
    for (const each of key ? [key] : [...this.entries.keys()]) {
      this.entries.get(each)?.rows?.release();
      this.entries.delete(each);
    }
  }

  /** Drops all rows, and keeps the entries. */
  empty(): void {
    const keys = [...this.entries.keys()];
    this.remove();
    for (const key of keys) this.add(key);
  }

  /** The rows, if they have been computed. If not, the next `fillWanted` computes them. */
  request(key: CacheKey): Relation | undefined {
    const entry = this.entries.get(key);
    if (entry) entry.isWanted = true;
    return entry?.rows?.relation;
  }

  /** Returns whether there was anything to compute. Older entries come first, as newer ones may read them. */
  async fillWanted(): Promise<boolean> {
    const wanted = [...this.entries].filter(([, { isWanted, rows }]) => isWanted && !rows);
    try {
      for (const [key, entry] of wanted) await (entry.filling ??= this.fill(key, entry));
    } finally {
      // After a failure, only a query that reads the entry may try again.
      for (const [, entry] of wanted) Object.assign(entry, { isWanted: false, filling: undefined });
    }
    return wanted.length > 0;
  }

  private async fill(key: CacheKey, entry: Entry): Promise<void> {
    if (entry.rows) return;
    const rows = await this.compute(key);
    if (this.entries.get(key) === entry) entry.rows = rows;
    else rows.release();
  }
}
