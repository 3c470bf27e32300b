/** Chooses each column's type among the spellings that all its values fit. */
import { STRING, type DataType } from '@firesteel/columnar';
import { DECIMAL_COMMAS, NUMBERS, isTyped, setOf, UNMARKED, type Candidates } from './inference';
import type { DecimalMark } from './numbers';
import type { ValueSettings } from './settings';
import { SPELLINGS } from './spellings';

export interface Verdict {
  readonly type: DataType;
  /** An index into `SPELLINGS`. Absent for text. */
  readonly spelling?: number;
  /** Completes "Column x", if there is something that the user should know. */
  readonly doubt?: string;
}

const PLAIN = NUMBERS & setOf(({ decimalMark }) => decimalMark === undefined);
const WHOLE = NUMBERS & setOf(({ type }) => type.kind !== 'double');
const DECIMAL_POINTS = NUMBERS & ~DECIMAL_COMMAS;
const DATES = setOf(({ type }) => type.kind === 'date');
const SET_LOCALE = "Set `locale`, such as to 'en-US' or 'de-DE'";

function firstOf(candidates: Candidates): Verdict {
  const spelling = SPELLINGS.findIndex((_, i) => candidates & (1 << i));
  return spelling < 0 ? { type: STRING } : { type: SPELLINGS[spelling].type, spelling };
}

/** The decimal mark that some columns cannot do without, if none of the others needs the other one. */
function evidentMark(columns: readonly Candidates[], separator: string): DecimalMark | undefined {
  const hasPoints = columns.some((left) => left & DECIMAL_POINTS && !(left & DECIMAL_COMMAS));
  // Between commas, 555 123 456 is more likely a telephone number than a sign of decimal commas.
  const hasCommas = columns.some((left) => {
    return (
      left & DECIMAL_COMMAS && !(left & DECIMAL_POINTS) && !(separator === ',' && left & WHOLE)
    );
  });
  if (hasPoints === hasCommas) return undefined;
  return hasPoints ? 'point' : 'comma';
}

interface Hints {
  readonly separator: string;
  readonly declaredMark?: DecimalMark;
  readonly evidentMark?: DecimalMark;
}

/** For a column whose values all look like 1,234 or all like 1.234. */
function settleMark(left: Candidates, { separator, declaredMark, evidentMark }: Hints): Verdict {
  const mark = declaredMark ?? evidentMark;
  const verdict = firstOf(left & (mark === 'comma' ? DECIMAL_COMMAS : DECIMAL_POINTS));
  if (declaredMark || mark === 'point') return verdict;
  if (!(left & PLAIN)) {
    const doubt = `stays text, as its commas may mark thousands or decimals. ${SET_LOCALE}`;
    return mark ? verdict : { type: STRING, doubt };
  }
  if (!mark && separator !== ';') return verdict;
  const taken = mark
    ? 'thousands, as other columns have decimal commas'
    : 'decimals, not thousands';
  return { ...verdict, doubt: `has points that are taken to mark ${taken}. ${SET_LOCALE}` };
}

function verdictOf(left: Candidates, hints: Hints): Verdict {
  const verdict = firstOf(left);
  if (verdict.spelling === undefined) return verdict;
  if (!(left & UNMARKED)) {
    const doubt =
      'stays text, as it has a word such as NA or NULL among its values. Set `nullValue` to that word';
    return { type: STRING, doubt };
  }
  const { type, rival } = SPELLINGS[verdict.spelling];
  if ((1 << verdict.spelling) & NUMBERS) {
    // A column that is whole with either mark has no separators at all.
    const isWhole = left & WHOLE & DECIMAL_POINTS && left & WHOLE & DECIMAL_COMMAS;
    const isAmbiguous = !isWhole && left & WHOLE && left & DECIMAL_POINTS && left & DECIMAL_COMMAS;
    if (isAmbiguous) return settleMark(left, hints);
    const other = hints.declaredMark === 'point' ? DECIMAL_COMMAS : DECIMAL_POINTS & ~PLAIN;
    return hints.declaredMark ? firstOf(left & ~other) : verdict;
  }
  if (!SPELLINGS.some(({ name }, i) => name === rival && left & (1 << i))) return verdict;
  const option = type.kind === 'date' ? 'dateFormat' : 'timestampFormat';
  const doubt = `stays text, as its dates can be read in more than one way. Set \`${option}\``;
  return { type: STRING, doubt };
}

/** The columns are judged together, since one may show how another's numbers are meant. */
export function verdictsOf(
  columns: readonly Candidates[],
  separator: string,
  settings: ValueSettings,
): Verdict[] {
  const seen = columns.map((left) => (isTyped(left) ? left : 0));
  const hints = {
    separator,
    declaredMark: settings.decimalMark,
    evidentMark: evidentMark(seen, separator),
  };
  return seen.map((left) => verdictOf(settings.prefersDates ? left : left & ~DATES, hints));
}
