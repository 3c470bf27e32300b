import { randomUUID } from 'node:crypto';
import type { SparkError } from '@firesteel/base';
import { BlockFile, isBlockLoss, readBlock, type FileBlock } from './block-file';
import { removeQuietly } from './scratch';

interface SpillListener {
  onLoss(error: SparkError): void;
  onRemoval(): void;
}

/** Blocks that one task sets aside on disk. It holds no descriptor, so a task may have hundreds. */
export class SpillFile {
  private readonly file: BlockFile;
  private readonly blocks: FileBlock[] = [];

  constructor(
    prefix: string,
    private readonly listener: SpillListener,
  ) {
    this.file = new BlockFile(`${prefix}-${randomUUID()}`);
  }

  get byteLength(): number {
    return this.file.size;
  }

  get blockCount(): number {
    return this.blocks.length;
  }

  /** Writes the block at once, so the caller may reuse its memory. Returns the block's index. */
  append(block: Uint8Array): number {
    return this.blocks.push(this.reportingLoss(() => this.file.append(block))) - 1;
  }

  /** One block, in a fresh buffer of its own, and so on an 8-byte boundary. */
  readAt(index: number): Uint8Array {
    return this.reportingLoss(() => readBlock(this.blocks[index]));
  }

  /** The blocks in order, each read only when it is wanted. It may be called many times. */
  *read(): Generator<Uint8Array> {
    for (let index = 0; index < this.blocks.length; index++) yield this.readAt(index);
  }

  /** Frees the disk space before the task's end. */
  remove(): void {
    if (this.blocks.length > 0) removeQuietly(this.file.path);
    this.listener.onRemoval();
  }

  private reportingLoss<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (isBlockLoss(error)) this.listener.onLoss(error);
      throw error;
    }
  }
}
