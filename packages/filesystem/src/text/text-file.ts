/** A file's content as UTF-8, whatever its compression and encoding. */
import { isUtf8 } from 'node:buffer';
import { SparkError } from '@firesteel/base';
import type * as Iconv from 'iconv-lite';
import { compressionOf } from '../compression';
import type { FileRef } from '../file-system';
import { openFile, readBlocks, readContent } from '../streams';
import {
  decodeEachLine,
  decodeRecord,
  encodingOf,
  HEAD_BYTES,
  iconv,
  markedEncoding,
  UTF8,
  UTF8_MARK_LENGTH,
} from './encodings';

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;

/** Plain data, so that tasks can be handed it. */
export interface TextFile extends FileRef {
  /** Set if it was declared or shows in the first bytes. Otherwise each record is guessed at. */
  readonly encoding?: string;
  /** The content is the stored bytes, so a range of it can be read alone. */
  readonly isSeekable: boolean;
  /** The length of the byte-order mark of a seekable file. */
  readonly markLength: number;
}

/** Offsets count bytes of UTF-8 content, after any byte-order mark. */
export interface TextRange {
  readonly file: TextFile;
  readonly start: number;
  /** `Infinity` for the end of the file. */
  readonly end: number;
}

const SAVE_AS_TEXT = 'Save it as text, such as CSV';

/** By their first bytes, in hexadecimal. */
const OTHER_FORMATS: readonly [start: RegExp, what: string, remedy: string][] = [
  [/^504b0304/, 'a workbook or a ZIP archive', 'Save the sheet as CSV, or unpack the archive'],
  [/^d0cf11e0/, 'an Excel workbook', 'Save the sheet as CSV'],
  [/^5041523115/, 'a Parquet file', 'Read it as parquet'],
  [/^4152524f57310000/, 'an Arrow file', 'Read it as arrow'],
  [/^1f8b/, 'compressed with gzip', 'End its name in .gz'],
  [/^28b52ffd/, 'compressed with zstd', 'End its name in .zst'],
  [/^425a683.314159265359/, 'compressed with bzip2', 'End its name in .bz2'],
  [/^fd377a585a00|^377abcaf271c/, 'compressed with xz or 7-Zip', 'Unpack it'],
  [/^53514c69746520666f726d6174203300/, 'an SQLite database', 'Read it with jdbc'],
  [/^4f626a01/, 'an Avro file', SAVE_AS_TEXT],
  [/^255044462d/, 'a PDF document', SAVE_AS_TEXT],
  [/^89504e47|^ffd8ff/, 'an image', 'Read it as binaryFile'],
];

function refuseOtherFormat(path: string, head: Buffer): void {
  const start = head.toString('hex', 0, 16);
  const [, what, remedy] = OTHER_FORMATS.find(([pattern]) => pattern.test(start)) ?? [];
  if (!what) return;
  throw new SparkError(
    'FAILED_READ_FILE.NO_HINT',
    `${path} is not text: it is ${what}. ${remedy}.`,
  );
}

/** `declared` comes from `encodingNamed`. A compressed file is inspected as it is read. */
export async function inspectText(
  { path, version }: FileRef,
  declared?: string,
): Promise<TextFile> {
  if (compressionOf(path)) {
    return { path, version, encoding: declared, isSeekable: false, markLength: 0 };
  }
  const file = await openFile({ path, version });
  const head = await file.read(0, HEAD_BYTES).finally(() => file.close());
  refuseOtherFormat(path, head);
  const encoding = encodingOf(head, declared);
  const markLength = markedEncoding(head) === UTF8 ? UTF8_MARK_LENGTH : 0;
  return { path, version, encoding, isSeekable: (encoding ?? UTF8) === UTF8, markLength };
}

async function* transcodedContent(file: TextFile): AsyncGenerator<Buffer> {
  let decoder: ReturnType<typeof Iconv.getDecoder> | undefined;
  let isFirst = true;
  for await (let block of readContent(file)) {
    if (isFirst) {
      isFirst = false;
      refuseOtherFormat(file.path, block);
      const encoding = encodingOf(block, file.encoding) ?? UTF8;
      if (encoding !== UTF8) decoder = iconv().getDecoder(encoding as Iconv.Encoding);
      else if (markedEncoding(block)) block = block.subarray(UTF8_MARK_LENGTH);
    }
    yield decoder ? Buffer.from(decoder.write(block)) : block;
  }
  if (decoder) yield Buffer.from(decoder.end() ?? '');
}

/** The bytes of a range, a block at a time. A block is valid until the next is asked for. */
export async function* readText({ file, start, end }: TextRange): AsyncGenerator<Buffer> {
  if (file.isSeekable) {
    const stored = await openFile(file);
    try {
      const stop = Math.min(end + file.markLength, stored.size);
      const options = { reusesMemory: true, isRemote: file.version !== undefined };
      return yield* readBlocks(stored, start + file.markLength, stop, options);
    } finally {
      await stored.close();
    }
  }
  let offset = 0;
  for await (const block of transcodedContent(file)) {
    yield block.subarray(Math.max(0, start - offset), end - offset);
    offset += block.length;
    if (offset >= end) return;
  }
}

/** A range that is small enough to hold. */
export async function readWholeText(range: TextRange): Promise<Buffer> {
  const blocks: Buffer[] = [];
  for await (const block of readText(range)) blocks.push(Buffer.from(block));
  return Buffer.concat(blocks);
}

/** Whether some of a file's content is all UTF-8. Warns if any of it is guessed at or lost. */
export function checkEncoding(
  content: Buffer,
  { path, encoding }: TextFile,
  warn: (message: string) => void,
): boolean {
  const isValid = isUtf8(content);
  if (encoding === undefined) {
    const guess = `${path} is not all UTF-8, so the records that are not are read as Windows-1252.`;
    if (!isValid) warn(`${guess} If that is wrong, set \`encoding\` on a DataFrame's reader.`);
  } else if (encoding === UTF8 ? !isValid : content.includes('\ufffd')) {
    warn(
      `${path} has bytes that are not ${encoding}, which are read as U+FFFD. Check \`encoding\`.`,
    );
  }
  return isValid;
}

export type Decode = (bytes: Buffer, start: number, end: number) => string;

/** Decodes one record or value of a file's content. An encoding that is known is not guessed at. */
export function decoderFor({ encoding }: TextFile): Decode {
  return encoding ? (bytes, start, end) => bytes.toString('utf8', start, end) : decodeRecord;
}

/** Some whole lines of a file's content, made valid UTF-8 if they are not. */
export function repairLines(lines: Buffer, file: TextFile, warn: (text: string) => void): Buffer {
  if (checkEncoding(lines, file, warn)) return lines;
  return Buffer.from(file.encoding ? lines.toString() : decodeEachLine(lines));
}
