import { SparkError } from '@firesteel/base';
import { CARRIAGE_RETURN, LINE_FEED, readText, type TextFile } from './text-file';

/** A fault at a byte of a file's content. Its line is counted only if it is reported. */
export class RecordFault extends Error {
  constructor(
    readonly offset: number,
    reason: string,
  ) {
    super(reason);
  }
}

async function lineAt(file: TextFile, offset: number): Promise<number> {
  let [line, previous] = [1, 0];
  for await (const block of readText({ file, start: 0, end: offset })) {
    for (let at = 0; at < block.length; at++) {
      const byte = block[at];
      if (byte === CARRIAGE_RETURN || (byte === LINE_FEED && previous !== CARRIAGE_RETURN)) line++;
      previous = byte;
    }
  }
  return line;
}

/** Turns a `RecordFault` into an error that names the file and the line. Others pass through. */
export async function locateFault(file: TextFile, error: unknown): Promise<unknown> {
  if (!(error instanceof RecordFault)) return error;
  const reason = `${file.path}, line ${await lineAt(file, error.offset)}: ${error.message}`;
  return new SparkError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', reason);
}
