import { SparkError } from '@firesteel/base';
import { fileName, type ListedFile } from '@firesteel/filesystem';
import { Options } from '@firesteel/functions';
import type { DataSource, ReadRequest, SourceContext } from '../source';
import type { FileFormat } from './format';
import { checkFields } from './formats';
import { versionOf } from './memo';
import { indexOfName } from './names';
import { partitioningOf } from './partitions';
import { FileRelation, type OpenedFiles } from './relation';
import { SELECTION_OPTIONS, selectFiles } from './selection';
import { mapFiles, warnerOf } from './tasks';
import { tolerate, TOLERANCE_OPTIONS, toleranceOf } from './tolerance';
import { FILE_WRITE_OPTIONS } from './writing/request';

/** A table has one set of options for reading and writing, so those of both are known. */
export function optionsFor(format: FileFormat, values: ReadonlyMap<string, string>): Options {
  const general = [...SELECTION_OPTIONS, ...TOLERANCE_OPTIONS, ...FILE_WRITE_OPTIONS, 'timeZone'];
  const known = [...format.options, ...(format.writeOptions ?? []), ...general];
  return new Options(values, known, format.name);
}

function describe(format: FileFormat, paths: readonly string[]): string {
  if (paths.length === 0) return format.name;
  return `${format.name} ${fileName(paths[0])}${paths.length > 1 ? ` and ${paths.length - 1} more` : ''}`;
}

type Columns = Pick<OpenedFiles, 'files' | 'table' | 'partitioning'>;

class FileOpener {
  private readonly options: Options;

  constructor(
    private readonly format: FileFormat,
    private readonly request: ReadRequest,
    private readonly session: SourceContext,
  ) {
    this.options = optionsFor(format, request.options);
  }

  async open(): Promise<FileRelation> {
    const { format, options, session } = this;
    const { paths, schema } = this.request;
    const tolerance = toleranceOf(options);
    const listed = await this.list();
    const columns = await this.findColumns(listed).catch(async (error: unknown) => {
      tolerate(error, tolerance, () => {});
      return this.findColumns(await this.readableOf(listed));
    });
    const hasChanged = async (): Promise<boolean> =>
      versionOf(await this.list()) !== versionOf(listed);
    const description = describe(format, paths);
    const opened = { ...columns, format: format.name, description, schema, tolerance, hasChanged };
    return new FileRelation(opened, session);
  }

  private async list(): Promise<ListedFile[]> {
    const files = await selectFiles(this.request.paths, this.options, this.session);
    return files.filter(({ size }) => size > 0 || this.format.keepsEmptyFiles);
  }

  private async findColumns(files: readonly ListedFile[]): Promise<Columns> {
    const { format, options, session } = this;
    const { paths, schema, guesses } = this.request;
    if (!schema && (paths.length === 0 || (files.length === 0 && !format.keepsEmptyFiles))) {
      const reason =
        paths.length === 0
          ? `Give the path of some ${format.name} files.`
          : `There is nothing in ${paths.join(', ')} to find the columns from. Give a schema.`;
      throw new SparkError('UNABLE_TO_INFER_SCHEMA', reason);
    }
    const partitioning = partitioningOf(files, schema ?? [], session.environment);
    const stored = schema?.filter(({ name }) => indexOfName(partitioning.fields, name) < 0);
    if (stored && (files.length > 0 || paths.length === 0)) checkFields(format, stored);
    const table = await format.open({ ...session, files, options, schema: stored, guesses });
    return { files, table, partitioning };
  }

  private async readableOf(files: readonly ListedFile[]): Promise<ListedFile[]> {
    const readable = await mapFiles(files, async (file) => {
      try {
        await this.findColumns([file]);
        return [file];
      } catch (error) {
        tolerate(error, toleranceOf(this.options), warnerOf(this.session));
        return [];
      }
    });
    return readable.flat();
  }
}

/** The data source that reads paths, folders and globs in one format. */
export function fileSource(format: FileFormat): DataSource {
  return {
    name: format.name,
    open: async (request, session) => new FileOpener(format, request, session).open(),
  };
}
