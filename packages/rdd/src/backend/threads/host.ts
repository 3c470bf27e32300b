import { appendFileSync } from 'node:fs';
import { openFile } from '@firesteel/filesystem';
import { alignedCopy } from '../alignment';
import type { TaskHost } from '../backend';
import type { FileRange, StoredBlock, TaskRequest, WrittenBlocks } from './messages';
import { share } from './shared-memory';

/** Blocks below this size are gathered, and shared together. */
const SMALL_BLOCK = 32 * 1024;

/** Puts one write's blocks in shared memory, or at the end of its file. */
class BlockSink {
  private readonly written: WrittenBlocks = new Map();
  private readonly small: { list: StoredBlock[]; index: number }[] = [];
  private fileSize = 0;
  finished?: WrittenBlocks;

  constructor(private readonly path: string | undefined) {}

  write(partition: number, block: Uint8Array): void {
    const list = this.written.get(partition) ?? [];
    this.written.set(partition, list);
    if (this.path !== undefined) {
      appendFileSync(this.path, block);
      list.push({ path: this.path, offset: this.fileSize, length: block.length });
      this.fileSize += block.length;
    } else if (block.length < SMALL_BLOCK) {
      this.small.push({ list, index: list.push(alignedCopy(block)) - 1 });
    } else {
      list.push(...share([block]));
    }
  }

  finish(): void {
    const shared = share(this.small.map(({ list, index }) => list[index] as Uint8Array));
    this.small.forEach(({ list, index }, position) => (list[index] = shared[position]));
    this.finished = this.written;
  }
}

async function readRange({ path, offset, length }: FileRange): Promise<Uint8Array> {
  const file = await openFile(path);
  const bytes = await file.read(offset, length).finally(() => file.close());
  if (bytes.length < length) throw new Error(`The scratch file ${path} was cut short.`);
  return bytes;
}

/** The thread backend, as one task sees it. */
export class ThreadHost implements TaskHost {
  readonly emitted: Uint8Array<ArrayBuffer>[] = [];
  private readonly sinks: BlockSink[];

  constructor(
    private readonly request: TaskRequest,
    private readonly cancelled: Int32Array,
  ) {
    this.sinks = request.writes.map((path) => new BlockSink(path));
  }

  async *read(read: number): AsyncGenerator<Uint8Array> {
    for (const block of this.request.reads[read]) {
      yield block instanceof Uint8Array ? block : await readRange(block);
    }
  }

  write(write: number, partition: number, block: Uint8Array): void {
    this.sinks[write].write(partition, block);
  }

  finish(write: number): void {
    this.sinks[write].finish();
  }

  emit(block: Uint8Array): void {
    this.emitted.push(alignedCopy(block));
  }

  isCancelled(): boolean {
    return Atomics.load(this.cancelled, 0) !== 0;
  }

  written(): (WrittenBlocks | undefined)[] {
    return this.sinks.map((sink) => sink.finished);
  }
}
