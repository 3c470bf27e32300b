/**
 * The journal of a commit that changes a folder file by file. While it is pending, readers pass over
 * the files that it adds, and once it is committed, over those that it removes. So the one step that
 * rewrites it takes them from the old data to the new.
 */
import type { FileStatus } from '../file-system';
import { childPath, fileName, parentPath, staysInside } from '../names';
import { fileSystemOf } from '../paths';
import { readRecord, writeRecord } from './records';
import { WRITE_ID } from './writers';

export const SUCCESS = '_SUCCESS';
const JOURNAL_NAME = new RegExp(`^_commit-(${WRITE_ID})\\.json$`);

export interface Journal {
  readonly id: string;
  readonly state: 'pending' | 'committed';
  /** The files that are not part of the data, by their names under the folder. */
  readonly hidden: readonly string[];
  /** Whether other exclusive commits must wait for this one. */
  readonly isExclusive: boolean;
  /** Rises while the commit is under way, as a sign of life. */
  readonly beat: number;
}

export interface FoundJournal extends Journal {
  readonly modified: number;
}

export function journalPath(folder: string, id: string): string {
  return childPath(folder, `_commit-${id}.json`);
}

export function isCommitMarker(name: string): boolean {
  return name === SUCCESS || JOURNAL_NAME.test(name);
}

export function writeJournal(folder: string, { id, ...journal }: Journal): Promise<void> {
  return writeRecord(journalPath(folder, id), journal);
}

/** A folder's journals and its `_SUCCESS`. Every commit changes them. */
export function listMarkers(folder: string): Promise<FileStatus[]> {
  return fileSystemOf(folder).list(folder, { prefix: '_', accepts: isCommitMarker });
}

function isJournal({ state, hidden }: Record<string, unknown>): boolean {
  return (
    (state === 'pending' || state === 'committed') &&
    Array.isArray(hidden) &&
    hidden.every((name) => typeof name === 'string' && staysInside(name))
  );
}

export async function readJournals(markers: readonly FileStatus[]): Promise<FoundJournal[]> {
  const journals: FoundJournal[] = [];
  for (const { path, modified } of markers) {
    const id = JOURNAL_NAME.exec(fileName(path))?.[1];
    const journal = id && (await readRecord<Journal>(path, isJournal));
    if (journal) journals.push({ ...journal, id, modified });
  }
  return journals;
}

/** Replaces `_SUCCESS`, in a way that shows in its status. */
export function markSuccess(folder: string, id: string): Promise<void> {
  const store = fileSystemOf(folder);
  // An object store's times are in whole seconds, so there only the content tells two apart.
  return store.put(childPath(folder, SUCCESS), store.folders ? '' : id);
}

async function removeEmptyFolders(root: string, files: readonly string[]): Promise<void> {
  const { folders } = fileSystemOf(root);
  for (let folder of new Set(files.map(parentPath))) {
    while (folder !== root && (await folders?.removeIfEmpty(folder))) folder = parentPath(folder);
  }
}

/** Undoes a pending commit, or ends a committed one. It may be done twice, and by anyone. */
export async function closeJournal(folder: string, journal: Journal): Promise<void> {
  const store = fileSystemOf(folder);
  const files = journal.hidden.map((name) => childPath(folder, name));
  await store.removeFiles(files);
  await removeEmptyFolders(folder, files);
  if (journal.state === 'committed') await markSuccess(folder, journal.id);
  await store.removeFiles([journalPath(folder, journal.id)]);
}

/** Closes another's journal. It is read again, since its writer may have committed before it ended. */
export async function takeOverJournal(folder: string, id: string): Promise<void> {
  const journal = await readRecord<Journal>(journalPath(folder, id), isJournal);
  if (journal) await closeJournal(folder, { ...journal, id });
}
