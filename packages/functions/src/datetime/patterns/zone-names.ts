/** The English names of time zones, for the pattern letter `z`. */
import type { Exact } from '@firesteel/columnar';
import { findTimeZone, type TimeZone } from '../time-zone';

/** `Intl` abbreviates only North America's zones, and reads no names at all. */
const NAMES: readonly (readonly [short: string, long: string, region: string])[] = [
  ['UTC', 'Coordinated Universal Time', 'UTC'],
  ['GMT', 'Greenwich Mean Time', 'GMT'],
  ['HST', 'Hawaii-Aleutian Standard Time', 'Pacific/Honolulu'],
  ['AKST', 'Alaska Standard Time', 'America/Anchorage'],
  ['AKDT', 'Alaska Daylight Time', 'America/Anchorage'],
  ['PST', 'Pacific Standard Time', 'America/Los_Angeles'],
  ['PDT', 'Pacific Daylight Time', 'America/Los_Angeles'],
  ['MST', 'Mountain Standard Time', 'America/Denver'],
  ['MDT', 'Mountain Daylight Time', 'America/Denver'],
  ['CST', 'Central Standard Time', 'America/Chicago'],
  ['CDT', 'Central Daylight Time', 'America/Chicago'],
  ['EST', 'Eastern Standard Time', 'America/New_York'],
  ['EDT', 'Eastern Daylight Time', 'America/New_York'],
  ['BRT', 'Brasilia Standard Time', 'America/Sao_Paulo'],
  ['BST', 'British Summer Time', 'Europe/London'],
  ['WET', 'Western European Standard Time', 'Europe/Lisbon'],
  ['WEST', 'Western European Summer Time', 'Europe/Lisbon'],
  ['CET', 'Central European Standard Time', 'Europe/Paris'],
  ['CEST', 'Central European Summer Time', 'Europe/Paris'],
  ['EET', 'Eastern European Standard Time', 'Europe/Bucharest'],
  ['EEST', 'Eastern European Summer Time', 'Europe/Bucharest'],
  ['MSK', 'Moscow Standard Time', 'Europe/Moscow'],
  ['SAST', 'South Africa Standard Time', 'Africa/Johannesburg'],
  ['IST', 'India Standard Time', 'Asia/Kolkata'],
  ['SGT', 'Singapore Standard Time', 'Asia/Singapore'],
  ['HKT', 'Hong Kong Standard Time', 'Asia/Hong_Kong'],
  ['CST', 'China Standard Time', 'Asia/Shanghai'],
  ['KST', 'Korean Standard Time', 'Asia/Seoul'],
  ['JST', 'Japan Standard Time', 'Asia/Tokyo'],
  ['AEST', 'Australian Eastern Standard Time', 'Australia/Sydney'],
  ['AEDT', 'Australian Eastern Daylight Time', 'Australia/Sydney'],
  ['NZST', 'New Zealand Standard Time', 'Pacific/Auckland'],
  ['NZDT', 'New Zealand Daylight Time', 'Pacific/Auckland'],
];

const MAX_DATE_MILLIS = 8.64e15;

export function zoneNamer(zone: TimeZone, isLong: boolean): (instant: Exact) => string {
  if (zone.isFixed) {
    const known = NAMES.find(([short]) => short === zone.id);
    return () => (isLong && known ? known[1] : zone.id);
  }
  const [short, long] = (['short', 'long'] as const).map((timeZoneName) => {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: zone.id, timeZoneName });
    return (millis: number) => format.formatToParts(millis).at(-1)?.value ?? zone.id;
  });
  return (instant) => {
    const exact = Math.max(-MAX_DATE_MILLIS, Math.min(Number(instant) / 1000, MAX_DATE_MILLIS));
    // Before a region had standard time it had no name, and Java gives the later one.
    const millis = exact < 0 && /^GMT[+-]/.test(long(exact)) ? 0 : exact;
    const name = long(millis);
    return isLong ? name : (NAMES.find((entry) => entry[1] === name)?.[0] ?? short(millis));
  };
}

/** The zone whose name or identifier starts `text`, and the length of that. */
export function readZone(text: string, takesNames: boolean): [TimeZone, number] | undefined {
  const [word = ''] =
    /^(?:(?:UTC|GMT|UT)?[+-]\d\d:\d\d(?::\d\d)?|[A-Za-z][\w/+-]*)/.exec(text) ?? [];
  const upper = text.toUpperCase();
  for (const [short, long, region] of takesNames ? NAMES : []) {
    const name = upper.startsWith(long.toUpperCase())
      ? long
      : short === word.toUpperCase() && short;
    if (name) return [findTimeZone(region) as TimeZone, name.length];
  }
  const zone = findTimeZone(word);
  return zone && [zone, word.length];
}
