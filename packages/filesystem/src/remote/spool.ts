import { randomUUID } from 'node:crypto';
import { promises as disk } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writing } from '../local-faults';

const BLOCK_SIZE = 1024 * 1024;

/** A remote file's bytes on the local disk. It has no name, so it goes with its process at the latest. */
export class Spool {
  size = 0;

  private constructor(private readonly handle: disk.FileHandle) {}

  static async create(): Promise<Spool> {
    const path = join(tmpdir(), `firesteel-spool-${randomUUID()}`);
    const handle = await writing(path, disk.open(path, 'wx+', 0o600));
    await disk.rm(path);
    return new Spool(handle);
  }

  async append(bytes: Uint8Array): Promise<void> {
    await writing(`a temporary file in ${tmpdir()}`, this.handle.writeFile(bytes));
    this.size += bytes.length;
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    const length = Math.min(target.length, 1024 * BLOCK_SIZE);
    return (await this.handle.read(target, 0, length, offset)).bytesRead;
  }

  async *blocks(): AsyncGenerator<Uint8Array> {
    for (let offset = 0; offset < this.size;) {
      const block = Buffer.allocUnsafe(Math.min(BLOCK_SIZE, this.size - offset));
      const length = await this.read(offset, block);
      offset += length;
      yield block.subarray(0, length);
    }
  }

  close(): Promise<void> {
    return this.handle.close().catch(() => {});
  }
}
