import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';

/** Blocks beyond this many bytes wait in a file. */
const HELD_BYTES = 32 * 2 ** 20;

export type Spooled = Uint8Array | { readonly offset: number; readonly length: number };

const abandoned = new FinalizationRegistry(closeSync);

export function readRange(descriptor: number, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let filled = 0; filled < length;) {
    const count = readSync(descriptor, bytes, filled, length - filled, offset + filled);
    if (count === 0) throw new Error('A scratch file was cut short.');
    filled += count;
  }
  return bytes;
}

export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += writeSync(descriptor, bytes, written);
}

/** Keeps blocks that arrive before they are wanted, in bounded memory, for as long as it is reachable. */
export class Spool {
  private heldBytes = 0;
  private file?: number;
  private fileBytes = 0;

  constructor(private readonly newPath: () => string) {}

  put(block: Uint8Array): Spooled {
    this.heldBytes += block.length;
    if (this.heldBytes <= HELD_BYTES) return block;
    writeFully((this.file ??= this.open()), block);
    const offset = this.fileBytes;
    this.fileBytes += block.length;
    return { offset, length: block.length };
  }

  *read(blocks: Iterable<Spooled>): Generator<Uint8Array> {
    for (const block of blocks) {
      yield block instanceof Uint8Array ? block : readRange(this.file!, block.offset, block.length);
    }
  }

  private open(): number {
    const path = this.newPath();
    const file = openSync(path, 'w+', 0o600);
    // Without a name, it goes with the process, however that ends.
    unlinkSync(path);
    abandoned.register(this, file);
    return file;
  }
}
