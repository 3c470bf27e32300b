import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { SparkError } from '@firesteel/api';

/** The text of a file, or of standard input for `-`. */
export async function readScript(file: string): Promise<string> {
  const reading = file === '-' ? buffer(process.stdin) : readFile(file);
  const bytes = await reading.catch((cause: NodeJS.ErrnoException) => {
    throw cause.code === 'ENOENT'
      ? new SparkError('PATH_NOT_FOUND', `${file} does not exist.`)
      : new SparkError('FAILED_READ_FILE', `Cannot read ${file}: ${cause.message}`, { cause });
  });
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch (cause) {
    const reason = `${file} is not valid UTF-8. Save it in that encoding.`;
    throw new SparkError('MALFORMED_CHARACTER_CODING', reason, { cause });
  }
}

/** Windows' tools often write UTF-16, with a mark that says so. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}
