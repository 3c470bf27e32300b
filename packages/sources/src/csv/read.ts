/** Reads a range of a CSV file, in a task. */
import { BATCH_ROWS, STRING, vectorOf, type Batch, type Vector } from '@firesteel/columnar';
import { checkEncoding, locateFault, RecordFault, type TextRange } from '@firesteel/filesystem';
import type { Warn } from '../files/format';
import { withoutRows, type Leniency } from '../files/malformed';
import { BATCH_TEXT_BYTES } from '../files/text';
import { CsvBlocks } from './blocks';
import { ColumnReader, type CsvColumn, type OnMisfit } from './columns';
import { brokenQuotes, extraValue, misfit } from './faults';
import type { Dialect, Records } from './records';
import type { ValueSettings } from './settings';

/** Starts at a record, and ends after one. */
export interface CsvPiece {
  readonly range: TextRange;
  readonly dialect: Dialect;
  readonly values: ValueSettings;
  readonly leniency: Leniency;
  /** The most values that a record may have. */
  readonly width: number;
  /** All the table's columns, and the indexes of those to read. */
  readonly columns: readonly CsvColumn[];
  readonly wanted: readonly number[];
}

/** Gathers the records of several blocks into each batch. */
class BatchReader {
  private readonly readers = new Map<number, ColumnReader>();
  /** The text of each malformed row of the batch. */
  private readonly malformed = new Map<number, string>();
  private rows = 0;
  private bytes = 0;
  private capacity = 0;

  constructor(
    private readonly piece: CsvPiece,
    private readonly warn: Warn,
  ) {
    const { columns, wanted, values, leniency } = piece;
    const onMisfit: OnMisfit = (records, record, column, text) =>
      this.reject(records, record, () => misfit(records, record, column, text));
    // Which records count as malformed must not depend on the columns that a query uses.
    for (const index of leniency.mode === 'FAILFAST' ? wanted : columns.keys()) {
      this.readers.set(index, new ColumnReader(columns[index], values, onMisfit));
    }
  }

  get isEmpty(): boolean {
    return this.rows === 0;
  }

  get isFull(): boolean {
    return this.bytes >= BATCH_TEXT_BYTES || this.rows >= BATCH_ROWS;
  }

  append(records: Records): void {
    const isUtf8 = checkEncoding(records.block, this.piece.range.file, this.warn);
    this.checkWidths(records);
    this.checkLengths(records);
    for (const reader of this.readers.values()) {
      if (this.rows === 0) reader.begin(Math.max(this.capacity, records.count));
      reader.append(records, isUtf8);
    }
    this.rows += records.count;
    this.bytes += records.consumed;
  }

  take(): Batch {
    const { columns, wanted, leniency } = this.piece;
    const isCorruptColumn = ({ name, type, position }: CsvColumn): boolean =>
      name === leniency.corruptColumn && type.kind === 'string' && position === undefined;
    const vectors = wanted.map((i) =>
      isCorruptColumn(columns[i]) ? this.corruptTexts() : this.readers.get(i)!.finish(),
    );
    const dropped = new Set(leniency.mode === 'DROPMALFORMED' ? this.malformed.keys() : []);
    const batch = withoutRows({ length: this.rows, columns: vectors }, dropped);
    Object.assign(this, { capacity: Math.ceil(1.1 * this.rows), rows: 0, bytes: 0 });
    this.malformed.clear();
    return batch;
  }

  private checkWidths(records: Records): void {
    const { width, range } = this.piece;
    let isAnyShort = false;
    for (let record = 0; record < records.count; record++) {
      const found = records.width(record);
      if (found === 0) this.reject(records, record, () => brokenQuotes(records, record));
      else if (found < width) isAnyShort = true;
      else if (found > width && hasExtraValue(records, record, width)) {
        this.reject(records, record, () => extraValue(records, record, width));
      }
    }
    if (!isAnyShort) return;
    const { path } = range.file;
    this.warn(
      `${path} has records with fewer than ${width} values, which are filled up with nulls.`,
    );
  }

  private checkLengths(records: Records): void {
    const { maxLength } = this.piece.values;
    if (maxLength === undefined) return;
    for (let record = 0; record < records.count; record++) {
      if (records.extents[2 * record + 1] - records.extents[2 * record] <= maxLength) continue;
      const column = records.texts(record).findIndex((text) => text.length > maxLength);
      if (column < 0) continue;
      const reason = `column ${column + 1} has over ${maxLength} characters. Raise \`maxCharsPerColumn\`.`;
      throw new RecordFault(records.startOf(record), reason);
    }
  }

  private reject(records: Records, record: number, fault: () => RecordFault): void {
    if (this.piece.leniency.mode === 'FAILFAST') throw fault();
    this.malformed.set(this.rows + record, records.recordText(record));
  }

  private corruptTexts(): Vector {
    const texts = Array.from({ length: this.rows }, (_, row) => this.malformed.get(row) ?? null);
    return vectorOf(STRING, texts);
  }
}

function hasExtraValue(records: Records, record: number, width: number): boolean {
  if (records.filledWidth(record) <= width) return false;
  return records.texts(record).some((text, i) => i >= width && text.trim() !== '');
}

export async function* readCsv(piece: CsvPiece, warn: Warn): AsyncGenerator<Batch> {
  const { range, dialect } = piece;
  const blocks = new CsvBlocks(range, dialect, true);
  const reader = new BatchReader(piece, warn);
  try {
    for await (const block of blocks) {
      reader.append(blocks.recordsOf(block));
      if (reader.isFull) yield reader.take();
    }
    if (!reader.isEmpty) yield reader.take();
  } catch (error) {
    throw await locateFault(range.file, error);
  }
}
