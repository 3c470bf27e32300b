/** The system's errors on a local disk, as errors that say what to do. */
import { SparkError } from '@firesteel/base';

export function isMissing(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR';
}

export function readFailure(path: string, cause: unknown): SparkError {
  if (isMissing(cause)) {
    const reason = `${path} does not exist. If it was removed after it was listed, read it anew. If tasks run on other machines, put it in a store or a mount that all of them see.`;
    return new SparkError('FAILED_READ_FILE.FILE_NOT_EXIST', reason, { cause });
  }
  const reason = `Cannot read ${path}: ${(cause as Error).message}`;
  return new SparkError('FAILED_READ_FILE.NO_HINT', reason, { cause });
}

export function reading<T>(path: string, work: Promise<T>): Promise<T> {
  return work.catch((cause) => Promise.reject(readFailure(path, cause)));
}

const NO_ROOM = 'Free some space, or write somewhere else.';
const NO_RIGHT = 'Check its permissions, and those of the folders above it.';
const FILE_IN_THE_WAY = 'Something in its path is a file, and not a folder.';

const WRITE_FAULTS = new Map([
  ['ENOSPC', `The disk is full. ${NO_ROOM}`],
  ['EDQUOT', `The disk quota is used up. ${NO_ROOM}`],
  ['EFBIG', 'The file is larger than the system allows. Set `maxRecordsPerFile`.'],
  ['EROFS', 'The file system is read-only.'],
  ['EACCES', `Permission is denied. ${NO_RIGHT}`],
  ['EPERM', `Permission is denied. ${NO_RIGHT}`],
  ['ENOTDIR', FILE_IN_THE_WAY],
  ['EEXIST', FILE_IN_THE_WAY],
  ['ENAMETOOLONG', 'A name is too long. If it is that of a partition, use shorter values.'],
]);

export function writing<T>(path: string, work: Promise<T>): Promise<T> {
  return work.catch((cause: NodeJS.ErrnoException) => {
    const fault = WRITE_FAULTS.get(cause.code ?? '');
    const detail = fault ? `${fault} (${cause.code})` : cause.message;
    throw new SparkError('TASK_WRITE_FAILED', `Cannot write ${path}: ${detail}`, { cause });
  });
}
