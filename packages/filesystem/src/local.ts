import { promises as disk } from 'node:fs';
import { dirname } from 'node:path';
import { SparkError } from '@firesteel/base';
import type { FileStatus, FileSystem, ReadableFile, WritableFile } from './file-system';

/** Node refuses a single read of 2 GiB or more. */
const LARGEST_READ = 2 ** 30;

function isMissing(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR';
}

function readFailure(path: string, cause: unknown): SparkError {
  if (isMissing(cause)) {
    const reason = `${path} does not exist. If it was removed after it was listed, read it anew.`;
    return new SparkError('FAILED_READ_FILE.FILE_NOT_EXIST', reason, { cause });
  }
  const reason = `Cannot read ${path}: ${(cause as Error).message}`;
  return new SparkError('FAILED_READ_FILE.NO_HINT', reason, { cause });
}

function reading<T>(path: string, work: Promise<T>): Promise<T> {
  return work.catch((cause) => Promise.reject(readFailure(path, cause)));
}

function writing<T>(path: string, work: Promise<T>): Promise<T> {
  return work.catch((cause: Error) => {
    throw new SparkError('TASK_WRITE_FAILED', `Cannot write ${path}: ${cause.message}`, { cause });
  });
}

async function readRange(
  handle: disk.FileHandle,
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
    const { bytesRead } = await handle.read(bytes, filled, wanted, offset + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

async function status(path: string): Promise<FileStatus | undefined> {
  const found = await disk.stat(path).catch((error) => {
    if (!isMissing(error)) throw readFailure(path, error);
  });
  if (!found) return undefined;
  if (!found.isFile() && !found.isDirectory()) {
    // Its size reads as 0, so it would pass for an empty file.
    const reason = `${path} is a pipe, socket or device. Copy its data to an ordinary file.`;
    throw new SparkError('NOT_A_FILE', reason);
  }
  return { path, isDirectory: found.isDirectory(), size: found.size, modified: found.mtimeMs };
}

async function open(path: string): Promise<ReadableFile> {
  const handle = await reading(path, disk.open(path, 'r'));
  const { size } = await handle.stat();
  return {
    size,
    read: (offset, length, target) =>
      reading(
        path,
        readRange(handle, offset, Math.max(0, Math.min(length, size - offset)), target),
      ),
    close: () => handle.close(),
  };
}

async function makeParent(path: string): Promise<void> {
  await writing(path, disk.mkdir(dirname(path), { recursive: true }));
}

async function create(path: string): Promise<WritableFile> {
  await makeParent(path);
  const handle = await writing(path, disk.open(path, 'w'));
  return {
    write: (data) => writing(path, handle.writeFile(data)),
    close: () => writing(path, handle.close()),
  };
}

export const localFileSystem: FileSystem = {
  status,
  list: (folder) => reading(folder, disk.readdir(folder)),
  open,
  create,
  async rename(from, to) {
    await makeParent(to);
    await writing(to, disk.rename(from, to));
  },
  remove: (path) => writing(path, disk.rm(path, { recursive: true, force: true })),
};
