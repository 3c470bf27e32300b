/**
 * Committing a whole folder: it is built aside, and renamed into place. Replacing takes two renames,
 * and between them nothing is there. A record in the staging folder lets anyone do the second.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { SparkError } from '@firesteel/base';
import { mapConcurrently } from '../concurrency';
import type { FileStatus } from '../file-system';
import { childPath, fileName, parentPath, staysInside } from '../names';
import { fileSystemOf } from '../paths';
import { markSuccess } from './journal';
import { readRecord, writeRecord } from './records';
import { STAGING_PREFIX, stagingId, type StagedFile, type StagedOutput } from './staging';

const [RECORD, NEW, OLD] = ['swap.json', 'new', 'old'];
/** How often a write yields to others that replace the same folder at the same moment. */
const MOST_TRIES = 20;
const MOST_LOOKS = 5;
const WRITER_WAIT_MS = 500;

async function exists(path: string): Promise<boolean> {
  return (await fileSystemOf(path).status(path)) !== undefined;
}

function rename(from: string, to: string): Promise<void> {
  return fileSystemOf(from).folders!.rename(from, to);
}

function systemCode({ cause }: SparkError): string | undefined {
  return (cause as NodeJS.ErrnoException | undefined)?.code;
}

/** Builds the new folder. Returns the files as they are now staged. */
export async function assemble(
  { id, staging }: StagedOutput,
  files: readonly StagedFile[],
): Promise<StagedFile[]> {
  const folder = childPath(staging, NEW);
  await markSuccess(folder, id);
  return mapConcurrently(files, async (file) => {
    const stagedPath = childPath(folder, file.name);
    await rename(file.stagedPath, stagedPath);
    return { ...file, stagedPath };
  });
}

/** Moves the new folder into place, and returns false if something else is there. */
export async function moveIn(staging: string, destination: string): Promise<boolean> {
  const folder = childPath(staging, NEW);
  try {
    if (!(await exists(destination))) await rename(folder, destination);
  } catch (error) {
    // What was in the way may have been moved on since.
    const wasTaken = ['ENOTEMPTY', 'EEXIST'].includes(systemCode(error as SparkError) ?? '');
    if (!wasTaken && !(await exists(destination))) throw error;
  }
  // A reader may have made the move.
  return !(await exists(folder));
}

/** Another write may have moved it first. */
async function moveAway(destination: string, aside: string): Promise<void> {
  await rename(destination, aside).catch(async (error: SparkError) => {
    const wasMissing = systemCode(error) === 'ENOENT';
    if (!wasMissing && (await exists(destination))) throw error;
  });
}

/** Replaces whatever is at the destination by the folder that `assemble` built. */
export async function swapIn({ staging, destination }: StagedOutput): Promise<void> {
  const old = childPath(staging, OLD);
  await writeRecord(childPath(staging, RECORD), { name: fileName(destination) });
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    await moveAway(destination, tries === 0 ? old : `${old}-${tries}`);
    if (await moveIn(staging, destination)) return;
  }
  const reason = `Other writes keep replacing ${destination}. Try again when they have ended.`;
  throw new SparkError('CONCURRENT_WRITE', reason);
}

/** Ends the swap of a staging folder, if it has stopped between its two renames. */
export async function finishSwap(staging: string): Promise<void> {
  const record = await readRecord<{ name: string }>(
    childPath(staging, RECORD),
    ({ name }) => typeof name === 'string' && staysInside(name),
  );
  if (!record || !(await exists(childPath(staging, OLD)))) return;
  const [folder, destination] = [
    childPath(staging, NEW),
    childPath(parentPath(staging), record.name),
  ];
  if (!(await exists(folder))) return;
  await moveIn(staging, destination).catch(async (cause: SparkError) => {
    // One who may only read can still wait for a writer that lives.
    await sleep(WRITER_WAIT_MS);
    if (await exists(destination)) return;
    const reason = `A write to ${destination} stopped just before its last step, which is to rename ${folder} to that. ${cause.reason}`;
    throw new SparkError('UNFINISHED_COMMIT', reason, { cause });
  });
}

/** Ends the swaps among a folder's entries, and returns whether there may have been any. */
export async function finishSwaps(entries: readonly FileStatus[]): Promise<boolean> {
  const stagings = entries.filter(({ path }) => stagingId(path) && fileSystemOf(path).folders);
  for (const { path } of stagings) await finishSwap(path);
  return stagings.length > 0;
}

/** The status of a path, once any swap that has taken it or a folder above it away has ended. */
export async function settledStatus(path: string): Promise<FileStatus | undefined> {
  const store = fileSystemOf(path);
  const [status, above] = [await store.status(path), parentPath(path)];
  if (status || !store.folders || above === path) return status;
  if (!(await settledStatus(above))?.isDirectory) return undefined;
  for (let looks = 1; ; looks++) {
    // A folder may be entered and yet not listed.
    const stagings = await store.list(above, { prefix: STAGING_PREFIX }).catch(() => []);
    const mayBeSwapped = await finishSwaps(stagings);
    const found = await store.status(path);
    // As one swap ends, the next may begin.
    if (found || !mayBeSwapped || looks === MOST_LOOKS) return found;
  }
}
