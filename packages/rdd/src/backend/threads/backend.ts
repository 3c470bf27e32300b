import { cpSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { LOCAL_DIRECTORY, MAX_FAILURES } from '../../settings';
import type {
  Backend,
  BackendFactory,
  BlockSet,
  Medium,
  Stage,
  Task,
  TaskResult,
} from '../backend';
import { LocalBlockSet } from './block-set';
import { ThreadPool } from './pool';
import { removeQuietly, Scratch } from './scratch';
import { isShared, share } from './shared-memory';
import type { Thread } from './thread';

/** Unless told otherwise, a task that throws is not run again, but one whose thread dies is. */
const ATTEMPTS_AFTER_LOSS = 4;

class ThreadBackend implements Backend {
  private readonly pool: ThreadPool;
  private addedFiles?: string;
  private folderCount = 0;

  constructor(
    script: string,
    readonly parallelism: number,
    private readonly scratch: Scratch,
    private readonly maxFailures: number | undefined,
  ) {
    this.pool = new ThreadPool(script, parallelism);
  }

  createBlocks(medium: Medium): BlockSet {
    if (medium === 'memory') return new LocalBlockSet();
    return new LocalBlockSet(this.scratch.folder(`blocks-${this.folderCount++}`));
  }

  storeBlocks(partitions: readonly (readonly Uint8Array[])[]): BlockSet {
    const stored = partitions.map((blocks) =>
      blocks.every(isShared) ? [...blocks] : share(blocks),
    );
    const blocks = new LocalBlockSet();
    blocks.commit(0, new Map(stored.entries()));
    return blocks;
  }

  addFile(path: string): void {
    cpSync(path, join(this.filesDirectory(), basename(path)), {
      recursive: true,
      dereference: true,
    });
  }

  filesDirectory(): string {
    return (this.addedFiles ??= this.scratch.folder('files'));
  }

  submit({ code, tasks }: Stage, signal: AbortSignal): Promise<TaskResult>[] {
    const [sharedCode] = share([code]);
    return tasks.map((task) => this.runWithRetries(sharedCode, task, signal));
  }

  async stop(): Promise<void> {
    await this.pool.stop();
    this.scratch.remove();
  }

  private async runWithRetries(
    code: Uint8Array,
    task: Task,
    signal: AbortSignal,
  ): Promise<TaskResult> {
    for (let attempt = 1; ; attempt++) {
      try {
        const result = await this.pool.withThread(signal, (thread) => this.run(thread, code, task));
        if (result.status !== 'threw' || attempt >= (this.maxFailures ?? 1)) return result;
      } catch (error) {
        signal.throwIfAborted();
        if (attempt >= (this.maxFailures ?? ATTEMPTS_AFTER_LOSS)) throw error;
      }
    }
  }

  private async run(thread: Thread, code: Uint8Array, task: Task): Promise<TaskResult> {
    const targets = task.writes.map(({ blocks }) => blocks as LocalBlockSet);
    const files = targets.map((target) => target.newFile());
    const { written, ...result } = await thread.run({
      code,
      program: task.program,
      reads: task.reads.map(({ blocks, partition }) => (blocks as LocalBlockSet).read(partition)),
      writes: files,
      filesDirectory: this.addedFiles,
    });
    written.forEach((blocks, index) => {
      const file = files[index];
      if (blocks && result.status === 'succeeded') {
        targets[index].commit(task.writes[index].writer, blocks);
      } else if (file !== undefined) {
        removeQuietly(file);
      }
    });
    return result;
  }
}

/** Serves `local`, `local[N]`, `local[*]` and `local[N, attempts]`, with threads that run `script`. */
export function threadBackends(script: string): BackendFactory {
  return (master, settings) => {
    const match = /^local(?:\[\s*(\*|[1-9]\d*)\s*(?:,\s*([1-9]\d*)\s*)?\])?$/.exec(master);
    if (!match) return undefined;
    const [, threads = '1', attempts] = match;
    return new ThreadBackend(
      script,
      threads === '*' ? availableParallelism() : Number(threads),
      new Scratch(settings.get(LOCAL_DIRECTORY) ?? tmpdir()),
      attempts === undefined ? settings.get(MAX_FAILURES) : Number(attempts),
    );
  };
}
