/** What the text formats share: the `encoding` option, samples, and ranges that start at a line. */
import {
  compressionOf,
  encodingNamed,
  nextLineStarts,
  readWholeText,
  UTF8,
  type FileStatus,
  type TextFile,
  type TextRange,
} from '@firesteel/filesystem';
import { invalidOption, type Options } from '@firesteel/functions';
import type { FileRequest } from './format';
import { taskCountFor } from './tasks';

/** So that one unclosed quote cannot eat the memory. */
export const MAX_RECORD_BYTES = 64 * 2 ** 20;
export const MAX_COLUMNS = 20_480;
export const SAMPLE_BYTES = 64 * 1024;
/** A batch is closed once it has taken about this much text. */
export const BATCH_TEXT_BYTES = 2 * 2 ** 20;
const USUAL_COMPRESSION = 4;

export const ENCODING_OPTIONS = ['encoding', 'charset'];

export function declaredEncoding(options: Options): string | undefined {
  const name = options.text(...ENCODING_OPTIONS);
  if (name === undefined) return undefined;
  const encoding = encodingNamed(name);
  if (encoding) return encoding;
  throw invalidOption('encoding', name, "the name of an encoding, such as 'windows-1252'");
}

/** The declared encoding, unless that is UTF-8. */
export function encodingOption(options: Options): string | undefined {
  const encoding = declaredEncoding(options);
  return encoding === UTF8 ? undefined : encoding;
}

export function isLineBreak(text: string): boolean {
  return /^(\r\n?|\n)$/.test(text);
}

/** CSV and JSON take any of the three line ends, whichever `lineSep` names. */
export function checkLineSeparator(options: Options): void {
  const text = options.text('lineSep');
  if (text !== undefined && !isLineBreak(text)) {
    throw invalidOption('lineSep', text, 'LF, CRLF or CR. Only the text format takes others');
  }
}

/** The share of each file that inference looks at. */
export function samplingRatioOption(options: Options): number {
  const text = options.text('samplingRatio') ?? '1';
  const ratio = Number(text);
  if (ratio > 0 && ratio <= 1) return ratio;
  throw invalidOption('samplingRatio', text, 'a number above 0, and at most 1');
}

/** The first bytes of a file, and whether they are all of it. */
export async function readSample(file: TextFile, size = SAMPLE_BYTES): Promise<[Buffer, boolean]> {
  const sample = await readWholeText({ file, start: 0, end: size });
  return [sample, sample.length < size];
}

/** About how much text some files hold. */
export function contentBytes(files: readonly FileStatus[]): number {
  return files.reduce(
    (sum, { path, size }) => sum + size * (compressionOf(path) ? USUAL_COMPRESSION : 1),
    0,
  );
}

export function rangeBytes({ start, end }: TextRange, file: FileStatus): number {
  return Math.max(0, Math.min(end, contentBytes([file])) - start);
}

/** The size of range that spreads some files evenly over the workers. */
export function rangeSizeFor(files: readonly FileStatus[], request: FileRequest): number {
  const total = contentBytes(files);
  return Math.ceil(total / taskCountFor(total, request));
}

/** Cuts a file of `size` bytes, from `start` on, into ranges of whole lines. */
export async function cutAtLines(
  file: TextFile,
  start: number,
  size: number,
  rangeSize: number,
): Promise<TextRange[]> {
  const count = file.isSeekable ? Math.ceil((size - start) / rangeSize) : 1;
  const offsets = Array.from({ length: count - 1 }, (_, i) => {
    return start + Math.floor(((i + 1) * (size - start)) / count);
  });
  const cuts = (await nextLineStarts(file, offsets)).filter((cut) => cut < Infinity);
  const starts = [start, ...new Set(cuts)];
  return starts.map((from, i) => ({ file, start: from, end: starts[i + 1] ?? Infinity }));
}

/** How much of the start of a range inference looks at, given `samplingRatio`. */
export function sampledBytes(range: TextRange, file: FileStatus, ratio: number): number {
  return ratio === 1 ? Infinity : Math.max(1, Math.ceil(ratio * rangeBytes(range, file)));
}
