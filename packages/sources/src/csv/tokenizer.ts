/** Finds the cells of CSV records in any dialect, a byte at a time. */
import { grow } from '@firesteel/columnar';
import { CARRIAGE_RETURN, LINE_FEED, RecordFault } from '@firesteel/filesystem';
import {
  BACKSLASH,
  BACKSLASHED,
  byteOf,
  ESCAPED,
  isPadding,
  NO_BYTE,
  QUOTED,
  SPACE,
  type Dialect,
  type Positions,
} from './records';

/** In place of where a cell or record ends: inside quotes at the end of the block. */
const UNFINISHED = -1;
/** Likewise: text follows the closing quote. */
const BROKEN = -2;

export function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

/** Its arrays are used again for the next block. */
export class Tokenizer implements Positions {
  count = 0;
  consumed = 0;
  firstCells = new Int32Array(64);
  extents = new Int32Array(128);
  spans = new Int32Array(128);
  flags = new Uint8Array(64);

  private bytes: Uint8Array = new Uint8Array(0);
  private cellCount = 0;
  private readonly separator: Uint8Array;
  private readonly quote: number;
  private readonly escape: number;
  private readonly comment: number;

  constructor(private readonly dialect: Dialect) {
    this.separator = new TextEncoder().encode(dialect.separator);
    this.quote = byteOf(dialect.quote);
    this.escape = dialect.escape === dialect.quote ? NO_BYTE : byteOf(dialect.escape);
    this.comment = byteOf(dialect.comment);
  }

  /**
   * The block must end with a line break, which spares the inner loop a test. `offset` is where it is
   * in the file. If it `isFinal`, a quote that is still open at its end will never close.
   */
  read(block: Uint8Array, offset: number, isFinal: boolean): Positions {
    const bytes = new Uint8Array(block.buffer, block.byteOffset, block.length);
    Object.assign(this, { bytes, count: 0, cellCount: 0 });
    let at = 0;
    while (at < bytes.length) {
      if (bytes[at] === this.comment) at = this.nextLine(this.lineEnd(at));
      else if (isLineEnd(bytes[at]) && !this.dialect.keepsEmptyLines) at++;
      else {
        const end = this.readRecord(at, isFinal);
        if (this.cellCount - this.firstCells[this.count] > this.dialect.maxColumns) {
          throw tooManyColumns(offset + at, this.dialect);
        }
        if (end === UNFINISHED) break;
        this.finishRecord(at, end);
        at = this.nextLine(end);
      }
    }
    this.consumed = at;
    return this;
  }

  /** Returns the place of the record's line break. A broken record is one line, with no cells. */
  private readRecord(start: number, isFinal: boolean): number {
    const isBroken = (end: number): boolean => end === BROKEN || (end === UNFINISHED && isFinal);
    let end = this.readCells(start, this.escape);
    if (isBroken(end) && this.dialect.triesBackslash) end = this.readCells(start, BACKSLASH);
    if (!isBroken(end)) return end;
    this.cellCount = this.firstCells[this.count];
    return this.lineEnd(start);
  }

  private readCells(start: number, escape: number): number {
    const { bytes, quote } = this;
    const { trimsStart, trimsEnd, maxColumns } = this.dialect;
    this.cellCount = this.firstCells[this.count];
    const lastCell = this.cellCount + maxColumns;
    for (let at = start; ; at += this.separator.length) {
      // Hand-written files put a space between a comma and a quote.
      const opening = bytes[at] <= SPACE ? this.skipPadding(at) : at;
      if (bytes[opening] === quote) {
        at = this.readQuoted(opening, escape);
        if (at < 0) return at;
      } else {
        const from = trimsStart ? opening : at;
        at = this.cellEnd(opening);
        this.addCell(from, trimsEnd ? this.trimEnd(from, at) : at, 0);
      }
      if (isLineEnd(bytes[at]) || this.cellCount > lastCell) return at;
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

  private readQuoted(opening: number, escape: number): number {
    const { bytes, quote } = this;
    let flags = escape === BACKSLASH ? QUOTED | BACKSLASHED : QUOTED;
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
    if (!isLineEnd(bytes[end]) && !this.isSeparatorAt(end)) return this.readStray(opening, at);
    this.addCell(opening + 1, at, flags);
    return end;
  }

  /** Text after the closing quote makes the quotes part of the value, if that is all it can mean. */
  private readStray(opening: number, closing: number): number {
    const end = this.cellEnd(opening);
    if (end <= closing || this.bytes[closing - 1] === BACKSLASH) return BROKEN;
    this.addCell(opening, end, 0);
    return end;
  }

  private isSeparatorAt(at: number): boolean {
    const { bytes, separator } = this;
    for (let i = 0; i < separator.length; i++) if (bytes[at + i] !== separator[i]) return false;
    return true;
  }

  private lineEnd(start: number): number {
    let at = start;
    while (!isLineEnd(this.bytes[at])) at++;
    return at;
  }

  private nextLine(lineEnd: number): number {
    const { bytes } = this;
    return (
      lineEnd + (bytes[lineEnd] === CARRIAGE_RETURN && bytes[lineEnd + 1] === LINE_FEED ? 2 : 1)
    );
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
    if (this.isBlank(start, end)) {
      this.cellCount = this.firstCells[record];
      return;
    }
    if (record + 1 === this.firstCells.length) {
      this.firstCells = grow(this.firstCells, 2 * (record + 1));
      this.extents = grow(this.extents, 4 * (record + 1));
    }
    this.firstCells[record + 1] = this.cellCount;
    this.extents[2 * record] = start;
    this.extents[2 * record + 1] = end;
    this.count++;
  }

  /** A lone `""` is a value, as that is how one column of empty strings is written. */
  private isBlank(start: number, end: number): boolean {
    const first = this.firstCells[this.count];
    if (this.cellCount - first <= 1) return start < end && this.skipPadding(start) === end;
    if (!this.dialect.skipsEmptyRecords) return false;
    for (let cell = first; cell < this.cellCount; cell++) {
      if (this.spans[2 * cell] < this.spans[2 * cell + 1]) return false;
    }
    return true;
  }
}

function tooManyColumns(offset: number, { maxColumns }: Dialect): RecordFault {
  const reason = `a record has over ${maxColumns} values. Check \`sep\`, or raise \`maxColumns\`.`;
  return new RecordFault(offset, reason);
}
