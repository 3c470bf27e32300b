/** The page's addresses. */
import { ICON } from './assets/icon';
import { SCRIPT } from './assets/script';
import { STYLES } from './assets/styles';
import type { History } from './history';
import type { JobRecord } from './job-record';
import { drawJob } from './lineage/picture';
import type { ShownSettings } from './redaction';
import type { Resource, Site } from './server';
import { frame, type View } from './views/frame';
import { jobView, missingJobView, noJobView } from './views/job';
import { cacheView, settingsView } from './views/tables';

const SVG = 'image/svg+xml';

const ASSETS = new Map<string, Resource>([
  ['/page.css', { type: 'text/css', body: STYLES }],
  ['/page.js', { type: 'text/javascript', body: SCRIPT }],
  ['/icon.svg', { type: SVG, body: ICON }],
]);

export function siteOf(history: History, settings: ShownSettings): Site {
  /** Another program that takes over the port has other versions. */
  const startTime = Date.now();

  /** A running job changes with the clock too. */
  function version(): string {
    return `${startTime}.${history.version}.${history.isBusy ? Date.now() : 0}`;
  }

  function page(view: View, status?: number): Resource {
    const { source } = frame(view, { history, settings, version: version(), now: Date.now() });
    return { type: 'text/html', body: source, status };
  }

  function jobPage(job: JobRecord | undefined): Resource {
    return page(job ? jobView(job, Date.now()) : noJobView());
  }

  return (path) => {
    if (path === '/') return jobPage([...history.jobs.values()].at(-1));
    if (path === '/version') return { type: 'text/plain', body: version() };
    if (path === '/cache') return page(cacheView(history.caches));
    if (path === '/settings') return page(settingsView(settings));
    const [, id, picture] = /^\/jobs\/(\d+)(\/lineage\.svg)?$/.exec(path) ?? [];
    if (id === undefined) return ASSETS.get(path);
    const job = history.jobs.get(Number(id));
    if (!job || (picture && job.stages.length === 0)) return page(missingJobView(id), 404);
    return picture ? { type: SVG, body: drawJob(job).source } : jobPage(job);
  };
}
