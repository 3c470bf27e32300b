import { Logger, SparkError, type Settings } from '@firesteel/base';
import type { Backend } from './backend/backend';
import { hook } from './hooks';
import { serveStoreSettings } from './io/store-settings';
import type { Lineage } from './lineage/lineage';
import { WeakList } from './memory/weak-list';
import { showProgress } from './progress/console';
import { EventBus } from './progress/event-bus';
import { PageFeed } from './progress/page-feed';
import type { Action } from './scheduler/action';
import { JobLabels } from './scheduler/job-labels';
import { Scheduler } from './scheduler/scheduler';
import { DEFAULT_PARALLELISM, LOG_LEVEL, MASTER } from './settings';
import type { SharedVariable } from './shared/variable';

const WARNINGS_REMEMBERED = 1000;

/** A master's URL without its parameters, which may hold a token. */
export function withoutSecrets(master: string): string {
  return master.replace(/\/?;.*/s, '');
}

function createBackend(settings: Settings, logger: Logger): Backend {
  const master = settings.get(MASTER);
  const backend = hook('createBackend')(master, settings, logger);
  if (backend) return backend;
  throw new SparkError(
    'INVALID_MASTER_URL',
    `'${withoutSecrets(master)}' is not a master that Firesteel can use. Use 'local', 'local[4]', 'local[*]', 'local-cluster[4]' or 'sc://host:15002'.`,
  );
}

/** The state behind a `SparkContext`. */
export class Driver {
  readonly logger: Logger;
  readonly backend: Backend;
  readonly scheduler = new Scheduler();
  readonly events = new EventBus(this);
  /** Set if the job page is on. */
  readonly page?: PageFeed;
  readonly jobLabels = new JobLabels();
  /** The actions that have not ended. */
  readonly actions = new Set<Action>();
  /** Weak, as in Spark, so that a cache is freed once its RDD is unreachable. */
  readonly persisted = new WeakList<Lineage>();
  /** Functions that every worker runs before its next task. */
  readonly setups: SharedVariable[] = [];
  checkpointDirectory?: string;
  private stopped?: Promise<void>;
  private lastId = -1;
  private readonly warned = new Set<string>();

  constructor(readonly settings: Settings) {
    this.logger = new Logger(settings.get(LOG_LEVEL));
    this.backend = createBackend(settings, this.logger);
    this.page = PageFeed.open(this);
    serveStoreSettings(this);
    showProgress(this.events, settings);
  }

  get isStopped(): boolean {
    return this.stopped !== undefined;
  }

  get defaultParallelism(): number {
    return this.settings.get(DEFAULT_PARALLELISM) ?? this.backend.parallelism;
  }

  nextId(): number {
    return ++this.lastId;
  }

  warnOnce(message: string): void {
    if (this.warned.has(message)) return;
    if (this.warned.size >= WARNINGS_REMEMBERED) this.warned.clear();
    this.warned.add(message);
    this.logger.warn(message);
  }

  checkRunning(): void {
    if (this.isStopped) throw stoppedError();
  }

  stop(): Promise<void> {
    if (this.stopped) return this.stopped;
    for (const action of this.actions) action.abort(stoppedError());
    this.jobLabels.close();
    for (const lineage of this.persisted) lineage.unpersist();
    return (this.stopped = this.backend.stop().finally(() => this.page?.close()));
  }
}

function stoppedError(): SparkError {
  return new SparkError(
    'SPARK_CONTEXT_STOPPED',
    'The SparkContext has been stopped. Await every action before `stop()`, or make a new context.',
  );
}
