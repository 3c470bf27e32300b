/** Turns the cells of one column into a vector. */
import {
  builderFor,
  BytesBuilder,
  DoubleBuilder,
  ExactBuilder,
  IntBuilder,
  layoutOf,
  type DataType,
  type Vector,
  type VectorBuilder,
} from '@firesteel/columnar';
import type { TextParser } from '@firesteel/functions';
import { CellCursor, NO_CELL } from './cells';
import { POWERS_OF_TEN, SAFE_DIGITS, scanDate, scanned, scanNumber } from './scanning';
import { declaredParser, hasPattern, SPELLINGS, type ValueSettings } from './spellings';
import { ESCAPED, QUOTED, type Records } from './tokenizer';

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
export type OnMisfit = (record: number, column: CsvColumn, text: string) => void;

const INT_LIMITS = new Map([
  ['tinyint', 2 ** 7],
  ['smallint', 2 ** 15],
  ['int', 2 ** 31],
]);

/** Each common type has a loop of its own, so that every call in it is to one known function. */
export class ColumnReader {
  private readonly cursor: CellCursor;
  private readonly parse: TextParser;
  private readonly position: number;

  constructor(
    private readonly column: CsvColumn,
    private readonly settings: ValueSettings,
    private readonly onMisfit: OnMisfit,
  ) {
    const { type, spelling, position = Infinity } = column;
    this.position = position;
    this.cursor = new CellCursor(settings.nullValue);
    this.parse =
      spelling === undefined
        ? declaredParser(type, settings)
        : SPELLINGS[spelling].parser(settings);
  }

  read(records: Records, isUtf8: boolean): Vector {
    const { type, spelling } = this.column;
    const layout = layoutOf(type);
    if (layout === 'string' || layout === 'binary') return this.readText(records, layout, isUtf8);
    if (spelling !== undefined && SPELLINGS[spelling].name.endsWith('comma')) {
      return this.readAny(records);
    }
    const limit = INT_LIMITS.get(type.kind);
    if (limit !== undefined) return this.readInts(records, limit);
    if (type.kind === 'double') return this.readDoubles(records);
    if (type.kind === 'bigint') return this.readScaled(records, SAFE_DIGITS, 0);
    if (type.kind === 'decimal') return this.readScaled(records, type.precision, type.scale);
    const isIsoDate = type.kind === 'date' && !hasPattern(type, this.settings);
    return isIsoDate ? this.readDates(records) : this.readAny(records);
  }

  /** An empty cell is null, and `""` is the empty string. */
  private readText(records: Records, layout: 'string' | 'binary', isUtf8: boolean): Vector {
    const { cursor, position } = this;
    const builder = new BytesBuilder(layout, records.count);
    for (let record = 0; record < records.count; record++) {
      const cell = cursor.seek(records, record, position);
      const flags = cell === NO_CELL ? 0 : records.flags[cell];
      if (cell === NO_CELL || (cursor.start === cursor.end && !(flags & QUOTED)))
        builder.appendNull();
      else if (flags & ESCAPED || !isUtf8) builder.append(records.text(cell));
      else builder.appendBytes(records.bytes, cursor.start, cursor.end);
    }
    return builder.finish();
  }

  private readInts(records: Records, limit: number): Vector {
    const { cursor, position } = this;
    const builder = new IntBuilder(records.count);
    for (let record = 0; record < records.count; record++) {
      const cell = cursor.seekValue(records, record, position);
      const value = cell === NO_CELL ? NaN : scanNumber(records.bytes, cursor.start, cursor.end);
      if (Math.abs(value) < limit && scanned.fractionDigits === 0) builder.append(value);
      else this.appendParsed(builder, records, record, cell);
    }
    return builder.finish();
  }

  private readDoubles(records: Records): Vector {
    const { cursor, position } = this;
    const builder = new DoubleBuilder(records.count);
    for (let record = 0; record < records.count; record++) {
      const cell = cursor.seekValue(records, record, position);
      const digits = cell === NO_CELL ? NaN : scanNumber(records.bytes, cursor.start, cursor.end);
      // Both sides are exact, so the quotient is the nearest double.
      if (!Number.isNaN(digits)) builder.append(digits / POWERS_OF_TEN[scanned.fractionDigits]);
      else this.appendParsed(builder, records, record, cell);
    }
    return builder.finish();
  }

  private readScaled(records: Records, precision: number, scale: number): Vector {
    const { cursor, position } = this;
    const builder = new ExactBuilder(records.count);
    const limit = POWERS_OF_TEN[Math.min(precision, SAFE_DIGITS)];
    for (let record = 0; record < records.count; record++) {
      const cell = cursor.seekValue(records, record, position);
      const digits = cell === NO_CELL ? NaN : scanNumber(records.bytes, cursor.start, cursor.end);
      // With more fraction digits than the scale there is no such power, and this is NaN.
      const value = digits * POWERS_OF_TEN[scale - scanned.fractionDigits];
      if (Math.abs(value) < limit) builder.append(value + 0);
      else this.appendParsed(builder, records, record, cell);
    }
    return builder.finish();
  }

  private readDates(records: Records): Vector {
    const { cursor, position } = this;
    const builder = new IntBuilder(records.count);
    for (let record = 0; record < records.count; record++) {
      const cell = cursor.seekValue(records, record, position);
      const days = cell === NO_CELL ? NaN : scanDate(records.bytes, cursor.start, cursor.end);
      if (!Number.isNaN(days)) builder.append(days);
      else this.appendParsed(builder, records, record, cell);
    }
    return builder.finish();
  }

  private readAny(records: Records): Vector {
    const builder = builderFor(this.column.type, records.count);
    for (let record = 0; record < records.count; record++) {
      const cell = this.cursor.seekValue(records, record, this.position);
      this.appendParsed(builder, records, record, cell);
    }
    return builder.finish();
  }

  private appendParsed(
    builder: VectorBuilder,
    records: Records,
    record: number,
    cell: number,
  ): void {
    if (cell === NO_CELL) return builder.appendNull();
    const text = records.text(cell);
    const value = this.parse(text.trim());
    if (value === undefined) this.onMisfit(record, this.column, text);
    builder.appendValue(value ?? null);
  }
}
