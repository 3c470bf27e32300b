import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SparkError, type Settings } from '@firesteel/base';
import { LOCAL_DIRECTORY, MEMORY_LIMIT, Scratch } from '@firesteel/rdd';
import type { Address } from './connect/address';
import { SERVER_ERROR } from './connect/failures';
import { EXPLAIN_SIMPLE } from './connect/messages';
import { relationOf } from './connect/relations';
import { Session } from './connect/session';
import type { StageDescription } from './rows';
import { newKey } from './sealing';
import { launchCommand } from './shipping/launch-script';
import { Shipper } from './shipping/shipper';
import { Spool } from './spool';
import { OutputStore } from './stage/kept-output';

const OLDEST_MAJOR_VERSION = 4;
/** What Spark itself assumes until it knows of more cores. */
const LEAST_PARALLELISM = 2;
/** A server ends a session that it has not heard from for an hour, unless it is set otherwise. */
const HEARTBEAT_MS = 60_000;

/** For this session only. A version of Spark that lacks one of them ignores it. */
const SESSION_SETTINGS = {
  // A stage's partitions are its tasks, so they must be neither merged nor split.
  'spark.sql.adaptive.enabled': 'false',
  // Rows are few and large, so compiling code for them takes longer than it saves.
  'spark.sql.codegen.wholeStage': 'false',
  'spark.sql.codegen.factoryMode': 'NO_CODEGEN',
  'spark.sql.constraintPropagation.enabled': 'false',
  // With either of these on, Spark copies the session and all its files for each cached view.
  'spark.sql.sources.bucketing.autoBucketedScan.enabled': 'false',
  'spark.sql.adaptive.applyFinalStageShuffleOptimizations': 'false',
  'spark.sql.ui.explainMode': 'simple',
  'spark.sql.connect.enrichError.enabled': 'true',
  'spark.sql.ansi.enabled': 'false',
  'spark.sql.scriptTransformation.exitTimeoutInSeconds': '600',
};

/** A session that is set up to run our tasks. It connects on first need. */
export class Cluster {
  readonly session: Session;
  readonly shipper: Shipper;
  readonly outputs: OutputStore;
  readonly scratch: Scratch;
  readonly taskSettings: { addedFiles?: string } & Pick<
    StageDescription,
    'memoryLimit' | 'sealingKey'
  >;
  parallelism = LEAST_PARALLELISM;
  private connected?: Promise<void>;
  private heartbeat?: NodeJS.Timeout;

  constructor(
    private readonly address: Address,
    settings: Settings,
    engineFolder: string,
  ) {
    this.session = new Session(address);
    this.shipper = new Shipper(this.session, settings, engineFolder);
    this.outputs = new OutputStore(this.session);
    this.scratch = new Scratch(settings.get(LOCAL_DIRECTORY) ?? tmpdir());
    this.taskSettings = { memoryLimit: settings.get(MEMORY_LIMIT), sealingKey: newKey() };
  }

  /** After a failure, the next call tries again. */
  connect(): Promise<void> {
    return (this.connected ??= this.setUp().catch((error: unknown) => {
      this.connected = undefined;
      throw error;
    }));
  }

  launchCommand(archiveCount: number): string {
    return launchCommand(this.session.serverSideId!, archiveCount);
  }

  /** For a stage's results, which Spark sends whether or not the program is ready for them. */
  newSpool(): Spool {
    return new Spool(() => join(this.scratch.folder('results'), randomUUID()));
  }

  async close(): Promise<void> {
    await this.connected?.catch(() => {});
    clearInterval(this.heartbeat);
    await this.outputs.close();
    await this.session.release();
    this.scratch.remove();
  }

  private async setUp(): Promise<void> {
    await this.checkVersion();
    const pairs = Object.entries(SESSION_SETTINGS).map(([key, value]) => ({ key, value }));
    await this.session.call('Config', { operation: { set: { pairs, silent: true } } });
    await Promise.all([this.probe(), this.shipper.start()]);
    // It also follows the cluster as it grows and shrinks. A real fault shows in the next job.
    this.heartbeat = setInterval(() => this.probe().catch(() => {}), HEARTBEAT_MS).unref();
  }

  private async checkVersion(): Promise<void> {
    const { version } = (await this.session.call('AnalyzePlan', { sparkVersion: {} })).sparkVersion;
    if (parseInt(version) >= OLDEST_MAJOR_VERSION) return;
    throw new SparkError(
      'CLUSTER_VERSION_UNSUPPORTED',
      `The server at ${this.address.endpoint} runs Spark ${version}, and Firesteel needs ${OLDEST_MAJOR_VERSION}.0 or later. Upgrade it, or start a newer Spark Connect server on the same cluster.`,
    );
  }

  /** Plans a query without running it: a range has a split for each of the cluster's cores. */
  private async probe(): Promise<void> {
    const root = relationOf({ text: `SELECT TRANSFORM(id) USING 'cat' FROM range(1000000)` });
    try {
      const request = { explain: { plan: { root }, explainMode: EXPLAIN_SIMPLE } };
      const { explain } = await this.session.call('AnalyzePlan', request);
      const splits = Number(/splits=(\d+)/.exec(explain.explainString)?.[1] ?? 0);
      this.parallelism = Math.max(splits, LEAST_PARALLELISM);
    } catch (error) {
      if (!(error instanceof SparkError) || error.condition !== SERVER_ERROR) throw error;
      throw new SparkError(
        'CLUSTER_FORBIDS_TRANSFORM',
        `Firesteel starts Node on executors with SELECT TRANSFORM, which this cluster does not allow. Ask its administrator to allow it, or use a cluster that is not shared between users.\n${error.reason}`,
      );
    }
  }
}
