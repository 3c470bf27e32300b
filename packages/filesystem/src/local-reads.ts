/** Reads ranges of a local file. */
import { closeSync, fstatSync, openSync, promises as disk, readSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ReadableFile } from './file-system';
import { reading } from './local-faults';

/** Node refuses a single read of 2 GiB or more. */
const LARGEST_READ = 2 ** 30;

/** Blocking reads let the event loop turn this often, for a task's output, timers and messages. */
const TURN_MILLISECONDS = 20;
let lastTurn = 0;

interface Handle {
  readonly size: number;
  read(bytes: Uint8Array, at: number, length: number, offset: number): Promise<number>;
  close(): Promise<void>;
}

async function openInBackground(path: string): Promise<Handle> {
  const handle = await disk.open(path, 'r');
  return {
    size: (await handle.stat()).size,
    read: async (...range) => (await handle.read(...range)).bytesRead,
    close: () => handle.close(),
  };
}

async function openBlocking(path: string): Promise<Handle> {
  const file = openSync(path, 'r');
  let isOpen = true;
  return {
    size: fstatSync(file).size,
    async read(...range) {
      if (performance.now() - lastTurn > TURN_MILLISECONDS) {
        await nextTurn();
        lastTurn = performance.now();
      }
      // The number may be another file's by now.
      if (!isOpen) throw new Error('it is closed');
      return readSync(file, ...range);
    },
    async close() {
      if (isOpen) closeSync(file);
      isOpen = false;
    },
  };
}

let openHandle = openInBackground;

/**
 * For a thread that does nothing but one task at a time. Each trip to Node's thread pool waits for a
 * core twice, and with every core busy those waits are a seventh of a scan's time.
 */
export function blockOnLocalReads(): void {
  openHandle = openBlocking;
}

async function readRange(
  handle: Handle,
  offset: number,
  length: number,
  target?: Uint8Array,
): Promise<Buffer> {
  const bytes = target
    ? Buffer.from(target.buffer, target.byteOffset, length)
    : Buffer.allocUnsafeSlow(length);
  let filled = 0;
  while (filled < length) {
    const wanted = Math.min(length - filled, LARGEST_READ);
    const count = await handle.read(bytes, filled, wanted, offset + filled);
    if (count === 0) break;
    filled += count;
  }
  return bytes.subarray(0, filled);
}

export async function open(path: string): Promise<ReadableFile> {
  const handle = await reading(path, openHandle(path));
  const { size, close } = handle;
  return {
    size,
    read: (offset, length, target) =>
      reading(
        path,
        readRange(handle, offset, Math.max(0, Math.min(length, size - offset)), target),
      ),
    close,
  };
}
