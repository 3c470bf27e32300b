/** A write from start to end: the save mode, the staging folder, and the commit that suits. */
import type { FileStatus } from '../file-system';
import { childPath, fileName, parentPath } from '../names';
import { fileSystemOf, resolvePath } from '../paths';
import { alreadyExists, refuseDangerousOverwrite } from './guards';
import { commitInPlace, settledNames, type Replacer } from './in-place';
import { SUCCESS } from './journal';
import { discardStaging, recoverJournals, sweepStaging } from './recovery';
import { STAGING_PREFIX, type StagedFile, type StagedOutput } from './staging';
import { assemble, moveIn, settledStatus, swapIn } from './swap';
import { newWriteId } from './writers';

/** What to do if the destination exists. */
export type OutputMode = 'error' | 'ignore' | 'append' | 'overwrite';

/** Runs the tasks, and returns the files of the attempts that won. */
export type Producer = (output: StagedOutput) => Promise<readonly StagedFile[]>;

/** Given the names of the new files, tells by its name whether an old file is to go. */
export type OverwriteScope = (added: readonly string[]) => (name: string) => boolean;

const CHOOSE_A_MODE = 'Remove it, write to another path, or for a DataFrame, set a `mode`.';
const MADE_MEANWHILE = 'Something else made it during this write.';

/** An object store's folder is there as soon as a write has begun in it, which does not count. */
export async function isOnlyBegun({ path, isDirectory }: FileStatus): Promise<boolean> {
  const store = fileSystemOf(path);
  if (store.folders || !isDirectory || (await store.status(childPath(path, SUCCESS)))) return false;
  const stagings = await store.list(path, { prefix: STAGING_PREFIX });
  return stagings.length > 0 && (await settledNames(path)).length === 0;
}

/** The real destination, and what is there once killed writes have been tidied away. */
async function inspect(path: string | URL): Promise<[string, FileStatus | undefined]> {
  const given = resolvePath(path);
  const store = fileSystemOf(given);
  const destination = (await store.folders?.realPath(given)) ?? given;
  if ((await settledStatus(destination))?.isDirectory) {
    await recoverJournals(destination);
    await sweepStaging(destination);
  }
  await sweepStaging(parentPath(destination));
  const existing = await store.status(destination);
  return [destination, existing && (await isOnlyBegun(existing)) ? undefined : existing];
}

async function staged(
  destination: string,
  stagingParent: string,
  work: (output: StagedOutput) => Promise<void>,
): Promise<void> {
  const id = newWriteId();
  const staging = childPath(stagingParent, STAGING_PREFIX + id);
  await fileSystemOf(staging).makeFolder(staging);
  try {
    await work({ id, destination, staging });
  } finally {
    // It is hidden, and a later write sweeps it up. The outcome of this one matters more.
    await discardStaging(staging).catch(() => {});
  }
}

/** Thrown inside a commit to end it with nothing written. */
class Ignored extends Error {}

function replacerFor(
  { destination }: StagedOutput,
  files: readonly StagedFile[],
  mode: OutputMode,
  scope?: OverwriteScope,
): Replacer | undefined {
  if (mode === 'append') return undefined;
  const isReplaced = scope?.(files.map(({ name }) => name)) ?? (() => true);
  return (present) => {
    if (mode === 'overwrite' || present.length === 0) return present.filter(isReplaced);
    throw mode === 'ignore' ? new Ignored() : alreadyExists(destination, MADE_MEANWHILE);
  };
}

/** Returns the files if they must still be committed, among those that another write has put there. */
async function commitWhole(
  output: StagedOutput,
  files: readonly StagedFile[],
  mode: OutputMode,
  isPartial: boolean,
): Promise<readonly StagedFile[] | undefined> {
  const moved = await assemble(output, files);
  if (await moveIn(output.staging, output.destination)) return undefined;
  if (mode === 'error') throw alreadyExists(output.destination, MADE_MEANWHILE);
  if (isPartial) return moved;
  if (mode === 'overwrite') await swapIn(output);
  return undefined;
}

/**
 * Writes a folder. Only the files that `produce` returns reach it, with a `_SUCCESS` marker, and
 * only if it succeeds. Whenever the process dies, `listFiles` finds all of the old data or all of
 * the new. With a `scope`, an overwrite replaces only some of the files.
 */
export async function writeOutput(
  path: string | URL,
  mode: OutputMode,
  produce: Producer,
  scope?: OverwriteScope,
): Promise<void> {
  const [destination, existing] = await inspect(path);
  const store = fileSystemOf(destination);
  const isPartial = mode === 'append' || (mode === 'overwrite' && scope !== undefined);
  const isFile = existing?.isDirectory === false;
  if (existing && mode === 'ignore') return;
  if (existing && mode === 'error') throw alreadyExists(destination, CHOOSE_A_MODE);
  if (isFile && isPartial) {
    throw alreadyExists(destination, 'It is a file, and only a folder can be added to.');
  }
  if (mode === 'overwrite') await refuseDangerousOverwrite(destination);

  const { folders } = store;
  const isWhole =
    folders && (!existing || isFile || (!isPartial && (await folders.isMovable(destination))));
  await staged(
    destination,
    isWhole || isFile ? parentPath(destination) : destination,
    async (output) => {
      const produced = await produce(output);
      const files = isWhole ? await commitWhole(output, produced, mode, isPartial) : produced;
      if (!files) return;
      await commitInPlace(output, files, replacerFor(output, files, mode, scope)).catch((error) => {
        if (!(error instanceof Ignored)) throw error;
      });
      // Until it is gone, an object hides the folder of the same name.
      if (isFile && !isWhole) await store.removeFiles([destination]);
    },
  );
}

/** Writes one ordinary file. `produce` is told its name, and must return just that file. */
export async function writeSingleFile(
  path: string | URL,
  mode: OutputMode,
  produce: (output: StagedOutput, name: string) => Promise<readonly StagedFile[]>,
): Promise<void> {
  const [destination, existing] = await inspect(path);
  const store = fileSystemOf(destination);
  if (existing && mode === 'ignore') return;
  if (existing && mode === 'error') throw alreadyExists(destination, CHOOSE_A_MODE);
  if (existing?.isDirectory) {
    throw alreadyExists(destination, 'It is a folder, which a single file does not replace.');
  }
  if (existing && mode === 'append') {
    throw alreadyExists(destination, 'A single file cannot be appended to. Write a folder.');
  }
  const folder = parentPath(destination);
  await staged(folder, folder, async (output) => {
    const [file] = await produce(output, fileName(destination));
    const isTaken = mode !== 'overwrite' && (await store.status(destination)) !== undefined;
    if (!isTaken) await store.publish(file, destination);
    else if (mode !== 'ignore') throw alreadyExists(destination, MADE_MEANWHILE);
  });
}
