/**
 * Where a persisted RDD is kept. Records are always kept serialized, so that no task can change
 * them, and a local master keeps one copy whatever the replication.
 */
export class StorageLevel {
  static readonly NONE = new StorageLevel(false, false, false, false);
  static readonly DISK_ONLY = new StorageLevel(true, false, false, false);
  static readonly DISK_ONLY_2 = new StorageLevel(true, false, false, false, 2);
  static readonly DISK_ONLY_3 = new StorageLevel(true, false, false, false, 3);
  static readonly MEMORY_ONLY = new StorageLevel(false, true, false, false);
  static readonly MEMORY_ONLY_2 = new StorageLevel(false, true, false, false, 2);
  static readonly MEMORY_AND_DISK = new StorageLevel(true, true, false, false);
  static readonly MEMORY_AND_DISK_2 = new StorageLevel(true, true, false, false, 2);
  static readonly MEMORY_AND_DISK_DESER = new StorageLevel(true, true, false, true);
  static readonly OFF_HEAP = new StorageLevel(true, true, true, false);

  constructor(
    readonly useDisk: boolean,
    readonly useMemory: boolean,
    readonly useOffHeap: boolean,
    readonly deserialized: boolean,
    readonly replication = 1,
  ) {
    Object.freeze(this);
  }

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
