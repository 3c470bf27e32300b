import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { SparkError } from '@firesteel/base';
import type { Stage, StageObserver, Task, TaskResult } from '@firesteel/rdd';
import type { Cluster } from '../cluster';
import { runQuery, type Query } from '../connect/relations';
import { LINGER_MS } from '../shipping/launch-script';
import type { ClusterBlocks } from './block-sets';
import { describeStage } from './description';
import { areInputsPresent, findInputs, type Inputs } from './inputs';
import { explainJobFailure, isLoss, raisedFailure } from './job-failures';
import { KeptOutput } from './kept-output';
import { driverRowsQuery, stageQuery } from './query';
import { cutShort, ResultReader, type EndedTask } from './result-reader';

/** A stage this large is not to be run twice because it lacked one of the engine's packages. */
const LARGE_STAGE = { tasks: 200, bytes: 256 * 2 ** 20 };

interface PendingTask {
  /** Its place in the stage. */
  readonly index: number;
  readonly task: Task;
  resolve(result: TaskResult): void;
  reject(error: unknown): void;
}

function writesOf({ task }: PendingTask): { blocks: ClusterBlocks; writer: number }[] {
  return task.writes as { blocks: ClusterBlocks; writer: number }[];
}

function commit(pending: PendingTask, task: number, ended: EndedTask, output: KeptOutput): void {
  writesOf(pending).forEach(({ blocks, writer }, write) => {
    const sizes = ended.written[write];
    if (sizes) blocks.commit(output, { writer, task }, sizes);
  });
}

/**
 * Runs one stage, as one Spark job. Spark itself tries a task again when it throws, or its process
 * or executor dies. Another job is needed only for tasks that lacked a module.
 */
export class StageRun {
  readonly results: Promise<TaskResult>[];
  /** Never rejects. */
  readonly done: Promise<void>;
  private readonly pending = new Set<PendingTask>();
  private isWithSpark = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly stage: Stage,
    private readonly signal: AbortSignal,
    private readonly observer: StageObserver,
  ) {
    this.results = stage.tasks.map(
      (task, index) =>
        new Promise((resolve, reject) => {
          this.pending.add({ index, task, resolve, reject });
        }),
    );
    // Until Spark has a job there is nothing to stop, and so no need to wait for an upload.
    const leave = (): void => void (this.isWithSpark || this.fail(signal.reason));
    signal.addEventListener('abort', leave);
    this.done = this.runAll()
      .catch((error) => this.fail(signal.aborted ? signal.reason : explainJobFailure(error)))
      .finally(() => signal.removeEventListener('abort', leave));
  }

  private fail(reason: unknown): void {
    for (const { reject } of this.pending) reject(reason);
  }

  private async runAll(): Promise<void> {
    await this.cluster.connect();
    while (this.pending.size > 0) {
      this.signal.throwIfAborted();
      const batch = [...this.pending];
      const tasks = batch.map(({ task }) => task);
      if (!areInputsPresent(tasks)) return this.reportLoss();
      const inputs = findInputs(tasks);
      const outputs = inputs.feeds.map(({ portion }) => portion.output);
      for (const output of outputs) output.hold();
      try {
        await this.runJob(batch, inputs);
      } catch (error) {
        if (!isLoss(error)) throw error;
        for (const { blocks, portion } of inputs.feeds) blocks.lose(portion.output);
        return this.reportLoss();
      } finally {
        for (const output of outputs) output.release();
      }
    }
  }

  private reportLoss(): void {
    for (const { resolve } of this.pending) resolve({ status: 'lost' });
  }

  private async runJob(batch: readonly PendingTask[], inputs: Inputs): Promise<void> {
    const { cluster } = this;
    if (batch.length > LARGE_STAGE.tasks || inputs.bytes > LARGE_STAGE.bytes) {
      cluster.shipper.addEnginePackages();
    }
    const tasks = batch.map(({ task }) => task);
    const [archives, description] = await Promise.all([
      cluster.shipper.flush(),
      describeStage(tasks, { code: this.stage.code, ...cluster.taskSettings }, cluster.shipper),
    ]);
    const command = cluster.launchCommand(archives);
    const query = stageQuery({ taskCount: batch.length, inputs, command, description });
    const output = await this.keep(query, batch, inputs);
    try {
      const failed = await this.collect(output ? driverRowsQuery(output) : query, batch, output);
      await this.settleFailures(failed, archives);
    } finally {
      output?.release();
    }
  }

  /** Has executors keep the stage's rows, if it writes any blocks. */
  private async keep(
    query: Query,
    batch: readonly PendingTask[],
    { feeds }: Inputs,
  ): Promise<KeptOutput | undefined> {
    const writes = batch.flatMap(writesOf);
    if (writes.length === 0) return undefined;
    const caches = writes.filter(({ blocks }) => blocks.isCache);
    const output = await KeptOutput.of(this.cluster.outputs, query, {
      isCache: caches.length > 0,
      inMemory: caches.some(({ blocks }) => blocks.medium === 'memory'),
      inputs: feeds.map(({ portion }) => portion.output),
    });
    for (const { blocks, writer } of writes) blocks.expect(output, writer);
    return output;
  }

  /** Settles each task that succeeds as it ends, and gives those that failed. */
  private async collect(
    query: Query,
    batch: readonly PendingTask[],
    output: KeptOutput | undefined,
  ): Promise<Map<PendingTask, EndedTask>> {
    const { cluster } = this;
    const failed = new Map<PendingTask, EndedTask>();
    let endedCount = 0;
    const reader = new ResultReader(cluster.newSpool(), (place, ended) => {
      endedCount++;
      this.noteStart(batch[place + cluster.parallelism]);
      if (ended.status !== 'succeeded') return void failed.set(batch[place], ended);
      if (output) commit(batch[place], place, ended, output);
      this.settle(batch[place], ended);
    });
    batch.slice(0, cluster.parallelism).forEach((pending) => this.noteStart(pending));
    this.isWithSpark = !this.signal.aborted;
    try {
      await runQuery(cluster.session, query, (rows) => reader.read(rows), this.signal);
      if (endedCount < batch.length) throw cutShort();
    } catch (error) {
      if (endedCount === batch.length) return failed;
      // Spark would run the unfinished tasks for whoever read the rows of the others.
      for (const { blocks } of batch.flatMap(writesOf)) if (output) blocks.forget(output);
      const raised = raisedFailure(error, cluster.taskSettings.sealingKey);
      const othersMayRun = batch.length - endedCount > (raised ? 1 : 0);
      if (this.isWithSpark && othersMayRun) await sleep(LINGER_MS);
      if (!raised) throw error;
      const blamed = this.pending.has(batch[raised.place]) ? raised.place : endedCount;
      failed.set(batch[blamed], { ...raised.ending, blocks: [], resultBytes: 0 });
    } finally {
      this.isWithSpark = false;
    }
    return failed;
  }

  /** Spark does not say when a task starts, but it runs them about in order. */
  private noteStart(pending: PendingTask | undefined): void {
    if (pending) this.observer.started(pending.index);
  }

  /** A task that lacked a module stays pending, if that module has now been sent. */
  private async settleFailures(
    failed: Map<PendingTask, EndedTask>,
    archives: number,
  ): Promise<void> {
    if (failed.size === 0) return;
    const { shipper } = this.cluster;
    const hopeless = [...failed].filter(([, { missing }]) => !shipper.addModules(missing));
    if (hopeless.length === 0 && (await shipper.flush()) > archives) return;
    for (const [pending, ended] of failed) this.settle(pending, ended);
    // The scheduler must have the failure itself before it hears of these.
    await setImmediate();
    throw new SparkError('SPARK_JOB_CANCELLED', 'Another task of the stage failed.');
  }

  private settle(pending: PendingTask, ended: EndedTask): void {
    const { status, report, blocks, resultBytes, printed } = ended;
    if (printed.stdout) process.stdout.write(printed.stdout);
    if (printed.stderr) process.stderr.write(printed.stderr);
    this.pending.delete(pending);
    pending.resolve({ status, report, blocks, resultBytes });
  }
}
