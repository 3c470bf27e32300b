/** Reads a range of a CSV file, in a task. */
import { STRING, typeName, vectorOf, type Batch, type Vector } from '@firesteel/columnar';
import { LineBlocks } from '../files/blocks';
import { excerptOf, RecordFault } from '../files/errors';
import type { Warn } from '../files/format';
import { LENIENCY_ADVICE, withoutRows, type Leniency } from '../files/malformed';
import { checkUtf8, locateFault, type TextRange } from '../files/text';
import { ColumnReader, type CsvColumn } from './columns';
import type { ValueSettings } from './spellings';
import { Records, type Dialect } from './tokenizer';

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

export function unclosedQuote(offset: number): RecordFault {
  const reason = "a quote is never closed. If the file has no quoting, set `quote` to ''.";
  return new RecordFault(offset, reason);
}

/** The records of each block in turn. Afterwards, `blocks` tells if the last was left unfinished. */
export async function* recordsOf(blocks: LineBlocks, dialect: Dialect): AsyncGenerator<Records> {
  const records = new Records(dialect);
  for await (const block of blocks) {
    records.read(block, blocks.offset);
    blocks.handBack(block.length - records.consumed);
    if (records.count > 0) yield records;
  }
}

class BatchReader {
  private readonly readers = new Map<number, ColumnReader>();
  private readonly malformed = new Set<number>();
  private records!: Records;

  constructor(private readonly piece: CsvPiece) {
    const { columns, wanted, values, leniency } = piece;
    // Which records count as malformed must not depend on the columns that a query uses.
    for (const index of leniency.mode === 'FAILFAST' ? wanted : columns.keys()) {
      const reader = new ColumnReader(columns[index], values, (record, { name, type }, text) => {
        const expected = typeName(type).toUpperCase();
        this.reject(
          record,
          `column \`${name}\` holds ${excerptOf(text)}, which is not a valid ${expected}.`,
        );
      });
      this.readers.set(index, reader);
    }
  }

  read(records: Records, isUtf8: boolean): Batch {
    const { columns, wanted, leniency } = this.piece;
    this.records = records;
    this.malformed.clear();
    this.checkWidths();
    const vectors = new Map<number, Vector>();
    for (const [index, reader] of this.readers) vectors.set(index, reader.read(records, isUtf8));
    const isCorruptColumn = ({ name, position }: CsvColumn): boolean =>
      name === leniency.corruptColumn && position === undefined;
    const batch = {
      length: records.count,
      columns: wanted.map((i) =>
        isCorruptColumn(columns[i]) ? this.corruptTexts() : vectors.get(i)!,
      ),
    };
    return leniency.mode === 'DROPMALFORMED' ? withoutRows(batch, this.malformed) : batch;
  }

  private checkWidths(): void {
    const { records } = this;
    const { width } = this.piece;
    for (let record = 0; record < records.count; record++) {
      if (records.width(record) <= width || records.filledWidth(record) <= width) continue;
      const extra = records.texts(record).find((text, i) => i >= width && text.trim() !== '');
      if (extra === undefined) continue;
      this.reject(
        record,
        `there are ${records.filledWidth(record)} values for ${width} columns, and ${excerptOf(extra)} is one too many. Check \`sep\` and \`quote\`.`,
      );
    }
  }

  private reject(record: number, reason: string): void {
    this.malformed.add(record);
    if (this.piece.leniency.mode !== 'FAILFAST') return;
    throw new RecordFault(this.records.startOf(record), `${reason} ${LENIENCY_ADVICE}`);
  }

  private corruptTexts(): Vector {
    const texts = Array.from({ length: this.records.count }, (_, record) => {
      return this.malformed.has(record) ? this.records.recordText(record) : null;
    });
    return vectorOf(STRING, texts);
  }
}

export async function* readCsv(piece: CsvPiece, warn: Warn): AsyncGenerator<Batch> {
  const { range, dialect } = piece;
  const [blocks, reader] = [new LineBlocks(range), new BatchReader(piece)];
  try {
    for await (const records of recordsOf(blocks, dialect)) {
      yield reader.read(records, checkUtf8(records.bytes, range.file, warn));
    }
    if (blocks.isUnfinished) throw unclosedQuote(blocks.offset);
  } catch (error) {
    throw await locateFault(range.file, error);
  }
}
