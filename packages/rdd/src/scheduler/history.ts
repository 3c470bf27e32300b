import type { BlockSet } from '../backend/backend';
import type { Cache, Shuffle } from '../lineage/lineage';

/** Stored records that can be lost, and be made again. */
export type Source = Shuffle | Cache;

interface Version {
  readonly blocks: BlockSet | undefined;
  readonly revision: number | undefined;
}

/**
 * A task reads whole partitions of a cache, so it does no harm if one comes back different. A map
 * task that comes back different may have moved records between partitions.
 */
function versionOf(source: Source): Version {
  return { blocks: source.blocks, revision: 'router' in source ? source.blocks?.revision : 0 };
}

/** What has gone into a shuffle, a cache or a result so far. Recovery from a loss needs to know. */
export class History {
  /** The partitions that have been computed once. Computing one again adds to no accumulator. */
  readonly computed = new Set<number>();
  private versions = new WeakMap<Source, Version>();

  /**
   * Notes that more partitions are made from these sources. Returns false if one of them has been
   * rebuilt differently since earlier partitions read it, as after a `Math.random()` in a key. Old
   * and new partitions would then miss some records and hold others twice, so the old must go.
   */
  buildOn(sources: Iterable<Source>): boolean {
    for (const source of sources) {
      const [now, before] = [versionOf(source), this.versions.get(source)];
      if (before && (before.blocks !== now.blocks || before.revision !== now.revision)) {
        this.versions = new WeakMap();
        return false;
      }
      this.versions.set(source, now);
    }
    return true;
  }
}
