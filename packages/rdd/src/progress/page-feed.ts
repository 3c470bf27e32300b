import { defineSetting, parseBoolean } from '@firesteel/base';
import type { Driver } from '../driver';
import { hook } from '../hooks';
import type { Lineage } from '../lineage/lineage';
import type { MeteredQuery } from '../lineage/meter';
import { indexes } from '../lineage/primitives';
import { WeakList } from '../memory/weak-list';
import type { SparkEvent } from './events';
import type { CacheFigures, QueryFigures } from './figures';

const UI_ENABLED = defineSetting({
  key: 'spark.ui.enabled',
  description: 'Whether the job page is served, on this machine only, at `sc.uiWebUrl`.',
  fallback: 'false',
  parse: parseBoolean,
});

const UI_PORT = defineSetting({
  key: 'spark.ui.port',
  description: "The job page's port, or 0 for any. If it is taken, the next 16 are tried.",
  fallback: '4040',
  parse(text) {
    if (/^\s*\d{1,5}\s*$/.test(text) && Number(text) <= 65535) return Number(text);
    throw new Error('expected a port from 0 to 65535.');
  },
});

const REFRESH_MILLISECONDS = 500;

/** All that the job page is told. */
export type PageUpdate =
  | SparkEvent
  | { type: 'query'; jobId: number; place: number; figures: QueryFigures }
  | { type: 'caches'; caches: readonly CacheFigures[] };

/** A job page that is listening. The entry point provides it. */
export interface PageServer {
  readonly url: string;
  send(update: PageUpdate): void;
  close(): Promise<void>;
}

function describeCache({ id, label, name, cache, plan }: Lineage): CacheFigures[] {
  if (!cache) return [];
  const { partitionCount } = plan;
  const { blocks, medium } = cache;
  const stored = indexes(partitionCount).filter((partition) => blocks.has(partition));
  const bytes =
    blocks.byteLength ??
    stored.reduce((sum, partition) => sum + (blocks.bytesOf?.(partition) ?? 0), 0);
  return [{ id, label, name, medium, partitionCount, storedCount: stored.length, bytes }];
}

/** Keeps a context's job page up to date. */
export class PageFeed {
  /** The queries of each running job. */
  private readonly queries = new Map<number, Set<MeteredQuery>>();
  private readonly caches = new WeakList<Lineage>();
  private readonly timer = setInterval(() => this.refresh(), REFRESH_MILLISECONDS).unref();

  private constructor(private readonly server: PageServer) {}

  /** Starts the page, if the settings ask for one. */
  static open(driver: Driver): PageFeed | undefined {
    const { events, settings } = driver;
    if (!settings.get(UI_ENABLED)) return undefined;
    const warn = (message: string): void => driver.warnOnce(message);
    const feed = new PageFeed(hook('openJobPage')(settings.get(UI_PORT), settings, warn));
    events.subscribe((event) => feed.pass(event));
    return feed;
  }

  get url(): string {
    return this.server.url;
  }

  /** Takes note of the queries and the caches among the RDDs of a stage. */
  follow(jobId: number, lineages: Iterable<Lineage>): void {
    const queries = this.queries.get(jobId);
    for (const lineage of lineages) {
      if (lineage.cache) this.caches.add(lineage);
      if (lineage.meter) queries?.add(lineage.meter.query);
    }
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    return this.server.close();
  }

  private pass(event: SparkEvent): void {
    if (event.type === 'jobStart') this.queries.set(event.jobId, new Set());
    if (event.type === 'jobEnd') {
      this.sendQueries(event.jobId);
      this.sendCaches();
      this.queries.delete(event.jobId);
    }
    this.server.send(event);
  }

  private refresh(): void {
    for (const jobId of this.queries.keys()) this.sendQueries(jobId);
    this.sendCaches();
  }

  private sendQueries(jobId: number): void {
    for (const [place, query] of [...(this.queries.get(jobId) ?? [])].entries()) {
      this.server.send({ type: 'query', jobId, place, figures: query.figures() });
    }
  }

  private sendCaches(): void {
    this.server.send({ type: 'caches', caches: [...this.caches].flatMap(describeCache) });
  }
}
