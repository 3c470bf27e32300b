/** The proleptic Gregorian calendar, in integer arithmetic on days since 1970. */

export interface CivilDate {
  readonly year: number;
  /** From 1. */
  readonly month: number;
  readonly day: number;
}

export const DAYS_PER_400_YEARS = 146_097;
/** Years are counted from March inside, so that a leap day is the last of its year. */
const MARCH_OF_YEAR_0 = -719_468;

export const MONTH_NAMES = [
  ...['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August'],
  ...['September', 'October', 'November', 'December'],
];
export const DAY_NAMES = [
  ...['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday'],
  ...['Saturday', 'Sunday'],
];

export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const leapDays =
    Math.floor(marchYear / 4) - Math.floor(marchYear / 100) + Math.floor(marchYear / 400);
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return MARCH_OF_YEAR_0 + marchYear * 365 + leapDays + dayOfYear;
}

/** Neri and Schneider's method. Once this is inlined, V8 allocates no object. */
export function civilFromDays(days: number): CivilDate {
  const quarterDays = 4 * (days - MARCH_OF_YEAR_0) + 3;
  const century = Math.floor(quarterDays / DAYS_PER_400_YEARS);
  const inCentury = (quarterDays - century * DAYS_PER_400_YEARS) | 3;
  const inYear = 5 * ((inCentury % 1461) >> 2) + 2;
  const marchMonth = (inYear / 153) | 0;
  const isNextYear = marchMonth >= 10;
  return {
    year: (100 * century + ((inCentury / 1461) | 0) + (isNextYear ? 1 : 0)) | 0,
    month: isNextYear ? marchMonth - 9 : marchMonth + 3,
    day: (((inYear % 153) / 5) | 0) + 1,
  };
}

export function daysInMonth(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

export function isValidDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

/** A day that the new month lacks becomes its last. */
export function addMonths(days: number, months: number): number {
  const date = civilFromDays(days);
  const total = date.year * 12 + date.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = total - year * 12 + 1;
  return daysFromCivil(year, month, Math.min(date.day, daysInMonth(year, month)));
}

/** Monday is 0. */
export function weekday(days: number): number {
  return (((days + 3) % 7) + 7) % 7;
}

export function dayOfYear(days: number): number {
  return days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1;
}

export function quarterOf(days: number): number {
  return ((civilFromDays(days).month + 2) / 3) | 0;
}

/** An ISO week belongs to the year of its Thursday. */
export function thursdayOfWeek(days: number): number {
  return days - weekday(days) + 3;
}
