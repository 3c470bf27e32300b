/** What the text formats share: encodings, ranges that start at a line, and lines in messages. */
import { isUtf8 } from 'node:buffer';
import { SparkError } from '@firesteel/base';
import { decodeUtf8 } from '@firesteel/columnar';
import {
  asUtf8,
  compressionOf,
  openFile,
  readBlocks,
  readContent,
  type FileStatus,
} from '@firesteel/filesystem';
import { invalidOption, type Options } from '@firesteel/functions';
import type * as Iconv from 'iconv-lite';
import { RecordFault } from './errors';
import type { Warn } from './format';

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
/** So that one unclosed quote cannot eat the memory. */
export const MAX_RECORD_BYTES = 64 * 1024 * 1024;
const SAMPLE_BYTES = 64 * 1024;
const USUAL_COMPRESSION = 4;
/** How `decodeUtf8` shows a byte that is part of no character. */
const STRAY_BYTE = /\p{Surrogate}/gu;
const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

const OTHER_FORMATS: readonly [start: RegExp, name: string][] = [
  [/^504b0304/, 'a workbook or a ZIP archive'],
  [/^d0cf11e0/, 'an Excel workbook'],
  [/^5041523115/, 'a Parquet file'],
  [/^1f8b/, 'compressed with gzip, but its name does not end in .gz'],
  [/^255044462d/, 'a PDF document'],
];

/** A file of text. Plain data, so that tasks can be handed it. */
export interface TextFile {
  readonly path: string;
  /** Set if the content is not UTF-8, and has no byte-order mark to say what it is. */
  readonly encoding?: string;
  /** The content is the stored bytes, so a range of it can be read alone. */
  readonly isSeekable: boolean;
  /** The length of the UTF-8 byte-order mark of a seekable file. */
  readonly markLength: number;
}

/** Offsets count bytes of UTF-8 content, after any byte-order mark. */
export interface TextRange {
  readonly file: TextFile;
  readonly start: number;
  /** `Infinity` for the end of the file. */
  readonly end: number;
}

function iconv(): typeof Iconv {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require('iconv-lite');
}

export function encodingOption(options: Options): string | undefined {
  const name = options.text('encoding', 'charset');
  if (name === undefined || /^utf-?8$/i.test(name)) return undefined;
  if (iconv().encodingExists(name)) return name;
  throw invalidOption('encoding', name, "the name of an encoding, such as 'windows-1252'");
}

/** UTF-16 with no mark shows in the zero bytes of its ASCII characters. */
function unmarkedEncoding(head: string): string | undefined {
  if (/^(?:(?!00)..00){2}/.test(head)) return 'utf-16le';
  if (/^(?:00(?!00)..){2}/.test(head)) return 'utf-16be';
  return /^(fffe0000|0000feff)/.test(head) ? 'utf-32' : undefined;
}

export async function inspectText(path: string, declared: string | undefined): Promise<TextFile> {
  if (compressionOf(path)) return { path, encoding: declared, isSeekable: false, markLength: 0 };
  const file = await openFile(path);
  const head = (await file.read(0, 8).finally(() => file.close())).toString('hex');
  const other = OTHER_FORMATS.find(([start]) => start.test(head));
  if (other) {
    const reason = `${path} is not text: it is ${other[1]}. Save it as text, or read it as what it is.`;
    throw new SparkError('FAILED_READ_FILE.NO_HINT', reason);
  }
  const hasMark = head.startsWith(UTF8_MARK.toString('hex'));
  const encoding = hasMark ? undefined : (declared ?? unmarkedEncoding(head));
  const isSeekable = encoding === undefined && !/^(fffe|feff)/.test(head);
  return { path, encoding, isSeekable, markLength: hasMark ? UTF8_MARK.length : 0 };
}

async function* decodedContent({ path, encoding }: TextFile): AsyncGenerator<Buffer> {
  if (encoding === undefined) return yield* asUtf8(readContent(path));
  const decoder = iconv().getDecoder(encoding as Iconv.Encoding);
  for await (const block of readContent(path)) yield Buffer.from(decoder.write(block));
  yield Buffer.from(decoder.end() ?? '');
}

/** The bytes of a range, a block at a time. */
export async function* readText({ file, start, end }: TextRange): AsyncGenerator<Buffer> {
  if (file.isSeekable) {
    const stored = await openFile(file.path);
    try {
      const stop = Math.min(end + file.markLength, stored.size);
      return yield* readBlocks(stored, start + file.markLength, stop);
    } finally {
      await stored.close();
    }
  }
  let offset = 0;
  for await (const block of decodedContent(file)) {
    yield block.subarray(Math.max(0, start - offset), end - offset);
    offset += block.length;
    if (offset >= end) return;
  }
}

/** The first bytes of a file, and whether they are all of it. */
export async function readSample(file: TextFile, size = SAMPLE_BYTES): Promise<[Buffer, boolean]> {
  const blocks: Buffer[] = [];
  for await (const block of readText({ file, start: 0, end: size })) blocks.push(block);
  const sample = Buffer.concat(blocks);
  return [sample, sample.length < size];
}

/** The length of the whole lines at the start of some bytes. */
export function wholeLinesLength(bytes: Uint8Array): number {
  return 1 + bytes.findLastIndex((byte) => byte === LINE_FEED || byte === CARRIAGE_RETURN);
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

async function nextLineStart(file: TextFile, offset: number): Promise<number> {
  for (let start = offset; ; start += SAMPLE_BYTES) {
    let length = 0;
    for await (const block of readText({ file, start, end: start + SAMPLE_BYTES })) {
      const found = block.findIndex((byte) => byte === LINE_FEED || byte === CARRIAGE_RETURN);
      if (found >= 0) return start + found + 1;
      length += block.length;
    }
    if (length < SAMPLE_BYTES) return Infinity;
  }
}

/** Cuts a file of `size` bytes, from `start` on, into ranges of whole lines. */
export async function cutAtLines(
  file: TextFile,
  start: number,
  size: number,
  rangeSize: number,
): Promise<TextRange[]> {
  const count = file.isSeekable ? Math.ceil((size - start) / rangeSize) : 1;
  const starts = [start];
  for (let i = 1; i < count; i++) {
    const cut = await nextLineStart(file, start + Math.floor((i * (size - start)) / count));
    if (cut > starts.at(-1)! && cut < Infinity) starts.push(cut);
  }
  return starts.map((from, i) => ({ file, start: from, end: starts[i + 1] ?? Infinity }));
}

/** Text that is not UTF-8 is taken for Windows-1252: all of it, or if most is UTF-8, the stray bytes. */
export function decodeText(bytes: Uint8Array, start: number, end: number): string {
  const text = decodeUtf8(bytes, start, end);
  if (text.isWellFormed()) return text;
  const legacy = (part: Uint8Array): string => iconv().decode(part, 'windows-1252');
  const [strays, beyondAscii] = [text.match(STRAY_BYTE)!, text.match(/\P{ASCII}/gu)!];
  if (2 * strays.length >= beyondAscii.length) return legacy(bytes.subarray(start, end));
  return text.replace(STRAY_BYTE, (stray) => legacy(Uint8Array.of(stray.charCodeAt(0))));
}

/** Whether a block is all UTF-8. Warns if it is not. */
export function checkUtf8(bytes: Uint8Array, { path }: TextFile, warn: Warn): boolean {
  if (isUtf8(bytes)) return true;
  warn(
    `${path} is not all UTF-8, so the rest is read as Windows-1252. If that is wrong, set \`encoding\`.`,
  );
  return false;
}

async function lineAt(file: TextFile, offset: number): Promise<number> {
  let [line, previous] = [1, 0];
  for await (const block of readText({ file, start: 0, end: offset })) {
    for (const byte of block) {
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
