import type { TaskResult } from '../backend';

export interface FileRange {
  readonly path: string;
  readonly offset: number;
  readonly length: number;
}

/** A view of shared memory, which crosses threads without a copy, or a part of a scratch file. */
export type StoredBlock = Uint8Array | FileRange;

/** What one writer wrote, by partition. */
export type WrittenBlocks = Map<number, StoredBlock[]>;

export interface TaskRequest {
  readonly code: Uint8Array;
  readonly program: Uint8Array;
  readonly reads: StoredBlock[][];
  /** For each write, the file that it goes to, or `undefined` for memory. */
  readonly writes: (string | undefined)[];
  readonly filesDirectory?: string;
}

export interface TaskResponse extends TaskResult {
  /** For each write, its blocks, or `undefined` if it was not finished. */
  readonly written: (WrittenBlocks | undefined)[];
}

/** Given to a thread as it starts. */
export interface ThreadData {
  /** One element, which the driver sets to 1 to cancel the running task. */
  readonly cancelled: Int32Array;
}
