import type { BroadcastChannel } from 'node:worker_threads';
import { alignedCopy } from '../backend/alignment';
import type { TaskHost } from '../backend/backend';
import { BlockFile, isBlockLoss, readBlock, type FileBlock } from './block-file';
import type { StorageRequest, StorageResponse, StoredBlock, WrittenBlocks } from './messages';
import { isShared, openCollectionChannel, share } from './shared-memory';
import type { Workspace } from './workspace';

/** Blocks below this size are gathered, and shared together. */
const SMALL_BLOCK = 32 * 1024;
const GATHERED_BYTES = 2 ** 20;

let collectionChannel: BroadcastChannel | undefined;

/** Puts one write's blocks in shared memory while there is room, and then in its file. */
class BlockSink {
  finished?: WrittenBlocks;
  private readonly written: WrittenBlocks = new Map();
  private small: { list: StoredBlock[]; index: number }[] = [];
  private smallBytes = 0;

  constructor(
    private readonly file: BlockFile,
    private readonly takeRoom: (bytes: number) => boolean,
  ) {}

  write(partition: number, block: Uint8Array): void {
    const list = this.written.get(partition) ?? [];
    this.written.set(partition, list);
    if (!this.takeRoom(block.length)) {
      list.push(this.file.append(block));
    } else if (block.length >= SMALL_BLOCK) {
      list.push(...share([block]));
    } else {
      this.small.push({ list, index: list.push(alignedCopy(block)) - 1 });
      if ((this.smallBytes += block.length) >= GATHERED_BYTES) this.shareSmallBlocks();
    }
  }

  finish(): void {
    this.shareSmallBlocks();
    this.finished = this.written;
  }

  blocksOf(partition: number): StoredBlock[] {
    return this.written.get(partition) ?? [];
  }

  private shareSmallBlocks(): void {
    if (this.small.length === 0) return;
    const shared = share(this.small.map(({ list, index }) => list[index] as Uint8Array));
    this.small.forEach(({ list, index }, position) => (list[index] = shared[position]));
    [this.small, this.smallBytes] = [[], 0];
  }
}

/** The block store as one attempt of a task sees it, in a thread or in another process. */
export class StoreHost implements TaskHost {
  readonly emitted: Uint8Array[] = [];
  readonly workspace: Workspace;
  private readonly sinks: BlockSink[];
  private readonly resultFile: BlockFile;
  private readonly overflow: FileBlock[] = [];
  private emittedBytes = 0;
  private room: number;
  private loss?: StorageResponse['loss'];

  constructor(
    private readonly request: StorageRequest,
    readonly isCancelled: () => boolean,
  ) {
    this.workspace = { ...request.workspace, onLoss: ({ reason }) => (this.loss ??= { reason }) };
    this.resultFile = new BlockFile(request.result.path);
    this.room = request.sharedAllowance;
    this.sinks = request.writes.map(
      ({ path, mayShare }) =>
        new BlockSink(new BlockFile(path), (bytes) => mayShare && this.takeRoom(bytes)),
    );
    if (request.channel) collectionChannel ??= openCollectionChannel(request.channel);
  }

  async *read(read: number): AsyncGenerator<Uint8Array> {
    yield* this.readNow(read);
  }

  readNow(read: number): Iterable<Uint8Array> {
    return this.load(this.request.reads[read], read);
  }

  /** What this task has itself written. */
  readBack(write: number, partition: number): Iterable<Uint8Array> {
    return this.load(this.sinks[write].blocksOf(partition));
  }

  write(write: number, partition: number, block: Uint8Array): void {
    this.watch(() => this.sinks[write].write(partition, block));
  }

  finish(write: number): void {
    this.sinks[write].finish();
  }

  emit(block: Uint8Array): void {
    this.emittedBytes += block.length;
    if (this.emittedBytes <= this.request.result.allowance) {
      this.emitted.push(isShared(block) ? block : alignedCopy(block));
    } else {
      this.overflow.push(this.watch(() => this.resultFile.append(block)));
    }
  }

  /** For `Attempt.end`, once the task is over. */
  response(): StorageResponse {
    return {
      written: this.sinks.map((sink) => sink.finished),
      overflow: this.overflow,
      isLost: this.loss !== undefined,
      loss: this.loss,
    };
  }

  private *load(blocks: readonly StoredBlock[], read?: number): Generator<Uint8Array> {
    for (const block of blocks) {
      yield block instanceof Uint8Array
        ? block
        : this.watch(() => readBlock(block), read, block.path);
    }
  }

  /** A loss is kept apart from the task's outcome, since a user's function may catch the error. */
  private watch<T>(work: () => T, read?: number, path?: string): T {
    try {
      return work();
    } catch (error) {
      if (isBlockLoss(error)) this.loss ??= { reason: error.reason, read, path };
      throw error;
    }
  }

  private takeRoom(bytes: number): boolean {
    if (bytes > this.room) return false;
    this.room -= bytes;
    return true;
  }
}
