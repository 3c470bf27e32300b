import { compressionOf } from './compression';
import type { ReadableFile } from './file-system';
import type { FileSplit } from './splits';
import { openFile, readBlocks, readContent } from './streams';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SEARCH_SIZE = 16 * 1024;

function utf16Encoding([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

/** Obeys and drops the byte-order mark at the start of a file's content. The result is UTF-8. */
export async function* asUtf8(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let isFirst = true;
  for await (const block of content) {
    const encoding = isFirst ? utf16Encoding(block) : undefined;
    if (encoding) decoder = new TextDecoder(encoding);
    const hasMark = isFirst && block[0] === 0xef && block[1] === 0xbb && block[2] === 0xbf;
    isFirst = false;
    if (decoder) yield Buffer.from(decoder.decode(block, { stream: true }));
    else yield hasMark ? block.subarray(3) : block;
  }
  if (decoder) yield Buffer.from(decoder.decode());
}

/** Where the line after the one that holds `position` starts. */
async function nextLineStart(file: ReadableFile, position: number): Promise<number> {
  for (let offset = position; offset < file.size; offset += SEARCH_SIZE) {
    // One byte more, to see whether a final CR is half of a CRLF.
    const bytes = await file.read(offset, SEARCH_SIZE + 1);
    const found = bytes.findIndex((byte) => byte === LINE_FEED || byte === CARRIAGE_RETURN);
    if (found < 0 || found === SEARCH_SIZE) continue;
    const isPair = bytes[found] === CARRIAGE_RETURN && bytes[found + 1] === LINE_FEED;
    return offset + found + (isPair ? 2 : 1);
  }
  return file.size;
}

async function* splitContent({ path, start, end }: FileSplit): AsyncGenerator<Buffer> {
  if (compressionOf(path)) return yield* asUtf8(readContent(path));
  const file = await openFile(path);
  try {
    if (utf16Encoding(await file.read(0, 2))) {
      // Line ends cannot be found by their bytes, so the first split takes the whole file.
      if (start === 0) yield* asUtf8(readBlocks(file));
      return;
    }
    const to = await nextLineStart(file, end);
    if (start === 0) yield* asUtf8(readBlocks(file, 0, to));
    else yield* readBlocks(file, await nextLineStart(file, start), to);
  } finally {
    await file.close();
  }
}

/** The length of the whole lines at the start of `bytes`. A final CR may be half of a CRLF. */
function wholeLinesLength(bytes: Buffer): number {
  const lineFeed = bytes.lastIndexOf(LINE_FEED);
  return 1 + (lineFeed >= 0 ? lineFeed : bytes.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN));
}

/**
 * The lines that belong to a split, as UTF-8 blocks that each hold whole lines. A line ends at LF,
 * CR or CRLF, and belongs to the split that holds the byte before it.
 */
export async function* readLineBlocks(split: FileSplit): AsyncGenerator<Buffer> {
  let unfinished: Buffer[] = [];
  for await (const block of splitContent(split)) {
    const length = wholeLinesLength(block);
    if (length > 0) {
      yield Buffer.concat([...unfinished, block.subarray(0, length)]);
      unfinished = [];
    }
    if (length < block.length) unfinished.push(block.subarray(length));
  }
  if (unfinished.length > 0) yield Buffer.concat(unfinished);
}
