import { SparkError } from '@firesteel/base';
import { compressionOf } from './compression';
import type { FileRef, ReadableFile } from './file-system';
import { fileSystemOf } from './paths';

export interface BlockOptions {
  /** Each read costs a round trip, so they should grow large. */
  readonly isRemote?: boolean;
  /** A block is then valid only until the next is asked for. */
  readonly reusesMemory?: boolean;
}

const BLOCK_SIZE = 2 ** 20;
const LARGEST_REMOTE_BLOCK_SIZE = 8 * 2 ** 20;

function refOf(file: string | FileRef): FileRef {
  return typeof file === 'string' ? { path: file } : file;
}

export function openFile(file: string | FileRef): Promise<ReadableFile> {
  const { path, version } = refOf(file);
  return fileSystemOf(path).open(path, version);
}

/** The stored bytes from `start` up to `end`, a block at a time. The next is read meanwhile. */
export async function* readBlocks(
  file: ReadableFile,
  start = 0,
  end = file.size,
  { isRemote, reusesMemory }: BlockOptions = {},
): AsyncGenerator<Buffer> {
  const spare: Buffer[] = [];
  let [offset, size] = [start, BLOCK_SIZE];
  function readNext(): Promise<Buffer> | undefined {
    const length = Math.min(size, end - offset);
    if (length <= 0) return undefined;
    const target = spare.splice(0).find((block) => block.length >= length);
    const block = file.read(offset, length, target);
    // If the reader leaves early, nobody awaits this one.
    block.catch(() => {});
    offset += length;
    if (isRemote) size = Math.min(2 * size, LARGEST_REMOTE_BLOCK_SIZE);
    return block;
  }
  for (let next = readNext(); next;) {
    const block = await next;
    next = readNext();
    yield block;
    if (reusesMemory) spare.push(block);
  }
}

/** A whole file's content, a block at a time, decompressed if its name says so. */
export async function* readContent(source: string | FileRef): AsyncGenerator<Buffer> {
  const { path, version } = refOf(source);
  const compression = compressionOf(path);
  const file = await openFile(source);
  try {
    const blocks = readBlocks(file, 0, file.size, { isRemote: version !== undefined });
    yield* compression && file.size > 0 ? compression.decompress(blocks) : blocks;
  } catch (cause) {
    if (cause instanceof SparkError || !compression) throw cause;
    const reason = `${path} is damaged, or is not ${compression.name}: ${(cause as Error).message}.`;
    throw new SparkError('FAILED_READ_FILE.NO_HINT', reason, { cause });
  } finally {
    await file.close();
  }
}

/** A whole file's content at once, decompressed if its name says so. */
export async function readWholeFile(file: string | FileRef): Promise<Buffer> {
  const blocks: Buffer[] = [];
  for await (const block of readContent(file)) blocks.push(block);
  return Buffer.concat(blocks);
}
