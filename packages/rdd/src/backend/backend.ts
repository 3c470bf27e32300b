import type { Settings } from '@firesteel/base';

export type Medium = 'memory' | 'disk';

/**
 * Blocks of bytes that a backend keeps, by partition: a shuffle, a cache or a broadcast. The driver
 * holds this handle and never sees the bytes. They are freed when the handle is collected, too.
 */
export interface BlockSet {
  /** Whether that writer's blocks are all here. */
  has(writer: number): boolean;
  free(): void;
}

export interface Task {
  readonly program: Uint8Array;
  /** A read gives a partition's blocks in the order of their writers, then as they were written. */
  readonly reads: readonly { blocks: BlockSet; partition: number }[];
  /** A write counts only if the task succeeds, and then replaces any by the same writer. */
  readonly writes: readonly { blocks: BlockSet; writer: number }[];
}

/** Tasks that can run in any order, and the code that they share. */
export interface Stage {
  readonly code: Uint8Array;
  readonly tasks: readonly Task[];
}

export interface TaskOutcome {
  /** `failed` will surely happen again. `threw` is an error of the user's code, and may not. */
  readonly status: 'succeeded' | 'failed' | 'threw';
  readonly report: Uint8Array;
}

export interface TaskResult extends TaskOutcome {
  /** What the task emitted. */
  readonly blocks: Uint8Array[];
}

/** Somewhere to run tasks and keep their blocks. It also replaces lost workers, and retries. */
export interface Backend {
  /** How many tasks run at once. */
  readonly parallelism: number;
  createBlocks(medium: Medium): BlockSet;
  /** Keeps blocks that the driver made, a list for each partition. */
  storeBlocks(partitions: readonly (readonly Uint8Array[])[]): BlockSet;
  /** Makes a local file or folder available to tasks, under its own name. */
  addFile(path: string): void;
  /** Where the driver finds added files. */
  filesDirectory(): string;
  /** Each task's last attempt. After an abort they all settle soon, and by then run no more. */
  submit(stage: Stage, signal: AbortSignal): Promise<TaskResult>[];
  stop(): Promise<void>;
}

/** The backend as a running task sees it. `read` and `write` are places in the task's lists. */
export interface TaskHost {
  /** Each block starts on an 8-byte boundary, and never changes. */
  read(read: number): AsyncIterable<Uint8Array>;
  /** Copies the block. */
  write(write: number, partition: number, block: Uint8Array): void;
  /** Declares a write complete. One that a task never got to is left out. */
  finish(write: number): void;
  /** Copies a block of the result, for the driver. */
  emit(block: Uint8Array): void;
  isCancelled(): boolean;
}

/** Makes the backend for a master URL, or returns `undefined` if it knows none such. */
export type BackendFactory = (master: string, settings: Settings) => Backend | undefined;
