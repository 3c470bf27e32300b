import { didYouMean, isSpelledLike, SparkError } from '@firesteel/base';
import type { FileStatus } from './file-system';
import { childPath, fileName, fileSystemOf, parentPath, resolvePath } from './paths';

export interface ListedFile extends FileStatus {
  /** The path or glob match that the file was found under: the file itself, or a folder above it. */
  readonly root: string;
}

export interface ListOptions {
  /** Whether to read a folder inside a listed folder. It may throw to refuse one. Default: all. */
  readonly enters?: (folder: FileStatus) => boolean;
}

const GLOB_CHARACTER = /[*?[{]/;

/** Markers and work in progress. `_key=value` is a partition's folder, and so not hidden. */
function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('='));
}

async function children(folder: string, accepts: (name: string) => boolean): Promise<FileStatus[]> {
  const store = fileSystemOf(folder);
  const names = (await store.list(folder)).filter((name) => !isHidden(name) && accepts(name));
  const found = await Promise.all(
    names.sort().map((name) => store.status(childPath(folder, name))),
  );
  return found.filter((status) => status !== undefined);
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
  const store = fileSystemOf(pattern);
  const literal = await store.status(pattern);
  if (literal) return [literal];
  if (!GLOB_CHARACTER.test(pattern)) return [];

  const name = fileName(pattern);
  const folders = (await expandGlob(parentPath(pattern))).filter((found) => found.isDirectory);
  const matches = GLOB_CHARACTER.test(name) ? await globMatcher(name) : undefined;
  const found = await Promise.all(
    folders.map(({ path }) =>
      matches ? children(path, matches) : store.status(childPath(path, name)),
    ),
  );
  return found.flat().filter((status) => status !== undefined);
}

async function notFound(path: string): Promise<SparkError> {
  if (GLOB_CHARACTER.test(path))
    return new SparkError('PATH_NOT_FOUND', `Nothing matches ${path}.`);
  const folder = parentPath(path);
  const neighbours = await fileSystemOf(path)
    .list(folder)
    .catch(() => []);
  const visible = neighbours.filter((name) => !isHidden(name));
  const hint = didYouMean(
    fileName(path),
    visible.filter((name) => isSpelledLike(fileName(path), name)),
  );
  return new SparkError('PATH_NOT_FOUND', `${path} does not exist.${hint}`);
}

async function filesUnder(status: FileStatus, options: ListOptions): Promise<FileStatus[]> {
  if (!status.isDirectory) return [status];
  const entries = await children(status.path, () => true);
  const wanted = entries.filter((entry) => !entry.isDirectory || (options.enters?.(entry) ?? true));
  return (await Promise.all(wanted.map((entry) => filesUnder(entry, options)))).flat();
}

/**
 * The files that some paths, folders and globs stand for: in the order given, then by name.
 * Names that start with `_` or `.` are skipped, unless they are spelled out.
 */
export async function listFiles(
  paths: readonly (string | URL)[],
  options: ListOptions = {},
): Promise<ListedFile[]> {
  const files: ListedFile[] = [];
  for (const path of paths.map(resolvePath)) {
    const roots = await expandGlob(path);
    if (roots.length === 0) throw await notFound(path);
    for (const root of roots) {
      for (const file of await filesUnder(root, options)) files.push({ ...file, root: root.path });
    }
  }
  return files;
}
