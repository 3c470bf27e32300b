import { SparkError } from '@firesteel/base';

/** What a library threw at a file, as an error that names the file. */
export function unreadable(path: string, format: string, cause: unknown): SparkError {
  if (cause instanceof SparkError) return cause;
  const detail = cause instanceof Error ? cause.message : String(cause);
  const reason = `${path} is damaged, or is not valid ${format}: ${detail}.`;
  return new SparkError('FAILED_READ_FILE.NO_HINT', reason, { cause });
}

const SHOWN_LENGTH = 80;

/** A piece of a file, short enough for a message. */
export function excerptOf(text: string): string {
  return JSON.stringify(text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}...` : text);
}
