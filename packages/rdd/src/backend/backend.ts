import type { Logger, Settings } from '@firesteel/base';
import type { Workspace } from '../storage/workspace';

export type Medium = 'memory' | 'disk';

/**
 * Blocks of bytes that a backend keeps, by partition: a shuffle, a cache or a broadcast. The driver
 * holds this handle and never sees the bytes. They are freed when the handle is collected, too.
 */
export interface BlockSet {
  /** Whether that writer's blocks are all here. It turns false again if they are found lost. */
  has(writer: number): boolean;
  /** Changes when a lost writer's blocks are replaced by ones that may differ from them. */
  readonly revision?: number;
  /** The size of a partition, over the writers that are here. */
  bytesOf?(partition: number): number;
  /** The size of all partitions, where adding up `bytesOf` would be slow. */
  readonly byteLength?: number;
  free(): void;
}

/** A partition's blocks, in the order of their writers, then as they were written. */
export interface Read {
  readonly blocks: BlockSet;
  readonly partition: number;
  /** The writers whose blocks it needs, up to but not including `end`. */
  readonly writers: { readonly start: number; readonly end: number };
}

export interface Task {
  readonly program: Uint8Array;
  readonly reads: readonly Read[];
  /** A write counts only if the task succeeds, and then replaces any by the same writer. */
  readonly writes: readonly { blocks: BlockSet; writer: number }[];
}

/** Tasks that can run in any order, and the code that they share. */
export interface Stage {
  /** Stages of one job count together when workers are shared out. */
  readonly job: number;
  readonly label: string;
  readonly code: Uint8Array;
  readonly tasks: readonly Task[];
}

export interface TaskOutcome {
  /** `failed` will surely happen again. `threw` is an error of the user's code, and may not. */
  readonly status: 'succeeded' | 'failed' | 'threw';
  readonly report: Uint8Array;
}

export interface FinishedTask extends TaskOutcome {
  /** What the task emitted. It is read once, and may throw an error that `isBlockLoss` knows. */
  readonly blocks: Iterable<Uint8Array>;
  /** Their size. It may be left out if they are an array. */
  readonly resultBytes?: number;
}

/**
 * `lost` means that stored bytes which the task needed are gone or damaged. The scheduler rebuilds
 * the writers that `BlockSet.has` no longer reports, and submits the task again.
 */
export type TaskResult = FinishedTask | { readonly status: 'lost'; readonly reason?: string };

/** For progress reports only. `task` is a place in the stage's list. */
export interface StageObserver {
  started(task: number, worker?: string): void;
  /** An attempt has failed, and the backend will make another. */
  retried(task: number, failure: Error | TaskOutcome): void;
}

/** Somewhere to run tasks and keep their blocks. It also replaces lost workers, and retries. */
export interface Backend {
  /** How many tasks run at once. It may change when `ready` settles. */
  readonly parallelism: number;
  /**
   * Whether it may run a task again at any later time, to remake that task's blocks. A task that
   * fills a cache then does nothing else. Stages are taken to be costly, and are kept few.
   */
  readonly replaysTasks?: boolean;
  /** Awaited before any RDD is planned. */
  ready?(): Promise<void>;
  createBlocks(medium: Medium, purpose: 'shuffle' | 'cache'): BlockSet;
  /** Keeps blocks that the driver made, a list for each partition. */
  storeBlocks(partitions: readonly (readonly Uint8Array[])[]): BlockSet;
  /** Makes a local file or folder available to tasks, under its own name. */
  addFile(path: string): void;
  /** Where the driver finds added files. */
  filesDirectory(): string;
  /** Each task's last attempt. After an abort they all settle soon, and by then run no more. */
  submit(stage: Stage, signal: AbortSignal, observer: StageObserver): Promise<TaskResult>[];
  stop(): Promise<void>;
}

/** The backend as a running task sees it. `read` and `write` are places in the task's lists. */
export interface TaskHost {
  /** The task's memory budget, and where it spills. */
  readonly workspace?: Workspace;
  /** Each block starts on an 8-byte boundary, and never changes. */
  read(read: number): AsyncIterable<Uint8Array>;
  /** As `read`, for a host that has no need to wait. */
  readNow?(read: number): Iterable<Uint8Array>;
  /** What this task has itself written. */
  readBack?(write: number, partition: number): Iterable<Uint8Array>;
  /** Copies the block. */
  write(write: number, partition: number, block: Uint8Array): void;
  /** Declares a write complete. One that a task never got to is left out. */
  finish(write: number): void;
  /** Copies a block of the result, for the driver. */
  emit(block: Uint8Array): void;
  isCancelled(): boolean;
  /** Aborted when the task is cancelled, but only once its event loop turns. */
  readonly signal?: AbortSignal;
}

/** Makes the backend for a master URL, or returns `undefined` if it knows none such. */
export type BackendFactory = (
  master: string,
  settings: Settings,
  logger: Logger,
) => Backend | undefined;
