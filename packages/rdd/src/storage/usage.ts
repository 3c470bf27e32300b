import { randomUUID } from 'node:crypto';
import type { BroadcastChannel } from 'node:worker_threads';
import { clamp, MEGABYTE } from '../memory/budget';
import type { Footprint, Ledger } from './block-set';
import { openCollectionChannel, provokeCollection } from './shared-memory';

const LEAST_BETWEEN_COLLECTIONS = 8 * MEGABYTE;
const MOST_BETWEEN_COLLECTIONS = 128 * MEGABYTE;

/**
 * Counts the bytes that a store holds. Blocks are small things on the heap, so the garbage collector
 * would not hurry to find unreachable ones: this prompts it as bytes come and go.
 */
export class Usage implements Ledger {
  /** Blocks in shared memory, and what running tasks have been allowed to add. */
  sharedBytes = 0;
  readonly channelName = `firesteel-${randomUUID()}`;
  private channel?: BroadcastChannel;
  private readonly step: number;
  private addedBytes = 0;
  private freedBytes = 0;
  private isClosed = false;

  constructor(private readonly capacity: number) {
    this.step = clamp(capacity / 4, LEAST_BETWEEN_COLLECTIONS, MOST_BETWEEN_COLLECTIONS);
  }

  get room(): number {
    return Math.max(0, this.capacity - this.sharedBytes);
  }

  add({ sharedBytes, fileBytes }: Footprint): void {
    this.sharedBytes += sharedBytes;
    this.addedBytes += sharedBytes + fileBytes;
    if (this.addedBytes < this.step) return;
    this.addedBytes = 0;
    provokeCollection();
  }

  remove({ sharedBytes }: Footprint): void {
    this.sharedBytes -= sharedBytes;
    this.freedBytes += sharedBytes;
    if (this.freedBytes < this.step || this.isClosed) return;
    this.freedBytes = 0;
    provokeCollection();
    (this.channel ??= openCollectionChannel(this.channelName)).postMessage(null);
  }

  close(): void {
    this.isClosed = true;
    this.channel?.close();
  }
}
