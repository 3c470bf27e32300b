/** Cutting files at lines, which end at LF, CR or CRLF. */
import type { ReadableFile } from '../file-system';
import type { FileSplit } from '../splits';
import { openFile } from '../streams';
import { TextBlocks, type RecordRules } from './blocks';
import { locateFault } from './faults';
import {
  CARRIAGE_RETURN,
  inspectText,
  LINE_FEED,
  repairLines,
  type TextFile,
  type TextRange,
} from './text-file';

const FIRST_SEARCH_BYTES = 16 * 1024;
const LARGEST_SEARCH_BYTES = 4 * 2 ** 20;
const CONCURRENT_SEARCHES = 16;

/** A line has to fit in one of V8's strings. */
const LINES: RecordRules = { limit: 511 * 2 ** 20, advice: 'Read the file as binary.' };

/** Where the line after the one that holds `position` starts. */
async function nextLineStart(file: ReadableFile, position: number): Promise<number> {
  for (let offset = position, size = FIRST_SEARCH_BYTES; offset < file.size;) {
    // One byte more, to see whether a final CR is half of a CRLF.
    const bytes = await file.read(offset, size + 1);
    const ends = [LINE_FEED, CARRIAGE_RETURN].map((end) => bytes.indexOf(end));
    const found = Math.min(...ends.filter((end) => end >= 0));
    if (found < size) {
      const isPair = bytes[found] === CARRIAGE_RETURN && bytes[found + 1] === LINE_FEED;
      return offset + found + (isPair ? 2 : 1);
    }
    offset += size;
    size = Math.min(4 * size, LARGEST_SEARCH_BYTES);
  }
  return Infinity;
}

/** For each offset in a seekable file, where the next line starts, or `Infinity` if none does. */
export async function nextLineStarts(
  file: TextFile,
  offsets: readonly number[],
): Promise<number[]> {
  if (offsets.length === 0) return [];
  const stored = await openFile(file);
  const search = async (offset: number): Promise<number> => {
    const start = await nextLineStart(stored, offset + file.markLength);
    return start < stored.size ? start - file.markLength : Infinity;
  };
  try {
    const starts: number[] = [];
    for (let first = 0; first < offsets.length; first += CONCURRENT_SEARCHES) {
      const some = offsets.slice(first, first + CONCURRENT_SEARCHES);
      starts.push(...(await Promise.all(some.map(search))));
    }
    return starts;
  } finally {
    await stored.close();
  }
}

/** A line belongs to the split that holds the byte before it. */
async function linesOfSplit(file: TextFile, { start, end }: FileSplit): Promise<TextRange> {
  // The first split takes all of a file in which lines cannot be found by their bytes.
  if (!file.isSeekable) return { file, start: start === 0 ? 0 : Infinity, end: Infinity };
  const [to, from = 0] = await nextLineStarts(file, start === 0 ? [end] : [end, start]);
  return { file, start: from, end: to };
}

/**
 * The lines of a split, as blocks of valid UTF-8 that each end with a line break. A block is valid
 * until the next is asked for.
 */
export async function* readLineBlocks(
  split: FileSplit,
  warn: (message: string) => void,
  encoding?: string,
): AsyncGenerator<Buffer> {
  const file = await inspectText(split, encoding);
  const range = await linesOfSplit(file, split);
  if (range.start >= range.end) return;
  try {
    for await (const block of new TextBlocks(range, LINES)) yield repairLines(block, file, warn);
  } catch (error) {
    throw await locateFault(file, error);
  }
}
