/** Chooses the separator and the escape, by how well a file's first lines read with each. */
import { RecordFault, type Decode } from '@firesteel/filesystem';
import { HeaderFinder, SAMPLED_RECORDS } from './header';
import type { TypeGuesser } from './inference';
import { QUOTED, Records, type Dialect } from './records';
import type { CsvSettings } from './settings';
import { Tokenizer } from './tokenizer';

/** In the order that settles a tie. */
const SEPARATORS = ['\t', ',', ';', '|'];

/** Some whole lines from the start of a file's table. */
export interface Sample {
  readonly lines: Buffer;
  readonly offset: number;
  readonly isWholeFile: boolean;
  readonly decode: Decode;
}

export interface Reading {
  readonly dialect: Dialect;
  readonly records: Records;
  /** The first record that is not a title. */
  readonly first: number;
  /** The share of the records from there on that are as wide as that one, but for empty ends. */
  readonly regularity: number;
  /** The number of cells that hold a quote and are not in quotes. */
  readonly strayQuotes: number;
}

function regularityOf(records: Records, first: number): number {
  const count = Math.min(SAMPLED_RECORDS, records.count - first);
  const width = Math.max(1, records.width(first));
  let regular = 0;
  for (let record = first; record < first + count; record++) {
    if (records.width(record) >= width && records.filledWidth(record) <= width) regular++;
  }
  return regular / Math.max(1, count);
}

/** A line whose quotes make no sense counts too. */
function countStrayQuotes(records: Records, quote: string): number {
  if (quote === '' || !records.block.includes(quote)) return 0;
  let strays = 0;
  for (let record = 0; record < records.count; record++) {
    if (records.width(record) === 0) strays++;
    if (record >= SAMPLED_RECORDS) continue;
    for (let cell = records.firstCells[record]; cell < records.firstCells[record + 1]; cell++) {
      if (!(records.flags[cell] & QUOTED) && records.text(cell).includes(quote)) strays++;
    }
  }
  return strays;
}

/** A mark that is in only a few lines of one column of text is no separator. */
function isSeparated({ records, first }: Reading): boolean {
  let cut = 0;
  for (let record = first; record < records.count; record++) if (records.width(record) > 1) cut++;
  return 2 * cut > records.count - first && records.width(first) > 1;
}

export class DialectFinder {
  /** With some separator, the sample ended inside the first record. */
  wantsMore = false;

  constructor(
    private readonly sample: Sample,
    private readonly settings: CsvSettings,
    private readonly guesser: TypeGuesser,
  ) {}

  bestReading(separator: string | undefined): Reading {
    if (separator !== undefined) return this.readingWith(separator);
    const present = SEPARATORS.filter((each) => this.sample.lines.includes(each));
    const plausible = this.plausibleReadings(this.settings.width === 1 ? [] : present);
    const hasCommasInValues = plausible.some((reading) => this.explainsCommas(reading));
    const [best] = plausible
      .filter(({ dialect }) => !(hasCommasInValues && dialect.separator === ','))
      .sort((a, b) => this.compare(a, b));
    return best ?? this.readingWith(',');
  }

  private plausibleReadings(separators: readonly string[]): Reading[] {
    const readings: Reading[] = [];
    let fault: RecordFault | undefined;
    for (const separator of separators) {
      try {
        readings.push(this.readingWith(separator));
      } catch (error) {
        // Too many columns, which may only show that this mark is part of a long value.
        if (!(error instanceof RecordFault)) throw error;
        fault = error;
      }
    }
    this.wantsMore = readings.some(({ records }) => records.count === 0);
    if (fault && !readings.some(isSeparated)) throw fault;
    return readings.filter(isSeparated);
  }

  private compare(a: Reading, b: Reading): number {
    const fitsSchema = ({ records, first }: Reading): number =>
      Number(records.width(first) === this.settings.width);
    return (
      b.regularity - a.regularity ||
      fitsSchema(b) - fitsSchema(a) ||
      a.strayQuotes - b.strayQuotes ||
      a.first - b.first
    );
  }

  /** Whether another mark cuts every line evenly, and all commas are inside numbers or sentences. */
  private explainsCommas({ dialect, records, first, regularity, strayQuotes }: Reading): boolean {
    if (dialect.separator === ',' || regularity < 1 || strayQuotes > 0) return false;
    const isExplained = (text: string): boolean =>
      !/,(?! )/.test(text) || this.guesser.fits(text) !== 0;
    const last = Math.min(records.count, first + SAMPLED_RECORDS);
    const hasNone = (record: number): boolean => !records.recordText(record).includes(',');
    for (let record = first; record < last; record++) {
      if (!records.texts(record).every(isExplained)) return hasNone(first);
    }
    return true;
  }

  /** Quotes inside quotes are doubled, unless a backslash, as Spark writes, makes more sense. */
  private readingWith(separator: string): Reading {
    const { escape, marks } = this.settings;
    const dialect = { ...marks, separator, escape: escape ?? marks.quote, triesBackslash: false };
    const usual = this.read(dialect);
    if (escape !== undefined || marks.quote === '') return usual;
    if (this.sample.lines.includes(`\\${marks.quote}`)) {
      const other = this.read({ ...dialect, escape: '\\' });
      if (this.compare(other, usual) < 0) return other;
    }
    return { ...usual, dialect: { ...dialect, triesBackslash: true } };
  }

  private read(dialect: Dialect): Reading {
    const { lines, offset, isWholeFile, decode } = this.sample;
    const { header, skipRows } = this.settings;
    const positions = new Tokenizer(dialect).read(lines, offset, isWholeFile);
    const records = new Records(lines, offset, positions, dialect, decode);
    const looksForTitles = header !== false && skipRows === undefined;
    const first = looksForTitles ? new HeaderFinder(records, this.guesser).countTitles() : 0;
    const strayQuotes = countStrayQuotes(records, dialect.quote);
    return { dialect, records, first, regularity: regularityOf(records, first), strayQuotes };
  }
}
