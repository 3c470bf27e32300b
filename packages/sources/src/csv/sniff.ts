/** Works out from a file's first lines what the options leave open: its marks and its header. */
import { SparkError } from '@firesteel/base';
import { RecordFault } from '../files/errors';
import {
  decodeText,
  LINE_FEED,
  MAX_RECORD_BYTES,
  readSample,
  wholeLinesLength,
  type TextFile,
} from '../files/text';
import { TypeGuesser, UNSEEN } from './inference';
import type { CsvSettings } from './settings';
import { Records, type Dialect } from './tokenizer';

export interface CsvLayout {
  readonly dialect: Dialect;
  /** Where the records below the header start. */
  readonly dataStart: number;
  /** The header's cells, trimmed. */
  readonly header?: readonly string[];
  /** The number of columns. */
  readonly width: number;
  /** The lines above the header that were passed over. */
  readonly titles: readonly string[];
  /** The average size of a record. */
  readonly recordBytes: number;
}

/** In the order that settles a tie. */
const SEPARATORS = ['\t', ',', ';', '|'];
const MAX_TITLE_LINES = 5;
const SAMPLED_RECORDS = 200;
const FIRST_SAMPLE_BYTES = 64 * 1024;
const MAX_COLUMNS = 20_480;

interface Reading {
  readonly dialect: Dialect;
  readonly records: Records;
  /** The first record that is not a title. */
  readonly first: number;
  /** The share of the records from there on that are as wide as that one, but for empty ends. */
  readonly regularity: number;
  readonly fault?: RecordFault;
}

function filledCells(records: Records, record: number): string[] {
  return records.texts(record).filter((text) => text.trim() !== '');
}

/** A title is a lone first cell, above a record that has nothing but names and heads typed values. */
function countTitles(records: Records, guesser: TypeGuesser): number {
  const limit = Math.min(MAX_TITLE_LINES, records.count - 2);
  let first = 0;
  while (first < limit && records.filledWidth(first) <= 1) first++;
  if (first === 0 || records.filledWidth(first) <= 1) return 0;
  const names = filledCells(records, first);
  if (names.length < records.filledWidth(first) || names.some((name) => guesser.fits(name)))
    return 0;
  if (names.some((_, column) => isTyped(records, column, first + 1, guesser))) return first;
  // Over columns of text, only a sentence is a title: one word may be the header of a list.
  const isSentence = /\s/.test(records.texts(0)[0].trim());
  return isSentence && names.every((name) => name === name.trimStart()) ? first : 0;
}

function isTyped(records: Records, column: number, first: number, guesser: TypeGuesser): boolean {
  const candidates = guesser.narrow(UNSEEN, records, column, first);
  return candidates !== 0 && candidates !== UNSEEN;
}

function areYears(texts: readonly string[]): boolean {
  const isNext = (text: string, i: number): boolean => i === 0 || text > texts[i - 1];
  return (
    texts.length > 1 && texts.every((text, i) => /^(19|20)\d\d$/.test(text) && isNext(text, i))
  );
}

/** A first record is a header unless it holds values that would be at home in the columns below. */
function looksLikeHeader({ records, first }: Reading, guesser: TypeGuesser): boolean {
  const cells = records.texts(first).map((text) => text.trim());
  const typed = cells.filter((text) => guesser.fits(text) !== 0);
  if (typed.length === 0 || areYears(typed)) return true;
  return cells.some((text, column) => {
    const isName = text !== '' && guesser.narrow(UNSEEN, records, column, first) === 0;
    return isName && isTyped(records, column, first + 1, guesser);
  });
}

/** A mark that is in only a few lines of one column of text is no separator. */
function isSeparated({ records }: Reading): boolean {
  let cut = 0;
  for (let record = 0; record < records.count; record++) if (records.width(record) > 1) cut++;
  return 2 * cut > records.count;
}

class Sniffer {
  private readonly guesser: TypeGuesser;

  constructor(
    private readonly sample: Buffer,
    private readonly offset: number,
    private readonly settings: CsvSettings,
  ) {
    this.guesser = new TypeGuesser(settings.values);
  }

  layout(separator: string | undefined): CsvLayout | undefined {
    const reading = separator === undefined ? this.bestReading() : this.reading(separator);
    const { dialect, records, first, fault } = reading;
    if (records.count <= first) {
      if (fault) throw fault;
      return undefined;
    }
    const hasHeader = this.settings.header ?? looksLikeHeader(reading, this.guesser);
    const titles = Array.from({ length: first }, (_, record) => records.texts(record)[0]);
    const recordBytes = this.sample.length / records.count;
    const dataStart = records.startOf(hasHeader ? first + 1 : first);
    if (!hasHeader) return { dialect, dataStart, width: records.width(first), titles, recordBytes };

    // Separators at the end of the header make no columns, unless there are values under them.
    let width = 1;
    for (let record = first; record < records.count; record++) {
      width = Math.max(width, records.filledWidth(record));
    }
    const header = records
      .texts(first)
      .slice(0, width)
      .map((name) => name.trim());
    return { dialect, dataStart, header, width: header.length, titles, recordBytes };
  }

  private bestReading(): Reading {
    const readings = SEPARATORS.map((separator) => this.reading(separator));
    const plausible = readings.filter(({ records, first, dialect }) => {
      const width = records.count > first ? records.width(first) : 0;
      if (width < 2 || this.settings.width === 1) return false;
      return dialect.separator !== ',' || !this.hasDecimalCommas(readings);
    });
    const best = Math.max(...plausible.map(({ regularity }) => regularity));
    const found = plausible.find(({ regularity }) => regularity === best);
    return found && isSeparated(found) ? found : readings[SEPARATORS.indexOf(',')];
  }

  /** Whether semicolons cut every line evenly, and all the commas are inside numbers. */
  private hasDecimalCommas(readings: readonly Reading[]): boolean {
    const { records, first, regularity } = readings[SEPARATORS.indexOf(';')];
    if (regularity < 1 || records.width(first) < 2) return false;
    return records.texts(first).every((text) => !text.includes(',') || this.guesser.fits(text));
  }

  /** Quotes inside quotes are doubled, unless that fails and a backslash, as Spark writes, works. */
  private reading(separator: string): Reading {
    const { escape, marks } = this.settings;
    const usual = this.read({ ...marks, separator, escape: escape ?? marks.quote });
    if (escape !== undefined || !this.sample.includes(`\\${marks.quote}`)) return usual;
    const isClean = ({ fault, records }: Reading): boolean =>
      !fault && records.consumed === this.sample.length;
    if (isClean(usual)) return usual;
    const other = this.read({ ...marks, separator, escape: '\\' });
    return isClean(other) || (usual.fault && !other.fault) ? other : usual;
  }

  private read(dialect: Dialect): Reading {
    const records = new Records(dialect);
    let fault: RecordFault | undefined;
    try {
      records.read(this.sample, this.offset);
    } catch (error) {
      if (!(error instanceof RecordFault)) throw error;
      fault = error;
      records.consumed = error.offset - this.offset;
    }
    const first = this.settings.header === false ? 0 : countTitles(records, this.guesser);
    const count = Math.min(SAMPLED_RECORDS, records.count - first);
    let regular = 0;
    for (let record = first; record < first + count; record++) {
      const width = records.width(first);
      if (records.width(record) >= width && records.filledWidth(record) <= width) regular++;
    }
    return { dialect, records, first, fault, regularity: regular / Math.max(1, count) };
  }
}

function layoutOfSample(lines: Buffer, settings: CsvSettings): CsvLayout | undefined {
  const start = decodeText(lines, 0, Math.min(lines.length, 16));
  const [hint = '', hinted] = /^"?sep=([ -~\t])"?[\r\n]/i.exec(start) ?? [];
  const sniffer = new Sniffer(lines.subarray(hint.length), hint.length, settings);
  return sniffer.layout(settings.separator ?? hinted);
}

export async function sniffLayout(file: TextFile, settings: CsvSettings): Promise<CsvLayout> {
  for (let size = FIRST_SAMPLE_BYTES; ; size *= 4) {
    const [sample, isWhole] = await readSample(file, size);
    const lines = isWhole
      ? Buffer.concat([sample, Uint8Array.of(LINE_FEED)])
      : sample.subarray(0, wholeLinesLength(sample));
    const layout = layoutOfSample(lines, settings);
    if (layout && layout.width > MAX_COLUMNS) {
      const reason = `${file.path} has ${layout.width} columns, and the limit is ${MAX_COLUMNS}.`;
      throw new SparkError('FAILED_READ_FILE.NO_HINT', reason);
    }
    if (layout) return layout;
    // With no whole record there are no columns. Reading reports a quote that is left open.
    if (isWhole || size >= MAX_RECORD_BYTES) {
      const { marks, separator = ',', escape = marks.quote } = settings;
      const dialect = { ...marks, separator, escape };
      return { dialect, dataStart: 0, width: 0, titles: [], recordBytes: 1 };
    }
  }
}
