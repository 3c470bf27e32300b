import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Settings } from '@firesteel/base';
import type { BlockSet, Medium } from '../backend/backend';
import { divideBudget, MEGABYTE, type MemoryBudget } from '../memory/budget';
import { LOCAL_DIRECTORY } from '../settings';
import { BlockFile, isBlockLoss, readBlock, type FileBlock } from './block-file';
import { LocalBlockSet, totalLength, type WriterRange } from './block-set';
import type { StorageRequest, StorageResponse, StoredBlock } from './messages';
import { removeQuietly, Scratch } from './scratch';
import { isShared, share } from './shared-memory';
import { Usage } from './usage';

interface TaskBlocks {
  readonly reads: readonly { blocks: BlockSet; partition: number; writers?: WriterRange }[];
  readonly writes: readonly { blocks: BlockSet; writer: number }[];
}

/** One run of a task, as far as its blocks go. */
export interface Attempt {
  /** For the worker, which makes a `StoreHost` of it. */
  readonly request: StorageRequest;
  /**
   * Must be called once, however the attempt ends, and with no response if its worker died. Keeps
   * the writes of a success, and removes all else. After a loss, `has` is false for its writer.
   */
  end(response: StorageResponse | undefined, succeeded: boolean): void;
  /** After a success: all that the task emitted, to be read once. Reading may find a block lost. */
  results(emitted: Uint8Array[], response: StorageResponse): Emitted;
}

interface Emitted {
  readonly blocks: Iterable<Uint8Array>;
  readonly resultBytes: number;
}

export interface StoreOptions {
  readonly workers: number;
  /** True for threads. Processes get every block through a file. */
  readonly sharesMemory: boolean;
}

type Partitions = readonly (readonly Uint8Array[])[];

/** The driver's own blocks have no lineage to rebuild them from, so small ones never rely on a file. */
const ALWAYS_KEPT = 16 * MEGABYTE;

/** A process sends a longer result faster through a file than through its channel. */
const LARGEST_MESSAGE = 4 * MEGABYTE;

const local = (blocks: BlockSet): LocalBlockSet => blocks as LocalBlockSet;

/** The blocks of one context on this machine: in shared memory up to a budget, then in files. */
export class BlockStore {
  private readonly budget: MemoryBudget;
  private readonly scratch: Scratch;
  private readonly usage: Usage;
  private nameCount = 0;

  constructor(
    settings: Settings,
    private readonly options: StoreOptions,
  ) {
    this.budget = divideBudget(settings, options.workers);
    this.scratch = new Scratch(settings.get(LOCAL_DIRECTORY) ?? tmpdir());
    this.usage = new Usage(this.budget.storage);
  }

  /** The sizes of V8's generations in each worker. */
  get workerLimits(): { youngMegabytes: number; oldMegabytes?: number; floorMegabytes?: number } {
    const { nursery, heap, heapFloor } = this.budget.worker;
    return {
      youngMegabytes: Math.floor(nursery / MEGABYTE),
      floorMegabytes: heapFloor && Math.floor(heapFloor / MEGABYTE),
      oldMegabytes: heap && Math.floor(heap / MEGABYTE),
    };
  }

  /** A private scratch folder, which exists after this call. */
  folder(name: string): string {
    return this.scratch.folder(name);
  }

  createBlocks(medium: Medium): BlockSet {
    return new LocalBlockSet(this.usage, medium === 'memory' && this.options.sharesMemory);
  }

  storeBlocks(partitions: Partitions): BlockSet {
    const blocks = new LocalBlockSet(this.usage, false);
    const size = totalLength(partitions.flat());
    if (size > Math.max(this.usage.room, ALWAYS_KEPT)) {
      this.writeFile(blocks, partitions);
    } else if (this.options.sharesMemory) {
      const shared = partitions.map((list) => (list.every(isShared) ? [...list] : share(list)));
      blocks.commit(0, new Map(shared.entries()), this.newPath('stored'));
    } else {
      blocks.restore = () => this.writeFile(blocks, partitions);
      this.restore(blocks);
    }
    return blocks;
  }

  /**
   * Call it when a worker is at hand, since an attempt holds a part of the budget. Gives `undefined`
   * if blocks that the task reads have been lost since it was planned.
   */
  beginAttempt(task: TaskBlocks): Attempt | undefined {
    const reads = task.reads.map(({ blocks, partition, writers }) =>
      local(blocks).read(partition, writers),
    );
    if (reads.includes(undefined)) return undefined;
    const writes = task.writes.map(({ blocks }) => ({
      path: this.newPath('blocks'),
      mayShare: local(blocks).mayShare,
    }));
    const mayShare = writes.some((write) => write.mayShare);
    const request: StorageRequest = {
      workspace: { budget: this.budget.worker, spillPrefix: this.newPath('spill') },
      reads: reads as StoredBlock[][],
      writes,
      sharedAllowance: mayShare ? Math.floor(this.usage.room / this.options.workers) : 0,
      result: { path: this.newPath('result'), allowance: this.resultAllowance },
      channel: this.options.sharesMemory ? this.usage.channelName : undefined,
    };
    this.usage.sharedBytes += request.sharedAllowance;
    return {
      request,
      end: (response, succeeded) => this.end(task, request, response, succeeded),
      results: (emitted, { overflow }) => this.results(emitted, overflow),
    };
  }

  /** Call it once the workers have stopped. */
  async stop(): Promise<void> {
    this.usage.close();
    this.scratch.remove();
    await this.scratch.swept;
  }

  private end(
    task: TaskBlocks,
    request: StorageRequest,
    response: StorageResponse | undefined,
    succeeded: boolean,
  ): void {
    this.usage.sharedBytes -= request.sharedAllowance;
    // A task that ends in any other way removes its own spill files.
    if (!response) this.scratch.removeStartingWith(`${request.workspace.spillPrefix}-`);
    const loss = response?.loss;
    if (!succeeded || loss) removeQuietly(request.result.path);
    task.writes.forEach(({ blocks, writer }, index) => {
      const { path } = request.writes[index];
      const written = succeeded && !loss ? response?.written[index] : undefined;
      if (!written || !local(blocks).commit(writer, written, path)) removeQuietly(path);
    });
    if (loss?.read === undefined) return;
    const damaged = local(task.reads[loss.read].blocks);
    damaged.discard(loss.path!);
    this.restore(damaged);
  }

  private get resultAllowance(): number {
    const most = this.options.sharesMemory ? Infinity : LARGEST_MESSAGE;
    return Math.min(this.budget.worker.operators / 4, most);
  }

  private results(emitted: Uint8Array[], overflow: FileBlock[]): Emitted {
    const resultBytes = totalLength(emitted) + totalLength(overflow);
    if (overflow.length === 0) return { blocks: emitted, resultBytes };
    // It removes the file even if the result is dropped unread.
    const owner = new LocalBlockSet(this.usage, false);
    owner.commit(0, new Map([[0, overflow]]), overflow[0].path);
    function* blocks(): Generator<Uint8Array> {
      try {
        yield* emitted.splice(0);
        for (const block of overflow) yield readBlock(block);
      } finally {
        owner.free();
      }
    }
    return { blocks: blocks(), resultBytes };
  }

  private restore(blocks: LocalBlockSet): void {
    // Whatever removed the file may still be at it.
    for (let triesLeft = 3; blocks.restore && !blocks.has(0) && triesLeft > 0; triesLeft--) {
      try {
        blocks.restore();
      } catch (error) {
        if (!isBlockLoss(error)) throw error;
      }
    }
  }

  private writeFile(blocks: LocalBlockSet, partitions: Partitions): void {
    const file = new BlockFile(this.newPath('stored'));
    const written = partitions.map((list) => list.map((block) => file.append(block)));
    blocks.commit(0, new Map(written.entries()), file.path);
  }

  private newPath(kind: string): string {
    return join(this.scratch.root, `${kind}-${this.nameCount++}`);
  }
}
