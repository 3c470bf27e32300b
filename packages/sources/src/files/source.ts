import { SparkError } from '@firesteel/base';
import { fileName, listFiles, type FileStatus, type ListedFile } from '@firesteel/filesystem';
import { Options } from '@firesteel/functions';
import type { DataSource } from '../source';
import type { FileFormat } from './format';
import { checkFields } from './formats';
import { versionOf } from './memo';
import { indexOfName } from './names';
import { partitioningOf } from './partitions';
import { FileRelation } from './relation';

export function optionsFor(format: FileFormat, values: ReadonlyMap<string, string>): Options {
  return new Options(values, [...format.options, 'recursiveFileLookup'], format.name);
}

/** Spark passes over plain folders inside a folder. That loses rows in silence, so here it is an error. */
function refusePlainFolder({ path }: FileStatus): boolean {
  if (fileName(path).includes('=')) return true;
  throw new SparkError(
    'UNEXPECTED_FOLDER',
    `${path} is a folder, and not a key=value one. Set \`recursiveFileLookup\` to read it, or use a glob to leave it out.`,
  );
}

async function listData(paths: readonly string[], options: Options): Promise<ListedFile[]> {
  const isRecursive = options.boolean('recursiveFileLookup');
  const files = await listFiles(paths, isRecursive ? {} : { enters: refusePlainFolder });
  // With its own path for its root, a file has no partition folders.
  return files
    .filter(({ size }) => size > 0)
    .map((file) => (isRecursive ? { ...file, root: file.path } : file));
}

function describe(format: FileFormat, paths: readonly string[]): string {
  if (paths.length === 0) return format.name;
  return `${format.name} ${fileName(paths[0])}${paths.length > 1 ? ` and ${paths.length - 1} more` : ''}`;
}

/** The data source that reads paths, folders and globs in one format. */
export function fileSource(format: FileFormat): DataSource {
  return {
    name: format.name,
    async open({ paths, schema, guesses, options: values }, session) {
      const options = optionsFor(format, values);
      if (paths.length === 0 && !schema)
        throw new SparkError(
          'UNABLE_TO_INFER_SCHEMA',
          `Give the path of some ${format.name} files.`,
        );
      const files = await listData(paths, options);
      if (files.length === 0 && !schema) {
        const reason = `There is nothing in ${paths.join(', ')} to find the columns from. Give a schema.`;
        throw new SparkError('UNABLE_TO_INFER_SCHEMA', reason);
      }
      const partitioning = partitioningOf(files, schema ?? [], session.environment);
      const stored = schema?.filter(({ name }) => indexOfName(partitioning.fields, name) < 0);
      if (stored && (files.length > 0 || paths.length === 0)) checkFields(format, stored);
      const table = await format.open({ ...session, files, options, schema: stored, guesses });
      const hasChanged = async (): Promise<boolean> =>
        versionOf(await listData(paths, options)) !== versionOf(files);
      const description = describe(format, paths);
      return new FileRelation(
        { format: format.name, description, table, partitioning, schema, hasChanged },
        session,
      );
    },
  };
}
