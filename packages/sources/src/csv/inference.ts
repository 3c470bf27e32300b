/** Works out a column's type by striking out each spelling that one of its values does not fit. */
import { DATE, STRING, TIMESTAMP, type DataType } from '@firesteel/columnar';
import type { TextParser } from '@firesteel/functions';
import { CellCursor, NO_CELL } from './cells';
import { scanDate, scanned, scanNumber } from './scanning';
import { hasPattern, SPELLINGS, type Spelling, type ValueSettings } from './spellings';
import type { Records } from './tokenizer';

/** A set of spellings, a bit each. */
export type Candidates = number;

function setOf(test: (spelling: Spelling) => boolean): Candidates {
  return SPELLINGS.reduce((set, spelling, i) => (test(spelling) ? set | (1 << i) : set), 0);
}

/** No value has been seen. Any value strikes out something, as nothing is both a number and a boolean. */
export const UNSEEN = setOf(() => true);

const PATTERNS = setOf(({ name }) => name.endsWith('Format'));
const NUMBERS = setOf(({ type }) => ['int', 'bigint', 'decimal', 'double'].includes(type.kind));
const INTS = setOf(({ type }) => type.kind === 'int');
const FRACTIONS = setOf(({ name }) => name === 'double' || name === 'double with a decimal point');
const DECIMAL_COMMAS = setOf(({ name }) => name.endsWith('comma'));
const ISO_DATES = setOf(({ name }) => name.startsWith('yyyy-M-d') || name === 'ISO 8601');

export class TypeGuesser {
  private readonly parsers: readonly TextParser[];
  private readonly cursor: CellCursor;
  private readonly hasPatterns: boolean;

  constructor(settings: ValueSettings) {
    this.parsers = SPELLINGS.map((spelling) => spelling.parser(settings));
    this.cursor = new CellCursor(settings.nullValue);
    this.hasPatterns = hasPattern(DATE, settings) || hasPattern(TIMESTAMP, settings);
  }

  /** The candidates that every value of a column fits, from record `first` on. */
  narrow(candidates: Candidates, records: Records, column: number, first = 0): Candidates {
    let left = candidates;
    for (let record = first; record < records.count && left !== 0; record++) {
      const cell = this.cursor.seekValue(records, record, column);
      if (cell === NO_CELL) continue;
      left &= this.fitsAtSight(records.bytes, left) ?? this.fits(records.text(cell), left);
    }
    return left;
  }

  /** Those of the candidates that some text fits. */
  fits(text: string, candidates: Candidates = UNSEEN): Candidates {
    const trimmed = text.trim();
    let fitting = 0;
    for (let i = 0; i < this.parsers.length; i++) {
      if (candidates & (1 << i) && this.parsers[i](trimmed) !== undefined) fitting |= 1 << i;
    }
    return fitting;
  }

  /** Settles plain numbers and ISO dates, which are most values, without making a string. */
  private fitsAtSight(bytes: Uint8Array, left: Candidates): Candidates | undefined {
    if (this.hasPatterns && left & PATTERNS) return undefined;
    const { start, end } = this.cursor;
    const number = left & NUMBERS ? scanNumber(bytes, start, end) : NaN;
    if (Number.isNaN(number)) {
      return this.hasPatterns || Number.isNaN(scanDate(bytes, start, end)) ? undefined : ISO_DATES;
    }
    if (scanned.hasLeadingZero) return 0;
    if (scanned.fractionDigits === 0) return (number | 0) === number ? NUMBERS : NUMBERS & ~INTS;
    // 1.234 may be a thousand and more, in a column with decimal commas.
    return scanned.fractionDigits === 3 && left & DECIMAL_COMMAS ? undefined : FRACTIONS;
  }
}

export interface Verdict {
  readonly type: DataType;
  /** An index into `SPELLINGS`. Absent for text. */
  readonly spelling?: number;
  /** Why the column stays text, if it looked like something else. */
  readonly doubt?: string;
}

export function verdictOf(candidates: Candidates): Verdict {
  const left = SPELLINGS.filter((_, i) => candidates & (1 << i));
  if (candidates === UNSEEN || left.length === 0) return { type: STRING };
  const [{ type, rival }] = left;
  if (!left.some(({ name }) => name === rival)) {
    return { type, spelling: SPELLINGS.indexOf(left[0]) };
  }
  const option = type.kind === 'date' ? 'dateFormat' : 'timestampFormat';
  const doubt =
    candidates & NUMBERS
      ? 'its commas may mark thousands or decimals. Convert it with replace() and a cast'
      : `its dates may have the day or the month first. Set \`${option}\``;
  return { type: STRING, doubt };
}
