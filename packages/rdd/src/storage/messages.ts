import type { FileBlock } from './block-file';
import type { Workspace } from './workspace';

/** What passes between the block store and a worker. It survives structured cloning. */

/** A view of shared memory, which crosses threads without a copy, or a part of a scratch file. */
export type StoredBlock = Uint8Array | FileBlock;

/** What one writer wrote, by partition. */
export type WrittenBlocks = Map<number, StoredBlock[]>;

export interface StorageRequest {
  readonly workspace: Workspace;
  readonly reads: StoredBlock[][];
  /** For each write, the file for the blocks that do not stay in memory. */
  readonly writes: { readonly path: string; readonly mayShare: boolean }[];
  /** The bytes of shared memory that the writes may take between them. */
  readonly sharedAllowance: number;
  /** The file for what the task emits beyond `allowance` bytes. */
  readonly result: { readonly path: string; readonly allowance: number };
  /** The channel on which the store asks threads to let go of shared memory. */
  readonly channel?: string;
}

export interface StorageResponse {
  /** For each write, its blocks, or `undefined` if it was not finished. */
  readonly written: (WrittenBlocks | undefined)[];
  /** The blocks of the result that follow those in memory. */
  readonly overflow: FileBlock[];
  /** Whether a scratch file was lost or damaged, which makes the task's outcome void. */
  readonly isLost: boolean;
  /** `read` is missing if the file was one of the task's own. */
  readonly loss?: { readonly reason: string; readonly read?: number; readonly path?: string };
}
