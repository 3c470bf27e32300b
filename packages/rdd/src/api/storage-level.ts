/**
 * Where a persisted RDD is kept. Records are always kept serialized, so that no task can change
 * them, and a local master keeps one copy whatever the replication.
 */
export class StorageLevel {
  /** Not persisted. */
  static readonly NONE = new StorageLevel(false, false, false, false);
  /** In scratch files. */
  static readonly DISK_ONLY = new StorageLevel(true, false, false, false);
  /** Works as `DISK_ONLY` does. */
  static readonly DISK_ONLY_2 = new StorageLevel(true, false, false, false, 2);
  /** Works as `DISK_ONLY` does. */
  static readonly DISK_ONLY_3 = new StorageLevel(true, false, false, false, 3);
  /** In memory while the budget allows, and past it in scratch files. */
  static readonly MEMORY_ONLY = new StorageLevel(false, true, false, false);
  /** Works as `MEMORY_ONLY` does. */
  static readonly MEMORY_ONLY_2 = new StorageLevel(false, true, false, false, 2);
  /** Works as `MEMORY_ONLY` does. */
  static readonly MEMORY_AND_DISK = new StorageLevel(true, true, false, false);
  /** Works as `MEMORY_ONLY` does. */
  static readonly MEMORY_AND_DISK_2 = new StorageLevel(true, true, false, false, 2);
  /** Works as `MEMORY_ONLY` does. */
  static readonly MEMORY_AND_DISK_DESER = new StorageLevel(true, true, false, true);
  /** Works as `MEMORY_ONLY` does. */
  static readonly OFF_HEAP = new StorageLevel(true, true, true, false);

  constructor(
    /** Whether the level names the disk. Blocks that do not fit in memory go there anyway. */
    readonly useDisk: boolean,
    /** Whether blocks stay in memory while the budget allows. */
    readonly useMemory: boolean,
    /** As in PySpark. Blocks are always outside the JavaScript heap. */
    readonly useOffHeap: boolean,
    /** As in PySpark. Records are always kept serialized. */
    readonly deserialized: boolean,
    /** As in PySpark. One copy is kept, and a lost one is computed again. */
    readonly replication = 1,
  ) {
    Object.freeze(this);
  }

  /** Whether the two levels agree in every field. */
  equals(other: StorageLevel): boolean {
    return other instanceof StorageLevel && String(other) === String(this);
  }

  /** PySpark's text, such as `Memory Serialized 1x Replicated`. */
  toString(): string {
    const words = [
      this.useDisk && 'Disk',
      this.useMemory && 'Memory',
      this.useOffHeap && 'OffHeap',
      this.deserialized ? 'Deserialized' : 'Serialized',
      `${this.replication}x Replicated`,
    ];
    return words.filter(Boolean).join(' ');
  }
}
