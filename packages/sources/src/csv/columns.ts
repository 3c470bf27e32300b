/** Turns the cells of one column into a vector. */
import {
  builderFor,
  isNumeric,
  layoutOf,
  type BooleanBuilder,
  type BytesBuilder,
  type DataType,
  type DoubleBuilder,
  type ExactBuilder,
  type IntBuilder,
  type Vector,
  type VectorBuilder,
} from '@firesteel/columnar';
import type { TextParser } from '@firesteel/functions';
import {
  INT_LIMITS,
  POWERS_OF_TEN,
  SAFE_DIGITS,
  scanBoolean,
  scanDouble,
  scanTimestamp,
} from '../files/scanning';
import { CellCursor, NO_CELL } from './cells';
import { ESCAPED, QUOTED, type Records } from './records';
import { scanColumn } from './scanned-column';
import type { ValueSettings } from './settings';
import { declaredParser, hasPattern, SPELLINGS } from './spellings';

/** Plain data, so that tasks can be handed it. */
export interface CsvColumn {
  readonly name: string;
  readonly type: DataType;
  /** Its place in this file's records. Absent if the file lacks it. */
  readonly position?: number;
  /** The spelling that inference found, as an index into `SPELLINGS`. */
  readonly spelling?: number;
}

/** Told of a value that does not fit. If it returns, the value is null. */
export type OnMisfit = (records: Records, record: number, column: CsvColumn, text: string) => void;

type Scan = (bytes: Uint8Array, start: number, end: number) => number;

/** Past the end of any record. */
const NO_POSITION = 2 ** 29;

/** Each common type has a loop of its own, so that every call in it is to one known function. */
export class ColumnReader {
  private readonly cursor: CellCursor;
  private readonly parse: TextParser;
  private readonly position: number;
  /** Whether the values may be written as programs write them, so that scanning bytes is of use. */
  private readonly isPlain: boolean;
  private builder: VectorBuilder;

  constructor(
    private readonly column: CsvColumn,
    private readonly settings: ValueSettings,
    private readonly onMisfit: OnMisfit,
  ) {
    const { type, position = NO_POSITION } = column;
    const spelling = column.spelling === undefined ? undefined : SPELLINGS[column.spelling];
    this.position = position;
    this.cursor = new CellCursor(settings.nullValue);
    this.parse = spelling ? spelling.parser(settings) : declaredParser(type, settings);
    const hasCommas = isNumeric(type) && (spelling ?? settings).decimalMark === 'comma';
    this.isPlain = !hasCommas && !hasPattern(type, settings);
    this.builder = builderFor(type, 0);
  }

  /** Starts a vector of about this many rows. */
  begin(capacity: number): void {
    this.builder = builderFor(this.column.type, capacity);
  }

  finish(): Vector {
    return this.builder.finish();
  }

  append(records: Records, isUtf8: boolean): void {
    const { type } = this.column;
    if (layoutOf(type) === 'string' || layoutOf(type) === 'binary') {
      return this.appendText(records, isUtf8);
    }
    if (!this.isPlain) return this.appendAny(records);
    switch (type.kind) {
      case 'tinyint':
      case 'smallint':
      case 'int':
        return this.appendInts(records, INT_LIMITS[type.kind]);
      case 'bigint':
        return this.appendScaled(records, SAFE_DIGITS, 0);
      case 'decimal':
        return this.appendScaled(records, type.precision, type.scale);
      case 'double':
        return this.appendDoubles(records);
      case 'boolean':
        return this.appendBooleans(records);
      case 'date':
        return this.appendDates(records);
      case 'timestamp':
        return this.appendTimestamps(records);
      default:
        return this.appendAny(records);
    }
  }

  private appendText(records: Records, isUtf8: boolean): void {
    const { position } = this;
    const { count, bytes, firstCells, spans, flags } = records;
    const builder = this.builder as BytesBuilder;
    const mayCopy = isUtf8 && this.settings.nullValue === '';
    for (let record = 0; record < count; record++) {
      const cell = firstCells[record] + position;
      const isPlain = mayCopy && cell < firstCells[record + 1] && !(flags[cell] & ESCAPED);
      if (isPlain && spans[2 * cell] < spans[2 * cell + 1]) {
        builder.appendBytes(bytes, spans[2 * cell], spans[2 * cell + 1]);
      } else this.appendAnyText(records, record, isUtf8);
    }
  }

  /** An empty cell is null, and `""` is the empty string. */
  private appendAnyText(records: Records, record: number, isUtf8: boolean): void {
    const { cursor } = this;
    const builder = this.builder as BytesBuilder;
    const cell = cursor.seek(records, record, this.position);
    if (cell === NO_CELL) builder.appendNull();
    else if (cursor.start < cursor.end) {
      if (records.flags[cell] & ESCAPED || !isUtf8) builder.append(records.text(cell));
      else builder.appendBytes(records.bytes, cursor.start, cursor.end);
    } else if (records.flags[cell] & QUOTED) builder.append(this.settings.emptyValue);
    else builder.appendNull();
  }

  private appendInts(records: Records, limit: number): void {
    const { digits, scales } = scanColumn('numbers', records, this.position, this.cursor);
    const builder = this.builder as IntBuilder;
    for (let record = 0; record < records.count; record++) {
      if (Math.abs(digits[record]) < limit && scales[record] === 0) builder.append(digits[record]);
      else this.appendParsed(records, record);
    }
  }

  private appendDoubles(records: Records): void {
    const { digits, scales } = scanColumn('numbers', records, this.position, this.cursor);
    const builder = this.builder as DoubleBuilder;
    for (let record = 0; record < records.count; record++) {
      // Both sides are exact, so the quotient is the nearest double.
      let value = digits[record] / POWERS_OF_TEN[scales[record]];
      if (Number.isNaN(value)) value = this.scanCell(records, record, scanDouble);
      if (!Number.isNaN(value)) builder.append(value);
      else this.appendParsed(records, record);
    }
  }

  private appendScaled(records: Records, precision: number, scale: number): void {
    const { digits, scales } = scanColumn('numbers', records, this.position, this.cursor);
    const builder = this.builder as ExactBuilder;
    const limit = POWERS_OF_TEN[Math.min(precision, SAFE_DIGITS)];
    for (let record = 0; record < records.count; record++) {
      // With more fraction digits than the scale there is no such power, and this is NaN.
      const value = digits[record] * POWERS_OF_TEN[scale - scales[record]];
      if (Math.abs(value) < limit) builder.append(value + 0);
      else this.appendParsed(records, record);
    }
  }

  private appendDates(records: Records): void {
    const { digits: days } = scanColumn('dates', records, this.position, this.cursor);
    const builder = this.builder as IntBuilder;
    for (let record = 0; record < records.count; record++) {
      if (!Number.isNaN(days[record])) builder.append(days[record]);
      else this.appendParsed(records, record);
    }
  }

  private appendBooleans(records: Records): void {
    const builder = this.builder as BooleanBuilder;
    for (let record = 0; record < records.count; record++) {
      const value = this.scanCell(records, record, scanBoolean);
      if (!Number.isNaN(value)) builder.append(value === 1);
      else this.appendParsed(records, record);
    }
  }

  private appendTimestamps(records: Records): void {
    const builder = this.builder as ExactBuilder;
    const isUtc = this.settings.environment.timeZone === 'UTC';
    const scan: Scan = (bytes, start, end) => scanTimestamp(bytes, start, end, isUtc);
    for (let record = 0; record < records.count; record++) {
      const time = this.scanCell(records, record, scan);
      if (!Number.isNaN(time)) builder.append(time);
      else this.appendParsed(records, record);
    }
  }

  private appendAny(records: Records): void {
    for (let record = 0; record < records.count; record++) this.appendParsed(records, record);
  }

  private scanCell(records: Records, record: number, scan: Scan): number {
    const { cursor } = this;
    const cell = cursor.seekValue(records, record, this.position);
    return cell === NO_CELL ? NaN : scan(records.bytes, cursor.start, cursor.end);
  }

  private appendParsed(records: Records, record: number): void {
    const cell = this.cursor.seekValue(records, record, this.position);
    if (cell === NO_CELL) return this.builder.appendNull();
    const text = records.text(cell);
    const value = this.parse(text.trim());
    if (value === undefined) this.onMisfit(records, record, this.column, text);
    this.builder.appendValue(value ?? null);
  }
}
