/** Works out a column's type by striking out each spelling that one of its values does not fit. */
import { DATE, isNumeric, TIMESTAMP } from '@firesteel/columnar';
import type { TextParser } from '@firesteel/functions';
import {
  SAFE_DIGITS,
  scanBoolean,
  scanDate,
  scanLongFraction,
  scanned,
  scanNumber,
  scanTimestamp,
} from '../files/scanning';
import { CellCursor, NO_CELL } from './cells';
import type { Records } from './records';
import { scanColumn } from './scanned-column';
import type { ValueSettings } from './settings';
import { hasPattern, SPELLINGS, type Spelling } from './spellings';

/** A set of spellings, a bit each. */
export type Candidates = number;

export function setOf(test: (spelling: Spelling) => boolean): Candidates {
  return SPELLINGS.reduce((set, spelling, i) => (test(spelling) ? set | (1 << i) : set), 0);
}

export const ALL_SPELLINGS = setOf(() => true);
/** One more bit, which is struck out by a word such as `NA`. That leaves the spellings alone. */
export const UNMARKED = ALL_SPELLINGS + 1;
/** No value has been seen. Any value strikes out something, as nothing is both a number and a boolean. */
export const UNSEEN = ALL_SPELLINGS | UNMARKED;
export const DECIMAL_COMMAS = setOf(({ decimalMark }) => decimalMark === 'comma');
export const NUMBERS = setOf(({ type }) => isNumeric(type));

const PATTERNS = setOf(({ name }) => name.endsWith('Format'));
const INTS = setOf(({ type }) => type.kind === 'int');
const FRACTIONS = setOf(({ type }) => type.kind === 'double') & ~DECIMAL_COMMAS;
const BOOLEANS = setOf(({ type }) => type.kind === 'boolean');
const ISO_TIMES = setOf(({ name }) => name === 'ISO 8601');
const ISO_DAYS = setOf(({ name }) => name === 'yyyy-M-d');
const ISO_DATES = setOf(({ name }) => name.startsWith('yyyy-M-d')) | ISO_TIMES;
/** The bytes alone did not tell. */
const UNSETTLED = -1;
const MISSING_MARK = /^\s*(n\/?a|null|none|\\N|-|\?|#[A-Z/0]+[!?]?)\s*$/i;

/** Whether there were values, and some spelling fits them all. */
export function isTyped(candidates: Candidates): boolean {
  const spellings = candidates & ALL_SPELLINGS;
  return spellings !== 0 && spellings !== ALL_SPELLINGS;
}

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
    let record = first;
    // The first value shows what kind to expect.
    for (; record < records.count && left === UNSEEN; record++) {
      left = this.narrowByCell(left, records, record, column);
    }
    if (left & PATTERNS) left = this.narrowByCells(left, records, record, column);
    else if (left & NUMBERS) left = this.narrowNumbers(left, records, record, column);
    else if (left & ISO_DAYS && !this.hasPatterns)
      left = this.narrowDates(left, records, record, column);
    else left = this.narrowByCells(left, records, record, column);
    return left & ALL_SPELLINGS ? left : 0;
  }

  private narrowNumbers(
    start: Candidates,
    records: Records,
    first: number,
    column: number,
  ): Candidates {
    const { digits, scales } = scanColumn('numbers', records, column, this.cursor);
    let left = start;
    for (let record = first; record < records.count && left & ALL_SPELLINGS; record++) {
      const fitting = fitsDigits(digits[record], scales[record], left);
      left =
        fitting === UNSETTLED
          ? this.narrowByCell(left, records, record, column)
          : left & (fitting | UNMARKED);
    }
    return left;
  }

  private narrowDates(
    start: Candidates,
    records: Records,
    first: number,
    column: number,
  ): Candidates {
    const { digits: days } = scanColumn('dates', records, column, this.cursor);
    let left = start;
    for (let record = first; record < records.count && left & ALL_SPELLINGS; record++) {
      left = Number.isNaN(days[record])
        ? this.narrowByCell(left, records, record, column)
        : left & (ISO_DATES | UNMARKED);
    }
    return left;
  }

  private narrowByCells(
    start: Candidates,
    records: Records,
    first: number,
    column: number,
  ): Candidates {
    let left = start;
    for (let record = first; record < records.count && left & ALL_SPELLINGS; record++) {
      left = this.narrowByCell(left, records, record, column);
    }
    return left;
  }

  private narrowByCell(
    left: Candidates,
    records: Records,
    record: number,
    column: number,
  ): Candidates {
    const cell = this.cursor.seekValue(records, record, column);
    if (cell === NO_CELL) return left;
    const fitting = this.fitsAtSight(records.bytes, left);
    if (fitting !== UNSETTLED) return left & (fitting | UNMARKED);
    const text = records.text(cell);
    return left & (MISSING_MARK.test(text) ? ALL_SPELLINGS : this.fits(text, left) | UNMARKED);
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

  /** Settles most values without making a string, once the first has shown what kind to expect. */
  private fitsAtSight(bytes: Uint8Array, left: Candidates): Candidates {
    const { start, end } = this.cursor;
    if (left & PATTERNS) return UNSETTLED;
    if (left & NUMBERS) return fitsNumber(bytes, start, end, left);
    if (left & BOOLEANS) return Number.isNaN(scanBoolean(bytes, start, end)) ? UNSETTLED : BOOLEANS;
    if (this.hasPatterns) return UNSETTLED;
    if (!Number.isNaN(scanDate(bytes, start, end))) return ISO_DATES;
    const isTime = !Number.isNaN(scanTimestamp(bytes, start, end, true));
    return isTime ? fitsIsoTime(bytes, end) : UNSETTLED;
  }
}

const LOCAL_ISO_TIMES = ISO_TIMES | setOf(({ name }) => name === 'yyyy-M-d H:mm');

/** A time that `scanTimestamp` has read. One with no zone fits the looser spelling as well. */
function fitsIsoTime(bytes: Uint8Array, end: number): Candidates {
  const hasZone = bytes[end - 1] === 0x5a || bytes[end - 6] === 0x2b || bytes[end - 6] === 0x2d;
  return hasZone ? ISO_TIMES : LOCAL_ISO_TIMES;
}

function fitsNumber(bytes: Uint8Array, start: number, end: number, left: Candidates): Candidates {
  const number =
    end - start > SAFE_DIGITS ? scanLongFraction(bytes, start, end) : scanNumber(bytes, start, end);
  if (!Number.isNaN(number) && scanned.hasLeadingZero) return 0;
  return fitsDigits(number, scanned.fractionDigits, left);
}

function fitsDigits(digits: number, scale: number, left: Candidates): Candidates {
  if (Number.isNaN(digits)) return UNSETTLED;
  if (scale === 0) return (digits | 0) === digits ? NUMBERS : NUMBERS & ~INTS;
  // 1.234 may be a thousand and more, in a column with decimal commas.
  return scale === 3 && left & DECIMAL_COMMAS ? UNSETTLED : FRACTIONS;
}
