/** The cells of some CSV records, as spans of their block. No string is made unless it is asked for. */
import type { Decode } from '@firesteel/filesystem';

/** How a file marks its cells. An empty string turns a mark off. Plain data. */
export interface Dialect {
  readonly separator: string;
  readonly quote: string;
  /** The quote itself, if quotes inside quotes are only ever doubled. */
  readonly escape: string;
  /** A record that makes no sense with doubled quotes is tried with backslashes, as Spark writes. */
  readonly triesBackslash: boolean;
  readonly comment: string;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  /** Records whose cells are all empty are skipped, as blank lines always are. */
  readonly skipsEmptyRecords: boolean;
  /** An empty line is a record of one empty cell. */
  readonly keepsEmptyLines?: boolean;
  readonly maxColumns: number;
}

export const QUOTED = 1;
/** The cell's bytes may still hold escapes. */
export const ESCAPED = 2;
/** The escape is a backslash, whatever the dialect's is. */
export const BACKSLASHED = 4;

export const SPACE = 0x20;
export const BACKSLASH = 0x5c;
export const NO_BYTE = -1;
const TAB = 0x09;

export function byteOf(character: string): number {
  return character === '' ? NO_BYTE : character.charCodeAt(0);
}

export function isPadding(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}

/** Where the records and cells of a block are. The arrays may be longer than what they hold. */
export interface Positions {
  readonly count: number;
  /** The bytes that whole records take. What follows is inside quotes that have not closed yet. */
  readonly consumed: number;
  /** For each record, and once more at the end, the number of its first cell. */
  readonly firstCells: Int32Array;
  /** For each record, where it starts and ends. */
  readonly extents: Int32Array;
  /** For each cell, where its content starts and ends. */
  readonly spans: Int32Array;
  readonly flags: Uint8Array;
}

/** The records of one block. A record with no cells is a line whose quotes make no sense. */
export class Records implements Positions {
  /** The block as a plain array, which is what vectors are made of. */
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly consumed: number;
  readonly firstCells: Int32Array;
  readonly extents: Int32Array;
  readonly spans: Int32Array;
  readonly flags: Uint8Array;
  private plain = Buffer.alloc(0);

  /** `offset` is where the block is in the file. */
  constructor(
    readonly block: Buffer,
    readonly offset: number,
    positions: Positions,
    private readonly dialect: Dialect,
    private readonly decode: Decode,
  ) {
    this.bytes = new Uint8Array(block.buffer, block.byteOffset, block.length);
    this.count = positions.count;
    this.consumed = positions.consumed;
    this.firstCells = positions.firstCells;
    this.extents = positions.extents;
    this.spans = positions.spans;
    this.flags = positions.flags;
  }

  width(record: number): number {
    return this.firstCells[record + 1] - this.firstCells[record];
  }

  /** The number of cells up to the last that is not empty. */
  filledWidth(record: number): number {
    const first = this.firstCells[record];
    let cell = this.firstCells[record + 1];
    while (cell > first && this.spans[2 * cell - 2] === this.spans[2 * cell - 1]) cell--;
    return cell - first;
  }

  text(cell: number): string {
    if (this.flags[cell] & ESCAPED) {
      const length = this.unescape(cell);
      return this.decode(this.plain, 0, length);
    }
    return this.decode(this.block, this.spans[2 * cell], this.spans[2 * cell + 1]);
  }

  texts(record: number): string[] {
    const first = this.firstCells[record];
    return Array.from({ length: this.width(record) }, (_, i) => this.text(first + i));
  }

  recordText(record: number): string {
    return this.decode(this.block, this.extents[2 * record], this.extents[2 * record + 1]);
  }

  /** Where a record starts in the file. */
  startOf(record: number): number {
    return this.offset + (record < this.count ? this.extents[2 * record] : this.consumed);
  }

  /** Copies a cell without its escapes into `plain`, and returns its length there. */
  private unescape(cell: number): number {
    const { bytes } = this;
    const [start, end] = [this.spans[2 * cell], this.spans[2 * cell + 1]];
    const quote = byteOf(this.dialect.quote);
    const escape = this.flags[cell] & BACKSLASHED ? BACKSLASH : byteOf(this.dialect.escape);
    if (this.plain.length < end - start) this.plain = Buffer.allocUnsafe(2 * (end - start));
    const { plain } = this;
    let length = 0;
    for (let at = start; at < end; at++) {
      const isMark = (bytes[at] === quote || bytes[at] === escape) && at + 1 < end;
      if (isMark && (bytes[at + 1] === quote || bytes[at + 1] === bytes[at])) at++;
      plain[length++] = bytes[at];
    }
    return length;
  }
}
