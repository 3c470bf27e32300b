import { didYouMean, isSpelledLike, SparkError } from '@firesteel/base';
import { isOnlyBegun } from './commit/output';
import { snapshot, tableFolders, type Walk } from './commit/snapshot';
import { stagingId } from './commit/staging';
import { finishSwaps, settledStatus } from './commit/swap';
import { mapConcurrently } from './concurrency';
import type { FileStatus } from './file-system';
import { childPath, fileName, isHidden, parentPath } from './names';
import { fileSystemOf, resolvePath } from './paths';

export interface ListedFile extends FileStatus {
  /** The path or glob match that the file was found under: the file itself, or a folder above it. */
  readonly root: string;
}

export interface ListOptions {
  /** Whether to read a folder inside a listed folder. It may throw to refuse one. Default: all. */
  readonly enters?: (folder: FileStatus) => boolean;
}

const GLOB_CHARACTER = /[*?[{]/;

async function children(folder: string, wants: (name: string) => boolean): Promise<FileStatus[]> {
  const accepts = (name: string): boolean => (isHidden(name) ? !!stagingId(name) : wants(name));
  const list = (): Promise<FileStatus[]> => fileSystemOf(folder).list(folder, { accepts });
  const first = await list();
  const entries = (await finishSwaps(first)) ? await list() : first;
  return entries.filter(({ path }) => !stagingId(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Tests one name against one part of a glob, in Hadoop's dialect: `*`, `?`, `[a-z]`, `{a,b}`. */
export async function globMatcher(glob: string): Promise<(name: string) => boolean> {
  const { default: picomatch } = await import('picomatch');
  const escaped = glob.replace(/\\.|[()|]/g, (text) => (text.length > 1 ? text : `\\${text}`));
  const matches = picomatch(escaped, { dot: true, noextglob: true, nonegate: true, posix: true });
  return (name) => matches(name);
}

/** A path that exists is taken literally, so that names with brackets need no escaping. */
async function expandGlob(pattern: string): Promise<FileStatus[]> {
  const literal = await settledStatus(pattern);
  if (literal) return [literal];
  if (!GLOB_CHARACTER.test(pattern) || parentPath(pattern) === pattern) return [];

  const name = fileName(pattern);
  const folders = (await expandGlob(parentPath(pattern))).filter((found) => found.isDirectory);
  const matches = GLOB_CHARACTER.test(name) ? await globMatcher(name) : undefined;
  const found = await mapConcurrently(folders, async ({ path }) =>
    matches ? children(path, matches) : settledStatus(childPath(path, name)),
  );
  return found.flat().filter((status) => status !== undefined);
}

async function notFound(path: string): Promise<SparkError> {
  if (GLOB_CHARACTER.test(path))
    return new SparkError('PATH_NOT_FOUND', `Nothing matches ${path}.`);
  const folder = parentPath(path);
  const neighbours = await fileSystemOf(path)
    .list(folder, { accepts: (name) => !isHidden(name) && isSpelledLike(fileName(path), name) })
    .catch(() => []);
  const hint = didYouMean(fileName(path), neighbours.map((entry) => fileName(entry.path)).sort());
  return new SparkError('PATH_NOT_FOUND', `${path} does not exist.${hint}`);
}

/** A folder that a write made has its markers. Only its `key=value` folders need no look of their own. */
async function filesUnder(
  status: FileStatus,
  options: ListOptions,
  watched: Set<string>,
): Promise<FileStatus[]> {
  if (!status.isDirectory) return [status];
  if (!fileName(status.path).includes('=')) watched.add(status.path);
  const entries = await children(status.path, () => true);
  const wanted = entries.filter((entry) => !entry.isDirectory || (options.enters?.(entry) ?? true));
  return (await mapConcurrently(wanted, (entry) => filesUnder(entry, options, watched))).flat();
}

async function walk(roots: FileStatus[], options: ListOptions): Promise<Walk<ListedFile>> {
  const folders = roots.map(({ path, isDirectory }) => (isDirectory ? path : parentPath(path)));
  const watched = new Set(folders.flatMap(tableFolders));
  const nested = await mapConcurrently(roots, async (root) => {
    return (await filesUnder(root, options, watched)).map((file) => ({ ...file, root: root.path }));
  });
  return { files: nested.flat(), watched: [...watched] };
}

/** The folder above a glob's first wildcard. */
function fixedPart(pattern: string): string {
  const above = parentPath(pattern);
  return GLOB_CHARACTER.test(pattern) && above !== pattern ? fixedPart(above) : pattern;
}

async function listPath(path: string, options: ListOptions): Promise<ListedFile[]> {
  const literal = await settledStatus(path);
  // A file that is named outright is read whatever a journal says.
  if (literal && !literal.isDirectory) return [{ ...literal, root: path }];
  let roots: FileStatus[] = [];
  const files = await snapshot(path, tableFolders(literal ? path : fixedPart(path)), async () => {
    roots = await expandGlob(path);
    return walk(roots, options);
  });
  if (files.length > 0) return files;
  const [folder] = roots.filter(({ isDirectory }) => isDirectory);
  if (!folder || (await isOnlyBegun(folder))) throw await notFound(path);
  return files;
}

/**
 * The files that some paths, folders and globs stand for: in the order given, then by name.
 * Names that start with `_` or `.` are skipped, unless they are spelled out. A commit that is under
 * way, or was cut short, shows wholly or not at all.
 */
export async function listFiles(
  paths: readonly (string | URL)[],
  options: ListOptions = {},
): Promise<ListedFile[]> {
  return (await mapConcurrently(paths.map(resolvePath), (path) => listPath(path, options))).flat();
}
