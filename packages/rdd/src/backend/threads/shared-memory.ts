import { ALIGNMENT, alignedLength } from '../alignment';
import type { StoredBlock } from './messages';

/** Copies blocks into one piece of shared memory. Many small pieces would be slow to post. */
export function share(blocks: readonly Uint8Array[]): Uint8Array[] {
  const size = blocks.reduce((sum, block) => sum + alignedLength(block.length), 0);
  const memory = new SharedArrayBuffer(size);
  let offset = 0;
  return blocks.map((block) => {
    const view = new Uint8Array(memory, offset, block.length);
    view.set(block);
    offset += alignedLength(block.length);
    return view;
  });
}

export function isShared(block: Uint8Array): boolean {
  return block.buffer instanceof SharedArrayBuffer && block.byteOffset % ALIGNMENT === 0;
}

const REPORT_EVERY = 128 * 2 ** 20;
let unreported = 0;

/**
 * Shared memory is freed when the last thread that saw it collects its garbage, but V8 does not
 * count it, so a quiet thread might never do so. V8 does count an ordinary buffer, and one that is
 * never touched costs no real memory.
 */
export function reportSharedMemory(blocks: readonly StoredBlock[]): void {
  for (const block of blocks) if (block instanceof Uint8Array) unreported += block.length;
  if (unreported < REPORT_EVERY) return;
  unreported = 0;
  new ArrayBuffer(REPORT_EVERY);
}
