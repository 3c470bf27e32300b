import { SparkError } from '@firesteel/base';
import { fileSystemOf, listFiles, resolvePath, type FileStatus } from '@firesteel/filesystem';

/** A file, folder or glob; or several, in an array or with commas between them. */
export type InputPath = string | URL | readonly (string | URL)[];

/** A comma that is not inside the braces of a glob. */
const SEPARATOR = /,(?![^{]*\})/;

function refuseFolder({ path }: FileStatus): never {
  throw new SparkError(
    'NOT_A_FILE',
    `${path} is a folder inside the folder being read. Name the files with a glob, such as 'data/*/*.txt'.`,
  );
}

/** The files that an RDD reads. Paths are made absolute now, and listed at the first action. */
export class InputFiles {
  private readonly paths: { whole: string; parts: string[] }[];

  constructor(given: InputPath) {
    this.paths = [given].flat().map((path) => {
      const parts = typeof path === 'string' ? path.split(SEPARATOR).filter(Boolean) : [path];
      return { whole: resolvePath(path), parts: parts.map(resolvePath) };
    });
  }

  toString(): string {
    return this.paths.flatMap(({ parts }) => parts).join(',');
  }

  async list(): Promise<FileStatus[]> {
    const paths: string[] = [];
    for (const { whole, parts } of this.paths) {
      const isOneName = parts.length === 1 || (await this.exists(whole));
      paths.push(...(isOneName && parts.length > 1 ? [whole] : parts));
    }
    return listFiles(paths, { enters: refuseFolder });
  }

  /** A long list of paths is too long to be a name, which is no failure here. */
  private async exists(path: string): Promise<boolean> {
    const status = fileSystemOf(path).status(path);
    return (await status.catch(() => undefined)) !== undefined;
  }
}

export function totalSize(files: readonly FileStatus[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}
