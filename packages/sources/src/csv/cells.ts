import { encodeUtf8 } from '@firesteel/columnar';
import { isPadding, type Records } from './records';

export const NO_CELL = -1;

/** Steps through one column of some records. */
export class CellCursor {
  /** The span of the cell that `seek` last found. */
  start = 0;
  end = 0;
  /** Whether the mark of a null, such as -999, might pass for a value. */
  readonly hasDigitsForNull: boolean;
  private readonly nullMark: Uint8Array;

  constructor(nullValue: string) {
    this.nullMark = encodeUtf8(nullValue);
    this.hasDigitsForNull = /\d/.test(nullValue);
  }

  /** The number of the cell, or `NO_CELL` if the record is too short or marks a null there. */
  seek(records: Records, record: number, column: number): number {
    const cell = records.firstCells[record] + column;
    if (cell >= records.firstCells[record + 1]) return NO_CELL;
    this.start = records.spans[2 * cell];
    this.end = records.spans[2 * cell + 1];
    return this.nullMark.length > 0 && this.isNullMark(records.bytes) ? NO_CELL : cell;
  }

  /** As `seek`, for a column that is not text: padding is left out, and a blank is a null. */
  seekValue(records: Records, record: number, column: number): number {
    const cell = this.seek(records, record, column);
    if (cell === NO_CELL) return NO_CELL;
    const { bytes } = records;
    while (this.start < this.end && isPadding(bytes[this.start])) this.start++;
    while (this.start < this.end && isPadding(bytes[this.end - 1])) this.end--;
    return this.start === this.end ? NO_CELL : cell;
  }

  private isNullMark(bytes: Uint8Array): boolean {
    const { start, end, nullMark } = this;
    return (
      end - start === nullMark.length && nullMark.every((byte, i) => bytes[start + i] === byte)
    );
  }
}
