import { join } from 'node:path';
import { internalError } from '@firesteel/base';
import type { BlockSet } from '../backend';
import type { StoredBlock, WrittenBlocks } from './messages';
import { removeQuietly } from './scratch';
import { reportSharedMemory } from './shared-memory';

const abandonedFolders = new FinalizationRegistry(removeQuietly);

export class LocalBlockSet implements BlockSet {
  /** By writer, with holes for those still to come. */
  private written: WrittenBlocks[] | undefined = [];
  private fileCount = 0;

  /** With no folder, blocks stay in memory. */
  constructor(private readonly folder?: string) {
    if (folder !== undefined) abandonedFolders.register(this, folder);
  }

  has(writer: number): boolean {
    return this.written?.[writer] !== undefined;
  }

  read(partition: number): StoredBlock[] {
    if (!this.written) throw internalError('A task reads blocks that were freed.');
    return this.written.flatMap((blocks) => blocks.get(partition) ?? []);
  }

  /** Each attempt gets a file of its own. */
  newFile(): string | undefined {
    return this.folder && join(this.folder, `blocks-${this.fileCount++}`);
  }

  commit(writer: number, blocks: WrittenBlocks): void {
    if (this.written) this.written[writer] = blocks;
    for (const partition of blocks.values()) reportSharedMemory(partition);
  }

  free(): void {
    this.written = undefined;
    if (this.folder !== undefined) removeQuietly(this.folder);
  }
}
