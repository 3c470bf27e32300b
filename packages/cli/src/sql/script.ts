import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { SparkError } from '@firesteel/api';
import { Logger } from '@firesteel/base';
import { decodeWholeText } from '@firesteel/filesystem';

/** The text of a file, or of standard input for `-`. */
export async function readScript(file: string): Promise<string> {
  const reading = file === '-' ? buffer(process.stdin) : readFile(file);
  const bytes = await reading.catch((cause: NodeJS.ErrnoException) => {
    throw cause.code === 'ENOENT'
      ? new SparkError('PATH_NOT_FOUND', `${file} does not exist.`)
      : new SparkError('FAILED_READ_FILE', `Cannot read ${file}: ${cause.message}`, { cause });
  });
  return decodeWholeText(bytes, file, (message) => new Logger().warn(message));
}
