import { unsupported } from '@firesteel/base';
import type { CacheNode, CatalogEntry, FrameNode, SourceNode } from '@firesteel/planner';
import type { StorageLevel } from '@firesteel/rdd';
import type { CommandHost } from './host';
import { createView } from './views';

/** The node that every query of this entry reads. A permanent view has none that lasts. */
export function cacheKeyOf(entry: CatalogEntry): FrameNode | SourceNode | undefined {
  if (entry.kind === 'table') return entry.source;
  return entry.query.kind === 'frame' ? entry.query : undefined;
}

export async function cacheTable(
  { name, query, lazy }: CacheNode & { kind: 'cache' },
  host: CommandHost,
  level?: StorageLevel,
): Promise<void> {
  if (query) {
    await createView(
      { kind: 'createView', name, scope: 'temporary', ifExists: 'fail', query },
      host,
    );
  }
  const key = cacheKeyOf(host.catalog.require(name).entry);
  if (key) return host.cache(key, lazy, level);
  throw unsupported(
    'CACHE_PERMANENT_VIEW',
    'A permanent view cannot be cached. Write CACHE TABLE name AS SELECT * FROM the view.',
  );
}

export async function uncacheTable(
  { name, ifExists }: CacheNode & { kind: 'uncache' },
  host: CommandHost,
): Promise<void> {
  if (ifExists && !host.catalog.find(name)) return;
  await releaseCache(host.catalog.require(name).entry, host);
}

export async function releaseCache(entry: CatalogEntry, host: CommandHost): Promise<void> {
  const key = cacheKeyOf(entry);
  if (key) await host.uncache(key);
}
