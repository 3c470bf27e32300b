import { statSync } from 'node:fs';
import { join } from 'node:path';
import { SparkError } from '@firesteel/base';
import { invalidArgument } from '../arguments';
import type { Driver } from '../driver';

let findDirectory: () => string | undefined = () => undefined;

/** Says where this thread finds the files given to `addFile`. */
export function locateAddedFiles(find: () => string | undefined): void {
  findDirectory = find;
}

export function addFile(driver: Driver, path: string, recursive: boolean): void {
  driver.checkRunning();
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status) throw new SparkError('PATH_NOT_FOUND', `There is no local file ${path} to add.`);
  if (status.isDirectory() && !recursive) {
    throw invalidArgument('addFile', 'a file, unless `recursive` is true', `the folder ${path}`);
  }
  driver.backend.addFile(path);
  locateAddedFiles(() => driver.backend.filesDirectory());
}

/** Finds the files given to `sc.addFile`, in a task or on the driver. */
export class SparkFiles {
  private constructor() {}

  /** The absolute path of an added file, from its name. */
  static get(name: string): string {
    return join(SparkFiles.getRootDirectory(), name);
  }

  /** The folder that holds the added files. */
  static getRootDirectory(): string {
    const directory = findDirectory();
    if (directory !== undefined) return directory;
    throw new SparkError(
      'PATH_NOT_FOUND',
      'No file has been added. Call `sc.addFile(path)` first.',
    );
  }
}
