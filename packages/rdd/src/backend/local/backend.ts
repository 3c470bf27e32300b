import { SparkError, type Settings } from '@firesteel/base';
import { MAX_FAILURES } from '../../settings';
import { BlockStore } from '../../storage/store';
import type {
  Backend,
  BackendFactory,
  BlockSet,
  Medium,
  Stage,
  StageObserver,
  Task,
  TaskResult,
} from '../backend';
import { attemptsAfter, DEFAULT_ATTEMPTS } from '../retries';
import { AddedFiles } from './added-files';
import { parseLocalMaster, type LocalMaster } from './master';
import type { TaskResponse } from './messages';
import { WorkerPool } from './pool';
import { ProcessWorker } from './process';
import { ThreadWorker } from './thread';
import type { Worker } from './worker';

function isWorkerLoss(error: unknown): error is SparkError {
  return error instanceof SparkError && error.condition === 'WORKER_LOST';
}

function gaveUp({ condition, reason, cause }: SparkError, attempts: number): SparkError {
  const tried = `The task was tried ${attempts === 1 ? 'once' : `${attempts} times`}`;
  return new SparkError(condition, `${reason} ${tried} (\`spark.task.maxFailures\`).`, { cause });
}

/** Runs tasks on this machine, in threads or in child processes. */
class LocalBackend implements Backend {
  readonly parallelism: number;
  private readonly store: BlockStore;
  private readonly pool: WorkerPool;
  private readonly maxFailures: number | undefined;
  private readonly addedFiles: AddedFiles;

  constructor(script: string, master: LocalMaster, settings: Settings) {
    const { kind, workers, oldMegabytes } = master;
    this.parallelism = workers;
    this.maxFailures = master.maxFailures ?? settings.get(MAX_FAILURES);
    this.store = new BlockStore(settings, { workers, sharesMemory: kind === 'threads' });
    this.addedFiles = new AddedFiles(this.store);
    const limits = { ...this.store.workerLimits, ...(oldMegabytes && { oldMegabytes }) };
    const WorkerOfKind = kind === 'threads' ? ThreadWorker : ProcessWorker;
    this.pool = new WorkerPool(() => new WorkerOfKind(script, limits), workers);
  }

  createBlocks(medium: Medium): BlockSet {
    return this.store.createBlocks(medium);
  }

  storeBlocks(partitions: readonly (readonly Uint8Array[])[]): BlockSet {
    return this.store.storeBlocks(partitions);
  }

  addFile(path: string): void {
    this.addedFiles.add(path);
  }

  filesDirectory(): string {
    return this.addedFiles.directory();
  }

  submit(stage: Stage, signal: AbortSignal, observer: StageObserver): Promise<TaskResult>[] {
    // In shared memory, the code reaches a thread without a copy for each task.
    const code = new Uint8Array(new SharedArrayBuffer(stage.code.length));
    code.set(stage.code);
    const shared = { ...stage, code };
    return stage.tasks.map((_, index) => this.runWithRetries(shared, index, signal, observer));
  }

  async stop(): Promise<void> {
    await this.pool.stop();
    await this.store.stop();
  }

  private async runWithRetries(
    { job, code, tasks }: Stage,
    index: number,
    signal: AbortSignal,
    observer: StageObserver,
  ): Promise<TaskResult> {
    const run = (worker: Worker): Promise<TaskResult> => {
      observer.started(index, worker.name);
      return this.attempt(worker, code, tasks[index], signal);
    };
    for (let attempts = 1; ; attempts++) {
      try {
        const result = await this.pool.withWorker({ job, signal }, run);
        if (result.status === 'lost' || attempts >= attemptsAfter(result, this.maxFailures))
          return result;
        observer.retried(index, result);
      } catch (error) {
        signal.throwIfAborted();
        if (!isWorkerLoss(error)) throw error;
        if (attempts >= (this.maxFailures ?? DEFAULT_ATTEMPTS)) throw gaveUp(error, attempts);
        observer.retried(index, error);
      }
    }
  }

  private async attempt(
    worker: Worker,
    code: Uint8Array,
    task: Task,
    signal: AbortSignal,
  ): Promise<TaskResult> {
    // A listener that was told of the start may have cancelled the job.
    signal.throwIfAborted();
    const filesDirectory = this.addedFiles.isEmpty ? undefined : this.addedFiles.directory();
    const attempt = this.store.beginAttempt(task);
    if (!attempt) return { status: 'lost' };
    const { program } = task;
    let response: TaskResponse;
    try {
      response = await worker.run({ code, program, store: attempt.request, filesDirectory });
    } catch (error) {
      attempt.end(undefined, false);
      throw error;
    }
    const { outcome, emitted, store } = response;
    attempt.end(store, outcome.status === 'succeeded');
    // Even a success does not count after a loss: the user's code may have swallowed the error.
    if (store.isLost) return { status: 'lost', reason: store.loss?.reason };
    if (outcome.status !== 'succeeded') return { ...outcome, blocks: [] };
    return { ...outcome, ...attempt.results(emitted, store) };
  }
}

/** Serves the `local` and `local-cluster` masters, with workers that run `script`. */
export function localBackends(script: string): BackendFactory {
  return (url, settings) => {
    const master = parseLocalMaster(url, settings);
    return master && new LocalBackend(script, master, settings);
  };
}
