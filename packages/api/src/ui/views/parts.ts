/** What several views use. */
import { isAbsolute, relative } from 'node:path';
import { formatBytes, formatCount } from '@firesteel/base';
import type { JobRecord } from '../job-record';
import { markup, type Markup } from '../markup';
import type { Totals } from '../stage-record';

/** A card. The page's script swaps one, by its id, only when it has changed. */
export function section(id: string, title: string, body: Markup, aside?: Markup): Markup {
  return markup`<section id="${id}">
    <header><h2>${title}</h2>${aside}</header>
    <div class="scrolls">${body}</div>
  </section>`;
}

export function taskCount({ succeeded, taskCount: count }: Totals): string {
  return succeeded === count
    ? formatCount(count)
    : `${formatCount(succeeded)}/${formatCount(count)}`;
}

export function bytesCell(bytes: number, look = ''): Markup {
  if (bytes === 0) return markup`<td class="number none">&ndash;</td>`;
  return markup`<td class="number ${look}">${formatBytes(bytes)}</td>`;
}

/** A bar that is `share` full. */
export function gauge(share: number, look = ''): Markup {
  return markup`<svg class="gauge ${look}"><rect width="100%" height="100%" rx="2"/><rect
    class="level" width="${100 * share}%" height="100%" rx="2"/></svg>`;
}

/** The line that started a job, from the working folder if it is inside that. */
export function callSiteOf({ start: { callSite } }: JobRecord): string | undefined {
  if (callSite === undefined || !isAbsolute(callSite)) return callSite;
  const near = relative(process.cwd(), callSite);
  return near.startsWith('..') ? callSite : near;
}
