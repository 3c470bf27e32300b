import { randomUUID } from 'node:crypto';
import { SparkError } from '@firesteel/base';
import type { WritableFile } from './file-system';
import { childPath, fileName, fileSystemOf, parentPath, resolvePath } from './paths';
import { createFile } from './streams';

/** What to do if the destination exists. */
export type OutputMode = 'error' | 'ignore' | 'append' | 'overwrite';

/** A write in progress. Plain data, so that tasks can be handed it. */
export interface StagedOutput {
  /** Unique to this write: put it in the names of files that may be appended to others. */
  readonly id: string;
  readonly destination: string;
  /** A hidden folder on the same store, where tasks write. */
  readonly staging: string;
}

/** A finished file that awaits the commit. */
export interface StagedFile {
  readonly stagedPath: string;
  /** Its place under the destination, such as `year=2024/part-00000.csv`. */
  readonly name: string;
}

export interface StagedWriter extends WritableFile {
  readonly staged: StagedFile;
}

/** Creates one file of an output. Each attempt of a task gets a file of its own. */
export async function createStagedFile(output: StagedOutput, name: string): Promise<StagedWriter> {
  if (name.split(/[/\\]/).some((part) => part === '' || part === '.' || part === '..')) {
    throw new SparkError('INVALID_PATH', `'${name}' is not a place under ${output.destination}.`);
  }
  const stagedPath = childPath(output.staging, `${randomUUID()}-${fileName(name)}`);
  return { ...(await createFile(stagedPath)), staged: { stagedPath, name } };
}

function alreadyExists(path: string, advice: string): SparkError {
  return new SparkError('PATH_ALREADY_EXISTS', `${path} already exists. ${advice}`);
}

function refuseToOverwriteWorkingFolder(destination: string): void {
  if (!childPath(resolvePath('.'), '').startsWith(childPath(destination, ''))) return;
  throw new SparkError(
    'UNSUPPORTED_OVERWRITE.PATH',
    `Overwriting ${destination} would delete the working folder. Write to a folder of its own.`,
  );
}

async function moveInto(folder: string, files: readonly StagedFile[]): Promise<void> {
  const store = fileSystemOf(folder);
  for (const { stagedPath, name } of files) await store.rename(stagedPath, childPath(folder, name));
  await (await store.create(childPath(folder, '_SUCCESS'))).close();
}

/** Builds the folder aside and swaps it in, so that no reader sees a part of it. */
async function publish(
  { destination, staging }: StagedOutput,
  files: readonly StagedFile[],
  replaces: boolean,
): Promise<void> {
  const store = fileSystemOf(destination);
  const [complete, previous] = [childPath(staging, 'complete'), childPath(staging, 'previous')];
  await moveInto(complete, files);
  if (!(await store.status(destination))) return store.rename(complete, destination);
  if (!replaces) throw alreadyExists(destination, 'Something else made it during this write.');

  await store.rename(destination, previous);
  try {
    await store.rename(complete, destination);
  } catch (error) {
    await store.rename(previous, destination);
    throw error;
  }
}

/**
 * Writes a folder. `write` runs the tasks and returns their files; only those reach the
 * destination, with a `_SUCCESS` marker, and only if it succeeds. Until then the old content stays.
 */
export async function writeOutput(
  path: string | URL,
  mode: OutputMode,
  write: (output: StagedOutput) => Promise<readonly StagedFile[]>,
): Promise<void> {
  const destination = resolvePath(path);
  const store = fileSystemOf(destination);
  const existing = await store.status(destination);
  if (existing && mode === 'ignore') return;
  if (existing && mode === 'error') {
    throw alreadyExists(destination, 'Remove it, or write to another path.');
  }
  if (existing && mode === 'append' && !existing.isDirectory) {
    throw alreadyExists(destination, 'It is a file, and only a folder can be appended to.');
  }
  if (mode === 'overwrite') refuseToOverwriteWorkingFolder(destination);

  const id = randomUUID();
  const appends = mode === 'append';
  const stagingParent = appends && existing ? destination : parentPath(destination);
  const output = { id, destination, staging: childPath(stagingParent, `.staging-${id}`) };
  try {
    const files = await write(output);
    await (appends ? moveInto(destination, files) : publish(output, files, mode === 'overwrite'));
  } finally {
    await store.remove(output.staging);
  }
}
