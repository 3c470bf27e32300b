/** Tells, in a file's first records, what is a title, what is the header, and what is data. */
import { isTyped, UNSEEN, type TypeGuesser } from './inference';
import type { Records } from './records';

const MAX_TITLE_LINES = 10;
export const SAMPLED_RECORDS = 200;

function areYears(texts: readonly string[]): boolean {
  const isNext = (text: string, i: number): boolean => i === 0 || text > texts[i - 1];
  return (
    texts.length > 1 && texts.every((text, i) => /^(19|20)\d\d$/.test(text) && isNext(text, i))
  );
}

export class HeaderFinder {
  constructor(
    private readonly records: Records,
    private readonly guesser: TypeGuesser,
  ) {}

  /** Titles are short lines, or ones that a blank line sets apart, above what is clearly a header. */
  countTitles(): number {
    const { records } = this;
    const limit = Math.min(MAX_TITLE_LINES, records.count - 2);
    const usual = this.usualWidth();
    let areShort = true;
    for (let record = 1; record <= limit; record++) {
      areShort &&= this.isShort(record - 1, usual);
      if (records.filledWidth(record) < 2 || this.isShort(record, usual)) continue;
      if (!this.hasOnlyNames(record)) return 0;
      const followsGap = this.followsGap(record);
      if ((areShort || followsGap) && this.headsValues(record)) return record;
      if (areShort) return followsGap || this.isSentenceAbove(record) ? record : 0;
    }
    return 0;
  }

  /** A record is a header unless it holds values that would be at home in the columns below. */
  isHeader(record: number): boolean {
    return this.hasOnlyNames(record) || this.headsValues(record);
  }

  private usualWidth(): number {
    const { records } = this;
    const length = Math.min(records.count, SAMPLED_RECORDS);
    const widths = Array.from({ length }, (_, record) => records.filledWidth(record));
    return widths.sort((a, b) => a - b)[length >> 1];
  }

  private isShort(record: number, usual: number): boolean {
    const filled = this.records.filledWidth(record);
    return filled <= Math.max(1, usual / 2) || this.records.width(record) < usual;
  }

  private hasOnlyNames(record: number): boolean {
    const cells = this.records.texts(record).map((text) => text.trim());
    const typed = cells.filter((text) => this.guesser.fits(text) !== 0);
    return typed.length === 0 || areYears(typed);
  }

  /** Whether some cell is text that stands above a column of numbers, dates or the like. */
  private headsValues(record: number): boolean {
    const { records, guesser } = this;
    return records.texts(record).some((text, column) => {
      if (text.trim() === '') return false;
      if (!isTyped(guesser.narrow(UNSEEN, records, column, record + 1))) return false;
      return guesser.narrow(UNSEEN, records, column, record) === 0;
    });
  }

  private followsGap(record: number): boolean {
    const { block, extents } = this.records;
    const between = block.toString('latin1', extents[2 * record - 1], extents[2 * record]);
    return !/^(\r*\n|\r)$/.test(between);
  }

  /** Over columns of text, only a sentence is a title: one word may be the header of a list. */
  private isSentenceAbove(record: number): boolean {
    const { records } = this;
    const isSentence = records.filledWidth(0) <= 1 && /\s/.test(records.texts(0)[0]?.trim() ?? ' ');
    return isSentence && records.texts(record).every((name) => name === name.trimStart());
  }
}
