import { SparkError } from '@firesteel/base';
import { compressionOf } from './compression';
import type { ReadableFile } from './file-system';
import { fileSystemOf } from './paths';

const BLOCK_SIZE = 1024 * 1024;

export function openFile(path: string): Promise<ReadableFile> {
  return fileSystemOf(path).open(path);
}

/** The stored bytes from `start` up to `end`, a block at a time. The next is read meanwhile. */
export async function* readBlocks(
  file: ReadableFile,
  start = 0,
  end = file.size,
): AsyncGenerator<Buffer> {
  const read = (offset: number): Promise<Buffer> => {
    const block = file.read(offset, Math.max(0, Math.min(BLOCK_SIZE, end - offset)));
    // If the reader leaves early, nobody awaits this one.
    block.catch(() => {});
    return block;
  };
  let next = read(start);
  for (let offset = start; offset < end; offset += BLOCK_SIZE) {
    const block = await next;
    next = read(offset + BLOCK_SIZE);
    yield block;
  }
}

/** A whole file's content, a block at a time, decompressed if its name says so. */
export async function* readContent(path: string): AsyncGenerator<Buffer> {
  const compression = compressionOf(path);
  const file = await openFile(path);
  try {
    if (!compression || file.size === 0) yield* readBlocks(file);
    else yield* compression.decompress(readBlocks(file));
  } catch (cause) {
    if (cause instanceof SparkError || !compression) throw cause;
    const reason = `${path} is damaged, or is not ${compression.name}: ${(cause as Error).message}.`;
    throw new SparkError('FAILED_READ_FILE.NO_HINT', reason, { cause });
  } finally {
    await file.close();
  }
}

/** A whole file's content at once, decompressed if its name says so. */
export async function readWholeFile(path: string): Promise<Buffer> {
  const blocks: Buffer[] = [];
  for await (const block of readContent(path)) blocks.push(block);
  return Buffer.concat(blocks);
}
