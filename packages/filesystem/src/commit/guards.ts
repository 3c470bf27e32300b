/** Writes that are refused before they start. */
import { homedir } from 'node:os';
import { SparkError } from '@firesteel/base';
import { localFileSystem } from '../local';
import { childPath, parentPath, schemeOf } from '../names';
import { resolvePath } from '../paths';

export function alreadyExists(path: string, advice: string): SparkError {
  return new SparkError('PATH_ALREADY_EXISTS', `${path} already exists. ${advice}`);
}

/** A container may run under an id that has none. */
function homeFolder(): string {
  try {
    return homedir() || '/';
  } catch {
    return '/';
  }
}

/** What must not be overwritten, if `destination` is or holds such a thing. */
async function preciousIn(destination: string): Promise<string | undefined> {
  if (parentPath(destination) === destination) return 'all that the store holds';
  if (schemeOf(destination)) return undefined;
  const folders = { 'the working folder': '.', 'the home folder': homeFolder() };
  for (const [what, folder] of Object.entries(folders)) {
    const real = await localFileSystem.folders!.realPath(resolvePath(folder));
    if (childPath(real, '').startsWith(childPath(destination, ''))) return what;
  }
  return undefined;
}

/** `destination` has its links followed already. */
export async function refuseDangerousOverwrite(destination: string): Promise<void> {
  const precious = await preciousIn(destination);
  if (precious === undefined) return;
  throw new SparkError(
    'UNSUPPORTED_OVERWRITE.PATH',
    `Overwriting ${destination} would delete ${precious}. Write to a folder of its own.`,
  );
}
