import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Settings } from '@firesteel/base';
import { slashedPath } from '@firesteel/closure';
import type { Backend, BlockSet, Medium, Stage, StageObserver, TaskResult } from '@firesteel/rdd';
import { Cluster } from './cluster';
import { parseAddress } from './connect/address';
import { ClusterBlocks, DriverBlocks } from './stage/block-sets';
import { StageRun } from './stage/stage-run';

const running = new Set<SparkBackend>();

/** A script that leaves out `stop()` must not leave its caches on a shared cluster. */
function stopAll(): void {
  for (const backend of running) void backend.stop();
}

/** Runs each stage as a job on an Apache Spark cluster, through Spark Connect. */
export class SparkBackend implements Backend {
  readonly replaysTasks = true;
  private readonly cluster: Cluster;
  private readonly stages = new Set<Promise<void>>();
  private blockSetCount = 0;
  private stopped?: Promise<void>;

  constructor(master: string, settings: Settings, engineFolder: string) {
    this.cluster = new Cluster(parseAddress(master), settings, engineFolder);
    if (running.size === 0) process.on('beforeExit', stopAll);
    running.add(this);
  }

  get parallelism(): number {
    return this.cluster.parallelism;
  }

  ready(): Promise<void> {
    return this.cluster.connect();
  }

  createBlocks(medium: Medium, purpose: 'shuffle' | 'cache'): BlockSet {
    return new ClusterBlocks(this.blockSetCount++, medium, purpose === 'cache');
  }

  storeBlocks(partitions: readonly (readonly Uint8Array[])[]): BlockSet {
    return new DriverBlocks([...partitions]);
  }

  addFile(path: string): void {
    const copy = join(this.filesDirectory(), basename(path));
    cpSync(path, copy, { recursive: true, dereference: true });
    this.cluster.shipper.addFile(copy);
    this.cluster.taskSettings.addedFiles = slashedPath(this.filesDirectory());
  }

  filesDirectory(): string {
    return this.cluster.scratch.folder('files');
  }

  submit(stage: Stage, signal: AbortSignal, observer: StageObserver): Promise<TaskResult>[] {
    const { results, done } = new StageRun(this.cluster, stage, signal, observer);
    this.stages.add(done);
    void done.then(() => this.stages.delete(done));
    return results;
  }

  stop(): Promise<void> {
    running.delete(this);
    if (running.size === 0) process.off('beforeExit', stopAll);
    return (this.stopped ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    this.cluster.session.stopRetrying();
    await Promise.all(this.stages);
    await this.cluster.close();
  }
}
