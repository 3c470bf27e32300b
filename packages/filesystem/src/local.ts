import { constants, promises as disk, writeFileSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { SparkError } from '@firesteel/base';
import { mapConcurrently, succeeds } from './concurrency';
import {
  passes,
  type Draft,
  type FileStatus,
  type FileSystem,
  type NameFilter,
} from './file-system';
import { isMissing, readFailure, writing } from './local-faults';
import { open } from './local-reads';
import { childPath, fileName, parentPath, temporarySibling } from './names';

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
  const { size, mtimeMs: modified, ino: inode } = found;
  return { path, isDirectory: found.isDirectory(), size, modified, inode };
}

async function list(folder: string, filter: NameFilter = {}): Promise<FileStatus[]> {
  const names = await disk.readdir(folder).catch((error) => {
    if (!isMissing(error)) throw readFailure(folder, error);
    return [];
  });
  const wanted = names.filter((name) => passes(filter, name));
  const found = await Promise.all(wanted.map((name) => status(childPath(folder, name))));
  return found.filter((entry) => entry !== undefined);
}

async function makeFolder(path: string): Promise<void> {
  await writing(path, disk.mkdir(path, { recursive: true }));
}

async function rename(from: string, to: string): Promise<void> {
  const moved = disk.rename(from, to).catch(async (error) => {
    if (!isMissing(error)) throw error;
    // If it is the source that is missing, no folder may be left behind.
    await disk.lstat(from);
    await disk.mkdir(dirname(to), { recursive: true });
    await disk.rename(from, to);
  });
  await writing(to, moved);
}

function remove(path: string): Promise<void> {
  return writing(path, disk.rm(path, { recursive: true, force: true, maxRetries: 3 }));
}

async function put(path: string, content: string): Promise<void> {
  const draft = temporarySibling(path);
  await makeFolder(dirname(path));
  try {
    await writing(path, disk.writeFile(draft, content));
    await rename(draft, path);
  } catch (error) {
    await remove(draft).catch(() => {});
    throw error;
  }
}

async function draft(stagedPath: string, destination: string): Promise<Draft> {
  const handle = await writing(destination, disk.open(stagedPath, 'wx'));
  // Only tasks write, and they have nothing to do meanwhile. Handing over to a thread is slower.
  const append = async (data: Uint8Array): Promise<void> => writeFileSync(handle.fd, data);
  return {
    write: (data) => writing(destination, append(data)),
    finish: () => writing(destination, handle.close()).then(() => undefined),
    abandon: () => handle.close().catch(() => {}),
  };
}

async function isMovable(folder: string): Promise<boolean> {
  const above = dirname(folder);
  const found = await Promise.all([disk.stat(folder), disk.stat(above)]).catch((error) => {
    if (!isMissing(error)) throw readFailure(folder, error);
  });
  // Another writer has just moved it aside.
  if (!found) return true;
  const [own, parent] = found;
  return own.dev === parent.dev && succeeds(disk.access(above, constants.W_OK));
}

async function realPath(path: string): Promise<string> {
  const real = await disk.realpath(path).catch(() => undefined);
  if (real !== undefined) return real.replaceAll(sep, '/');
  const above = parentPath(path);
  return above === path ? path : childPath(await realPath(above), fileName(path));
}

export const localFileSystem: FileSystem = {
  status,
  list,
  open,
  put,
  makeFolder,
  remove,
  removeFiles: async (paths) => void (await mapConcurrently(paths, remove)),
  draft,
  publish: ({ stagedPath }, destination) => rename(stagedPath, destination),
  discard: remove,
  folders: { rename, isMovable, realPath, removeIfEmpty: (folder) => succeeds(disk.rmdir(folder)) },
};
