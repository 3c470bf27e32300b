import { RecordFault } from './faults';
import { CARRIAGE_RETURN, LINE_FEED, readText, type TextRange } from './text-file';

/** A block and what a reader makes of it should fit in the processor's cache together. */
const BLOCK_BYTES = 128 * 1024;

export interface RecordRules {
  /** The most bytes of one record, so that a fault in a file cannot eat the memory. */
  readonly limit: number;
  /** What to do about a record that is longer. */
  readonly advice: string;
  /** Blocks may end anywhere. By default they end with a line break. */
  readonly ignoresLines?: boolean;
}

/** The length of the whole lines at the start of some bytes. A final CR may be half of a CRLF. */
export function wholeLinesLength(bytes: Buffer): number {
  const afterFeed = 1 + bytes.lastIndexOf(LINE_FEED);
  return afterFeed + 1 + bytes.subarray(afterFeed, -1).lastIndexOf(CARRIAGE_RETURN);
}

/**
 * A range's content in blocks, each valid until the next is asked for. A reader that finds a record
 * unfinished at a block's end hands those bytes back, and they start the next block.
 */
export class TextBlocks {
  /** Where the current block starts in the file. After the last, where the unused bytes do. */
  offset: number;
  /** Nothing follows the current block. Bytes that were handed back always get such a block. */
  isLast = false;
  private store = Buffer.alloc(0);
  private size = 0;
  private unused = 0;

  constructor(
    private readonly range: TextRange,
    private readonly rules: RecordRules,
  ) {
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
    let awaited = 1;
    for await (const part of readText(this.range)) {
      for (let start = 0; start < part.length; start += BLOCK_BYTES) {
        this.append(part.subarray(start, start + BLOCK_BYTES));
        if (this.size < awaited) continue;
        yield* this.offer();
        // Waiting for twice the bytes keeps the work on a long record linear.
        awaited = Math.min(2 * this.size, this.rules.limit + 1);
      }
    }
    if (this.size === 0) return;
    this.isLast = true;
    const isOpen = !this.rules.ignoresLines && this.store[this.size - 1] !== LINE_FEED;
    if (isOpen) this.append(Buffer.of(LINE_FEED));
    yield* this.offer();
  }

  private append(bytes: Buffer): void {
    const needed = this.size + bytes.length;
    if (needed > this.store.length) {
      const most = this.rules.limit + 2 * BLOCK_BYTES;
      const larger = Buffer.allocUnsafeSlow(Math.min(2 * needed, most));
      this.store.copy(larger, 0, 0, this.size);
      this.store = larger;
    }
    this.store.set(bytes, this.size);
    this.size = needed;
  }

  private *offer(): Generator<Buffer> {
    const { limit, advice, ignoresLines } = this.rules;
    const length = ignoresLines ? this.size : wholeLinesLength(this.store.subarray(0, this.size));
    this.unused = 0;
    if (length > 0) yield this.store.subarray(0, length);
    const used = length - this.unused;
    this.store.copyWithin(0, used, this.size);
    this.size -= used;
    this.offset += used;
    if (this.size <= limit) return;
    throw new RecordFault(this.offset, `a record is over ${limit / 2 ** 20} MB long. ${advice}`);
  }
}
