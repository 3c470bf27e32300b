/** The small files that a commit keeps. docs/writing.md documents them: change both together. */
import { SparkError } from '@firesteel/base';
import { fileSystemOf } from '../paths';

/** Raise it when a change would make an older Firesteel misread a record. */
const VERSION = 1;

export function writeRecord(path: string, record: object): Promise<void> {
  return fileSystemOf(path).put(path, `${JSON.stringify({ version: VERSION, ...record })}\n`);
}

const RACES = ['FAILED_READ_FILE.FILE_NOT_EXIST', 'FAILED_READ_FILE.FILE_CHANGED'];

/** Whether a file went or changed under its reader. */
function isRace(error: unknown): boolean {
  return error instanceof SparkError && RACES.includes(error.condition);
}

async function readText(path: string): Promise<string | undefined> {
  try {
    const file = await fileSystemOf(path).open(path);
    return String(await file.read(0, file.size).finally(() => file.close()));
  } catch (error) {
    if (!isRace(error)) throw error;
    return (error as SparkError).condition === RACES[0] ? undefined : readText(path);
  }
}

function parse(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

/** `undefined` if the file is gone, as it is once its commit has ended. */
export async function readRecord<T>(
  path: string,
  isValid: (record: Record<string, unknown>) => boolean,
): Promise<T | undefined> {
  const text = await readText(path);
  if (text === undefined) return undefined;
  const record = parse(text);
  if (record.version === VERSION && isValid(record)) return record as T;
  if (typeof record.version === 'number' && record.version > VERSION) {
    throw new SparkError(
      'UNSUPPORTED_JOURNAL_VERSION',
      `${path} is of version ${record.version}, and this Firesteel reads up to ${VERSION}. Upgrade it.`,
    );
  }
  throw new SparkError(
    'CORRUPTED_JOURNAL',
    `${path} is damaged, so it is not known which files an unfinished write left there. Check them, then remove it.`,
  );
}
