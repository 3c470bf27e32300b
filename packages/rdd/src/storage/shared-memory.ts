import { BroadcastChannel } from 'node:worker_threads';
import { ALIGNMENT, alignedLength } from '../backend/alignment';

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

/** V8 starts a full collection when buffers have grown by 64 MB since the last. */
const PROVOCATION_BYTES = 128 * 2 ** 20;

/**
 * Shared memory is freed when the last thread that saw it collects its garbage, but V8 does not
 * count it, so a quiet thread might never do so. V8 does count an ordinary buffer, and one that is
 * never touched costs no real memory.
 */
export function provokeCollection(): void {
  new ArrayBuffer(PROVOCATION_BYTES);
}

/** A channel whose every message has this thread collect its garbage, even while it has no task. */
export function openCollectionChannel(name: string): BroadcastChannel {
  const channel = new BroadcastChannel(name);
  channel.onmessage = provokeCollection;
  return channel.unref();
}
