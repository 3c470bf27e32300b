/** Cheap proofs that a cut at a line break is not inside quotes, which spare a pass over the file. */
import { readText, readWholeText, type TextRange } from '@firesteel/filesystem';
import { BACKSLASH, byteOf, isPadding, type Dialect } from './records';
import { isLineEnd } from './tokenizer';

const WINDOW_BYTES = 128 * 1024;

/**
 * Were these bytes inside quotes, the first lone quote would close them. If text follows it, as it
 * does most opening quotes, then they are not, or else the record above is broken anyway.
 */
export function startsOutsideQuotes(bytes: Buffer, dialect: Dialect): boolean {
  const quote = byteOf(dialect.quote);
  let at = bytes.indexOf(quote);
  for (; at >= 0; at = bytes.indexOf(quote, at + 2)) {
    if (bytes[at - 1] === BACKSLASH) return false;
    if (dialect.escape !== dialect.quote && bytes[at - 1] === byteOf(dialect.escape)) return false;
    if (bytes[at + 1] !== quote) break;
  }
  if (at < 0 || at + 1 === bytes.length) return false;
  const next = bytes[at + 1];
  return !isPadding(next) && !isLineEnd(next) && next !== Buffer.from(dialect.separator)[0];
}

async function hasQuotes(range: TextRange, quote: number): Promise<boolean> {
  for await (const block of readText(range)) if (block.includes(quote)) return true;
  return false;
}

/** Whether a range surely ends after a record, given that it starts at one. */
export async function endsAtRecord(range: TextRange, dialect: Dialect): Promise<boolean> {
  const { file, end } = range;
  if (end === Infinity || dialect.quote === '') return true;
  const following = await readWholeText({ file, start: end, end: end + WINDOW_BYTES });
  if (startsOutsideQuotes(following, dialect)) return true;
  return !(await hasQuotes(range, byteOf(dialect.quote)));
}
