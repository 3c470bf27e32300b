import { RecordFault } from './errors';
import { LINE_FEED, MAX_RECORD_BYTES, readText, wholeLinesLength, type TextRange } from './text';

/**
 * A range's content in blocks of whole lines, each ending with a line break. A reader that finds a
 * record unfinished at a block's end hands those bytes back, and they start the next block.
 */
export class LineBlocks {
  /** Where the current block starts in the file. After the last, where the unused bytes do. */
  offset: number;
  private unused = 0;

  constructor(private readonly range: TextRange) {
    this.offset = range.start;
  }

  /** Whether bytes were handed back from the latest block. */
  get isUnfinished(): boolean {
    return this.unused > 0;
  }

  handBack(length: number): void {
    this.unused = length;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    let parts: Buffer[] = [];
    let [size, awaited] = [0, 1];
    for await (const part of readText(this.range)) {
      parts.push(part);
      size += part.length;
      if (size < awaited) continue;
      const rest = yield* this.offer(Buffer.concat(parts));
      // Waiting for twice the bytes keeps the work on a long record linear.
      [parts, size, awaited] = [[rest], rest.length, 2 * rest.length];
    }
    if (size > 0) yield* this.offer(Buffer.concat([...parts, Uint8Array.of(LINE_FEED)]));
  }

  private *offer(bytes: Buffer): Generator<Buffer, Buffer> {
    const length = wholeLinesLength(bytes);
    this.unused = 0;
    if (length > 0) yield bytes.subarray(0, length);
    const rest = bytes.subarray(length - this.unused);
    this.offset += length - this.unused;
    if (rest.length <= MAX_RECORD_BYTES) return rest;
    const limit = MAX_RECORD_BYTES / 1024 ** 2;
    throw new RecordFault(
      this.offset,
      `a record is over ${limit} MB long. Look for a quote that is never closed.`,
    );
  }
}
