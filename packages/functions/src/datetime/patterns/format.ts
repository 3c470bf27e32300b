/** Writes timestamps by a pattern. */
import type { Exact } from '@firesteel/columnar';
import { padded } from '../../numbers/text';
import {
  civilFromDays,
  DAY_NAMES,
  dayOfYear,
  MONTH_NAMES,
  quarterOf,
  weekday,
  type CivilDate,
} from '../calendar';
import { clockOf, daysOf, SECOND, type Clock } from '../micros';
import { formatOffset, timeZoneOf, type TimeZone } from '../time-zone';
import { abbreviated, ERAS, hasEra, tokenize, type FieldToken, type Token } from './tokens';
import { zoneNamer } from './zone-names';

interface Moment {
  readonly instant: Exact;
  readonly days: number;
  readonly date: CivilDate;
  readonly clock: Clock;
}

type Writer = (moment: Moment) => string;

const NUMBERS: Record<string, (moment: Moment) => number> = {
  M: ({ date }) => date.month,
  L: ({ date }) => date.month,
  Q: ({ days }) => quarterOf(days),
  q: ({ days }) => quarterOf(days),
  D: ({ days }) => dayOfYear(days),
  d: ({ date }) => date.day,
  F: ({ date }) => ((date.day - 1) % 7) + 1,
  H: ({ clock }) => clock.hour,
  k: ({ clock }) => clock.hour || 24,
  K: ({ clock }) => clock.hour % 12,
  h: ({ clock }) => clock.hour % 12 || 12,
  m: ({ clock }) => clock.minute,
  s: ({ clock }) => Math.floor(clock.micros / SECOND),
};

const QUARTERS = {
  short: ['Q1', 'Q2', 'Q3', 'Q4'],
  long: ['1st quarter', '2nd quarter', '3rd quarter', '4th quarter'],
};

function formatYear(year: number, count: number): string {
  if (count === 2) return padded(Math.abs(year) % 100, 2);
  const digits = padded(Math.abs(year), count);
  if (year < 0) return `-${digits}`;
  return count >= 4 && digits.length > count ? `+${digits}` : digits;
}

/** For `X`, `x`, `Z` and `O`. */
function formatOffsetAs({ letter, count }: FieldToken, offset: number): string {
  const full = formatOffset(offset);
  if (letter === 'O' || (letter === 'Z' && count === 4)) {
    if (offset === 0) return 'GMT';
    return `GMT${count === 4 ? full : full.replace(/^(.)0/, '$1').replace(/:00$/, '')}`;
  }
  if (offset === 0 && (letter === 'X' || (letter === 'Z' && count === 5))) return 'Z';
  const style = letter === 'Z' && count < 4 ? 2 : count;
  const text = style < 4 ? full.slice(0, '+hh:mm'.length) : full;
  if (style === 3 || style === 5) return text;
  return (style === 1 ? text.replace(/:00$/, '') : text).replaceAll(':', '');
}

function fieldWriter(token: FieldToken, zone: TimeZone, countsInEra: boolean): Writer {
  const { letter, count } = token;
  const length = count === 4 ? 'long' : 'short';
  if (count >= 3 && 'MLQq'.includes(letter)) {
    const names = 'ML'.includes(letter) ? abbreviated(MONTH_NAMES, count) : QUARTERS[length];
    return (moment) => names[NUMBERS[letter](moment) - 1];
  }
  switch (letter) {
    case 'G':
      return ({ date }) => ERAS[length][date.year > 0 ? 1 : 0];
    case 'y':
      return ({ date: { year } }) => formatYear(countsInEra && year <= 0 ? 1 - year : year, count);
    case 'E': {
      const names = abbreviated(DAY_NAMES, count);
      return ({ days }) => names[weekday(days)];
    }
    case 'a':
      return ({ clock }) => (clock.hour < 12 ? 'AM' : 'PM');
    case 'S':
      return ({ clock }) => `${padded(clock.micros % SECOND, 6)}000`.slice(0, count);
    case 'V':
      return () => zone.id;
    case 'z': {
      const nameAt = zoneNamer(zone, count === 4);
      return ({ instant }) => nameAt(instant);
    }
  }
  if ('XxZO'.includes(letter))
    return ({ instant }) => formatOffsetAs(token, zone.offsetAt(instant));
  const read = NUMBERS[letter];
  return (moment) => padded(read(moment), count);
}

/** Throws if the pattern is not valid. For a DATE or a TIMESTAMP_NTZ, pass 'UTC'. */
export function datetimeFormatter(pattern: string, timeZone: string): (instant: Exact) => string {
  const [tokens, zone] = [tokenize(pattern, 'format'), timeZoneOf(timeZone)];
  const countsInEra = hasEra(tokens);
  const writersOf = (token: Token): Writer[] => {
    if (token.kind === 'optional') return token.tokens.flatMap(writersOf);
    return [token.kind === 'literal' ? () => token.text : fieldWriter(token, zone, countsInEra)];
  };
  const writers = tokens.flatMap(writersOf);
  return (instant) => {
    const local = zone.toLocal(instant);
    const days = daysOf(local);
    const moment = { instant, days, date: civilFromDays(days), clock: clockOf(local) };
    let text = '';
    for (const write of writers) text += write(moment);
    return text;
  };
}
