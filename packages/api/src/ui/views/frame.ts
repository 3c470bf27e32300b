/** What every view stands in: the bar at the top, and the list of jobs. */
import { formatDuration } from '@firesteel/base';
import { APP_NAME, MASTER } from '@firesteel/rdd';
import type { History } from '../history';
import type { JobRecord } from '../job-record';
import { markup, type Markup } from '../markup';
import type { ShownSettings } from '../redaction';
import { callSiteOf, gauge } from './parts';

const TABS = { Jobs: '/', Cache: '/cache', Settings: '/settings' };

export interface View {
  readonly tab: keyof typeof TABS;
  readonly job?: JobRecord;
  /** Elements that each have an id. */
  readonly body: Markup;
}

interface Surroundings {
  readonly history: History;
  readonly settings: ShownSettings;
  readonly version: string;
  readonly now: number;
}

function jobLink(job: JobRecord, isShown: boolean, now: number): Markup {
  const { id, status, start, totals } = job;
  const site = callSiteOf(job) ?? '';
  return markup`<a id="job-${id}" href="/jobs/${id}" aria-current="${String(isShown)}">
    <span class="dot ${status}" role="img" aria-label="${status}"></span>
    <span class="name"><b>${id}</b> ${start.description ?? start.name}</span>
    <span class="time">${formatDuration(job.duration(now))}</span>
    <code title="${site}">${site.split(/[\\/]/).at(-1)}</code>
    ${status === 'running' && gauge(totals.succeeded / Math.max(1, totals.taskCount))}
  </a>`;
}

export function frame(view: View, { history, settings, version, now }: Surroundings): Markup {
  const values = new Map(settings);
  const name = values.get(APP_NAME.key);
  const tabs = Object.entries(TABS).map(
    ([tab, path]) =>
      markup`<a href="${path}" aria-current="${String(tab === view.tab)}">${tab}</a>`,
  );
  const jobs = [...history.jobs.values()].reverse();
  return markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${name} &middot; Firesteel</title>
      <link rel="icon" href="/icon.svg">
      <link rel="stylesheet" href="/page.css">
      <script type="module" src="/page.js"></script>
    </head>
    <body data-version="${version}">
      <header class="top">
        <span class="brand"><img src="/icon.svg" alt="" width="20" height="20">Firesteel</span>
        <nav>${tabs}</nav>
        <span class="app"><b>${name}</b> <code>${values.get(MASTER.key)}</code></span>
        <span id="state" class="badge succeeded" role="status">live</span>
      </header>
      <nav class="jobs" aria-label="Jobs">${jobs.map((job) => jobLink(job, job === view.job, now))}</nav>
      <main>${view.body}</main>
    </body>
    </html>`;
}
