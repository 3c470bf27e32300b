/** Listing files as they stood at one moment, though commits may be under way. */
import { SparkError } from '@firesteel/base';
import { mapConcurrently } from '../concurrency';
import type { FileStatus } from '../file-system';
import { childPath, fileName, parentPath } from '../names';
import { fileSystemOf } from '../paths';
import { listMarkers, readJournals } from './journal';
import { settledStatus } from './swap';

const MOST_TRIES = 50;

/** A folder, and those above it whose writes reach into it through `key=value` folders. */
export function tableFolders(folder: string): string[] {
  const above = parentPath(folder);
  const isPartition = above !== folder && fileName(folder).includes('=');
  return isPartition ? [folder, ...tableFolders(above)] : [folder];
}

interface FolderState {
  readonly stamp: string;
  readonly hidden: readonly string[];
}

function stampOf(markers: readonly FileStatus[]): string {
  const stamps = markers.map(({ path, size, modified, version, inode }) => [
    path,
    size,
    modified,
    version,
    inode,
  ]);
  return stamps.sort().join();
}

/** A folder that is being swapped seems to have no markers, so finding none needs a second look. */
async function markersOf(folder: string): Promise<FileStatus[]> {
  const store = fileSystemOf(folder);
  let markers = await listMarkers(folder);
  for (let tries = 0; store.folders && markers.length === 0 && tries < MOST_TRIES; tries++) {
    const before = await settledStatus(folder);
    markers = await listMarkers(folder);
    const after = await store.status(folder);
    if (before?.modified === after?.modified && before?.inode === after?.inode) break;
  }
  return markers;
}

async function stateOf(folder: string): Promise<FolderState> {
  const markers = await markersOf(folder);
  const journals = await readJournals(markers);
  return {
    stamp: `${stampOf(markers)}${journals.map(({ id, state }) => id + state).sort()}`,
    hidden: journals.flatMap(({ hidden }) => hidden.map((name) => childPath(folder, name))),
  };
}

async function statesOf(folders: Iterable<string>): Promise<Map<string, FolderState>> {
  const distinct = [...new Set(folders)];
  return new Map(await mapConcurrently(distinct, async (each) => [each, await stateOf(each)]));
}

export interface Walk<File> {
  readonly files: readonly File[];
  /** The folders whose commits may have changed those files. */
  readonly watched: readonly string[];
}

/**
 * Walks until no commit has come between a look at the folders' markers before, and one after. Then
 * it leaves out what their journals hide. `expected` spares a second walk if it names all `watched`.
 */
export async function snapshot<File extends FileStatus>(
  subject: string,
  expected: readonly string[],
  walk: () => Promise<Walk<File>>,
): Promise<File[]> {
  let before = await statesOf(expected);
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const { files, watched } = await walk();
    const after = await statesOf([...before.keys(), ...watched]);
    if ([...after].every(([folder, { stamp }]) => stamp === (before.get(folder)?.stamp ?? ''))) {
      const hidden = new Set([...after.values()].flatMap((state) => state.hidden));
      return files.filter(({ path }) => !hidden.has(path));
    }
    before = after;
  }
  throw new SparkError(
    'FAILED_READ_FILE.FILE_CHANGED',
    `${subject} was written to during each of ${MOST_TRIES} tries to list it. Try again when fewer writes are under way.`,
  );
}
