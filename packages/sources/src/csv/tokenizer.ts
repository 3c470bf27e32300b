/** Finds the cells of CSV records, without making a string of any. */
import { grow } from '@firesteel/columnar';
import { RecordFault } from '../files/errors';
import { CARRIAGE_RETURN, decodeText, LINE_FEED } from '../files/text';

/** How a file marks its cells. An empty string turns a mark off. */
export interface Dialect {
  readonly separator: string;
  readonly quote: string;
  /** The quote itself, if quotes inside quotes are only ever doubled. */
  readonly escape: string;
  readonly comment: string;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  /** Records whose cells are all empty are skipped, as blank lines always are. */
  readonly skipsEmptyRecords: boolean;
}

export const QUOTED = 1;
/** The cell's bytes still hold escapes. */
export const ESCAPED = 2;

const SPACE = 0x20;
const TAB = 0x09;
const BACKSLASH = 0x5c;
const NONE = -1;
const UNFINISHED = -1;

function byteOf(character: string): number {
  return character === '' ? NONE : character.charCodeAt(0);
}

/** The records of one block. Its arrays are used again for the next. */
export class Records {
  bytes = new Uint8Array(0);
  /** Where the block is in the file. */
  offset = 0;
  count = 0;
  /** The bytes that whole records take. What follows is inside quotes that have not closed yet. */
  consumed = 0;
  /** For each record, and once more at the end, the number of its first cell. */
  firstCells = new Int32Array(1024);
  /** For each record, where it starts and ends. */
  extents = new Int32Array(2048);
  /** For each cell, where its content starts and ends. */
  spans = new Int32Array(2048);
  flags = new Uint8Array(1024);

  private cellCount = 0;
  private readonly separator: Uint8Array;
  private readonly quote: number;
  private readonly escape: number;
  private readonly comment: number;

  constructor(private readonly dialect: Dialect) {
    this.separator = new TextEncoder().encode(dialect.separator);
    this.quote = byteOf(dialect.quote);
    this.escape = dialect.escape === dialect.quote ? NONE : byteOf(dialect.escape);
    this.comment = byteOf(dialect.comment);
  }

  /** The block must end with a line break, which spares the inner loop a test. */
  read(block: Uint8Array, offset: number): this {
    const bytes = new Uint8Array(block.buffer as ArrayBuffer, block.byteOffset, block.length);
    Object.assign(this, { bytes, offset, count: 0, cellCount: 0 });
    let at = 0;
    while (at < bytes.length) {
      const first = bytes[at];
      if (first === this.comment) while (!isLineEnd(bytes[at])) at++;
      else if (first === LINE_FEED || first === CARRIAGE_RETURN) at++;
      else {
        const end = this.readRecord(at);
        if (end === UNFINISHED) break;
        this.finishRecord(at, end);
        at = end;
      }
    }
    this.consumed = at;
    return this;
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
    const text = decodeText(this.bytes, this.spans[2 * cell], this.spans[2 * cell + 1]);
    return this.flags[cell] & ESCAPED ? this.unescape(text) : text;
  }

  texts(record: number): string[] {
    const first = this.firstCells[record];
    return Array.from({ length: this.width(record) }, (_, i) => this.text(first + i));
  }

  recordText(record: number): string {
    return decodeText(this.bytes, this.extents[2 * record], this.extents[2 * record + 1]);
  }

  /** Where a record starts in the file. */
  startOf(record: number): number {
    return this.offset + (record < this.count ? this.extents[2 * record] : this.consumed);
  }

  /** Returns the place of the record's line break. */
  private readRecord(start: number): number {
    const { bytes, quote } = this;
    const { trimsStart, trimsEnd } = this.dialect;
    const separatorLength = this.separator.length;
    for (let at = start; ; at += separatorLength) {
      let opening = at;
      // Hand-written files put a space between a comma and a quote.
      if (bytes[at] <= SPACE) opening = this.skipPadding(at);
      if (bytes[opening] === quote) {
        at = this.readQuoted(opening, start);
        if (at === UNFINISHED) return UNFINISHED;
      } else {
        const from = trimsStart ? opening : at;
        at = this.cellEnd(opening);
        this.addCell(from, trimsEnd ? this.trimEnd(from, at) : at, 0);
      }
      if (isLineEnd(bytes[at])) return at;
    }
  }

  private cellEnd(start: number): number {
    const { bytes, separator } = this;
    const mark = separator[0];
    for (let at = start; ; at++) {
      const byte = bytes[at];
      if (byte === mark) {
        if (separator.length === 1 || this.isSeparatorAt(at)) return at;
      } else if (byte <= CARRIAGE_RETURN && isLineEnd(byte)) return at;
    }
  }

  private readQuoted(opening: number, recordStart: number): number {
    const { bytes, quote, escape } = this;
    let flags = QUOTED;
    let at = opening + 1;
    for (; ; at++) {
      if (at >= bytes.length) return UNFINISHED;
      const byte = bytes[at];
      if (byte !== quote && byte !== escape) continue;
      const next = bytes[at + 1];
      if (next === quote || (byte === escape && next === escape)) {
        flags |= ESCAPED;
        at++;
      } else if (byte === quote) break;
    }
    const end = this.skipPadding(at + 1);
    if (!isLineEnd(bytes[end]) && !this.isSeparatorAt(end)) {
      return this.readStrayQuotes(opening, at, recordStart);
    }
    this.addCell(opening + 1, at, flags);
    return end;
  }

  /** Text after the closing quote makes the quotes part of the value, if that is all it can mean. */
  private readStrayQuotes(opening: number, closing: number, recordStart: number): number {
    const end = this.cellEnd(opening);
    if (end > closing && this.bytes[closing - 1] !== BACKSLASH) {
      this.addCell(opening, end, 0);
      return end;
    }
    throw new RecordFault(
      this.offset + recordStart,
      "text follows a closing quote. Double the quotes inside quotes, or set `escape` to the character that marks them, or `quote` to '' if the file has no quoting.",
    );
  }

  private isSeparatorAt(at: number): boolean {
    const { bytes, separator } = this;
    for (let i = 0; i < separator.length; i++) if (bytes[at + i] !== separator[i]) return false;
    return true;
  }

  private skipPadding(start: number): number {
    let at = start;
    while (isPadding(this.bytes[at]) && !this.isSeparatorAt(at)) at++;
    return at;
  }

  private trimEnd(start: number, end: number): number {
    let at = end;
    while (at > start && isPadding(this.bytes[at - 1])) at--;
    return at;
  }

  private addCell(start: number, end: number, flags: number): void {
    const cell = this.cellCount++;
    if (cell === this.flags.length) {
      this.flags = grow(this.flags, 2 * cell);
      this.spans = grow(this.spans, 4 * cell);
    }
    this.spans[2 * cell] = start;
    this.spans[2 * cell + 1] = end;
    this.flags[cell] = flags;
  }

  private finishRecord(start: number, end: number): void {
    const record = this.count;
    if (record + 1 === this.firstCells.length) {
      this.firstCells = grow(this.firstCells, 2 * (record + 1));
      this.extents = grow(this.extents, 4 * (record + 1));
    }
    this.firstCells[record + 1] = this.cellCount;
    if (this.dialect.skipsEmptyRecords && this.isEmpty(record, start, end)) {
      this.cellCount = this.firstCells[record];
      return;
    }
    this.extents[2 * record] = start;
    this.extents[2 * record + 1] = end;
    this.count++;
  }

  /** A lone `""` is a value, as that is how one column of empty strings is written. */
  private isEmpty(record: number, start: number, end: number): boolean {
    if (this.width(record) === 1) return this.skipPadding(start) === end;
    return this.filledWidth(record) === 0;
  }

  private unescape(text: string): string {
    const { quote, escape } = this.dialect;
    if (this.escape === NONE) return text.replaceAll(quote + quote, () => quote);
    let plain = '';
    for (let i = 0; i < text.length; i++) {
      const isMark = text[i] === quote || text[i] === escape;
      if (isMark && (text[i + 1] === quote || text[i + 1] === text[i])) i++;
      plain += text[i];
    }
    return plain;
  }
}

function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

export function isPadding(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}
