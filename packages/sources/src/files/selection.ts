/** Which files some paths stand for, by the options that all formats have. */
import { SparkError } from '@firesteel/base';
import {
  fileName,
  globMatcher,
  listFiles,
  resolvePath,
  type FileStatus,
  type ListedFile,
} from '@firesteel/filesystem';
import { invalidOption, parseTimestamp, type Options } from '@firesteel/functions';
import type { SourceContext } from '../source';

export const SELECTION_OPTIONS = [
  'recursiveFileLookup',
  'pathGlobFilter',
  'modifiedBefore',
  'modifiedAfter',
  'basePath',
];

/** Spark passes over plain folders inside a folder. That loses rows in silence, so here it is an error. */
function refusePlainFolder({ path }: FileStatus): boolean {
  if (fileName(path).includes('=')) return true;
  throw new SparkError(
    'UNEXPECTED_FOLDER',
    `${path} is a folder, and not a key=value one. Set \`recursiveFileLookup\` to read it, or use a glob to leave it out.`,
  );
}

/** In milliseconds since the epoch. */
function timeOption(name: string, options: Options, session: SourceContext): number | undefined {
  const text = options.text(name);
  if (text === undefined) return undefined;
  const time = parseTimestamp(text, options.text('timeZone') ?? session.environment.timeZone);
  if (time !== undefined) return Number(time) / 1000;
  throw invalidOption(name, text, "a timestamp, such as '2025-04-25T08:30:00'");
}

/** The folder below which `key=value` folders count as columns. */
function rootOf(file: ListedFile, options: Options): string {
  if (options.boolean('recursiveFileLookup')) return file.path;
  const given = options.text('basePath');
  if (given === undefined) return file.root;
  const base = resolvePath(given).replace(/\/$/, '');
  if (file.path.startsWith(`${base}/`)) return base;
  throw invalidOption('basePath', given, `a folder above ${file.path}`);
}

export async function selectFiles(
  paths: readonly string[],
  options: Options,
  session: SourceContext,
): Promise<ListedFile[]> {
  const glob = options.text('pathGlobFilter');
  const matches = glob ? await globMatcher(glob) : () => true;
  const after = timeOption('modifiedAfter', options, session) ?? -Infinity;
  const before = timeOption('modifiedBefore', options, session) ?? Infinity;
  const listing = options.boolean('recursiveFileLookup') ? {} : { enters: refusePlainFolder };
  return (await listFiles(paths, listing))
    .filter(
      ({ path, modified }) => matches(fileName(path)) && modified > after && modified < before,
    )
    .map((file) => ({ ...file, root: rootOf(file, options) }));
}
