/** The views that are about the whole context. */
import { formatCount } from '@firesteel/base';
import type { CacheFigures } from '@firesteel/rdd';
import { markup, type Markup } from '../markup';
import type { ShownSettings } from '../redaction';
import type { View } from './frame';
import { bytesCell, gauge, section } from './parts';

function cacheRow(cache: CacheFigures): Markup {
  const { id, name, label, medium, storedCount, partitionCount, bytes } = cache;
  return markup`<tr>
    <td class="wraps">${name !== undefined && markup`<b>${name}</b> `}${label} [${id}]</td>
    <td>${medium === 'disk' ? 'disk' : 'memory, then disk'}</td>
    <td class="number">${formatCount(storedCount)} of ${formatCount(partitionCount)}</td>
    <td class="share">${gauge(storedCount / Math.max(1, partitionCount))}</td>
    ${bytesCell(bytes)}
  </tr>`;
}

export function cacheView(caches: readonly CacheFigures[]): View {
  const table = markup`<table class="list">
    <thead><tr>
      <th>RDD</th><th>Kept in</th><th class="number">Partitions</th><th></th><th class="number">Size</th>
    </tr></thead>
    <tbody>${caches.map(cacheRow)}</tbody>
  </table>`;
  const empty = markup`<p class="note">Nothing is cached. What <code>cache()</code> marks appears here once a job computes it.</p>`;
  return { tab: 'Cache', body: section('cache', 'Cache', caches.length > 0 ? table : empty) };
}

export function settingsView(settings: ShownSettings): View {
  const rows = settings
    .toSorted(([a], [b]) => (a < b ? -1 : 1))
    .map(
      ([key, value]) =>
        markup`<tr><td><code>${key}</code></td><td class="wraps"><code>${value}</code></td></tr>`,
    );
  const table = markup`<table class="list"><tbody>${rows}</tbody></table>`;
  const aside = markup`<span class="note">As given when the context started.</span>`;
  return { tab: 'Settings', body: section('settings', 'Settings', table, aside) };
}
