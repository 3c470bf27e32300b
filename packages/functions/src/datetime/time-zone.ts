/** Time zones: fixed offsets, and the regions that `Intl` knows. */
import { SparkError } from '@firesteel/base';
import type { DataType, Exact } from '@firesteel/columnar';
import { quoted } from '../binding/errors';
import type { Environment } from '../definition';
import { addExact, divideFloored, subtractExact } from '../numbers/exact';
import { padded } from '../numbers/text';
import { DAYS_PER_400_YEARS } from './calendar';
import { SECOND } from './micros';

const SECONDS_PER_DAY = 86_400;
const MAX_OFFSET = 18 * 3600;

export class TimeZone {
  constructor(
    readonly id: string,
    /** The seconds that clocks are ahead of UTC, at a time given in seconds since 1970. */
    private readonly offsetAtSecond: (second: number) => number,
    readonly isFixed: boolean,
  ) {}

  /** In seconds. */
  offsetAt(instant: Exact): number {
    return this.offsetAtSecond(divideFloored(instant, SECOND) as number);
  }

  toLocal(instant: Exact): Exact {
    return addExact(instant, this.offsetAt(instant) * SECOND);
  }

  /**
   * A time that clocks skip moves on by the length of the gap. One that they show twice is the
   * earlier, unless the later has the `preferred` offset.
   */
  toInstant(local: Exact, preferred?: number): Exact {
    const second = divideFloored(local, SECOND) as number;
    const before = this.offsetAtSecond(second - SECONDS_PER_DAY);
    const after = this.offsetAtSecond(second + SECONDS_PER_DAY);
    const isAfter =
      after !== before &&
      this.offsetAtSecond(second - after) === after &&
      (preferred === after || this.offsetAtSecond(second - before) !== before);
    return subtractExact(local, (isAfter ? after : before) * SECOND);
  }
}

/** Like `+05:30`, with seconds only if there are any. */
export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60];
  if (size % 60 !== 0) parts.push(size % 60);
  return (offset < 0 ? '-' : '+') + parts.map((part) => padded(part, 2)).join(':');
}

const OFFSET_TEXT = /^([+-])(?:(\d\d?)(?::(\d\d?)(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/;

/** In seconds. */
export function parseOffset(text: string): number | undefined {
  const match = OFFSET_TEXT.exec(text);
  if (!match) return undefined;
  const [hours, minutes = 0, seconds = 0] = match.slice(2).filter(Boolean).map(Number);
  const size = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || size > MAX_OFFSET) return undefined;
  return match[1] === '-' ? 0 - size : size;
}

function fixedZone(name: string): TimeZone | undefined {
  const [, prefix = '', rest] = /^(UTC|GMT|UT)?(.*)$/s.exec(name) as string[];
  const offset = name === 'Z' || (prefix && !rest) ? 0 : parseOffset(rest);
  if (offset === undefined) return undefined;
  const id = offset === 0 ? prefix || 'Z' : prefix + formatOffset(offset);
  return new TimeZone(id, () => offset, true);
}

/** Three days: no region changes its offset twice in that time. */
const SPAN_SECONDS = 2 ** 18;
const MAX_CACHED_SPANS = 100_000;
const CYCLE_SECONDS = DAYS_PER_400_YEARS * SECONDS_PER_DAY;

interface Span {
  readonly before: number;
  readonly change: number;
  readonly after: number;
}

/** `Intl` takes microseconds to give an offset, so it is asked once for each span of time. */
function cachedOffsets(lookUp: (second: number) => number): (second: number) => number {
  const spans = new Map<number, Span>();
  return (second) => {
    const index = Math.floor(second / SPAN_SECONDS);
    let span = spans.get(index);
    if (!span) {
      if (spans.size >= MAX_CACHED_SPANS) spans.clear();
      spans.set(index, (span = findChange(lookUp, index * SPAN_SECONDS)));
    }
    return second < span.change ? span.before : span.after;
  };
}

function findChange(lookUp: (second: number) => number, start: number): Span {
  let [low, high] = [start, start + SPAN_SECONDS];
  const [before, after] = [lookUp(low), lookUp(high)];
  while (before !== after && high - low > 1) {
    const middle = (low + high) / 2;
    if (lookUp(middle) === before) low = middle;
    else high = middle;
  }
  return { before, change: high, after };
}

/** Far from now a `Date` cannot go, but the past has one offset and the future repeats. */
function nearEquivalent(second: number): number {
  if (second < 2 * CYCLE_SECONDS) return Math.max(second, -CYCLE_SECONDS);
  return CYCLE_SECONDS + (second % CYCLE_SECONDS);
}

function regionZone(name: string): TimeZone | undefined {
  if (!/^[A-Za-z][\w/+-]+$/.test(name)) return undefined;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
  // `Intl` ignores case, and Spark does not.
  const known = format.resolvedOptions().timeZone;
  if (known !== name && known.toLowerCase() === name.toLowerCase()) return undefined;
  const lookUp = (second: number): number => {
    const [, offset] = format.format(nearEquivalent(second) * 1000).split('GMT');
    return parseOffset(offset.replace('\u2212', '-')) ?? 0;
  };
  return new TimeZone(name, cachedOffsets(lookUp), false);
}

/** The three-letter names that Java keeps, on which `Intl` differs between versions. */
const SHORT_IDS = new Map(
  Object.entries({
    ACT: 'Australia/Darwin',
    AET: 'Australia/Sydney',
    AGT: 'America/Argentina/Buenos_Aires',
    ART: 'Africa/Cairo',
    AST: 'America/Anchorage',
    BET: 'America/Sao_Paulo',
    BST: 'Asia/Dhaka',
    CAT: 'Africa/Harare',
    CNT: 'America/St_Johns',
    CST: 'America/Chicago',
    CTT: 'Asia/Shanghai',
    EAT: 'Africa/Addis_Ababa',
    ECT: 'Europe/Paris',
    EST: '-05:00',
    HST: '-10:00',
    IET: 'America/Indiana/Indianapolis',
    IST: 'Asia/Kolkata',
    JST: 'Asia/Tokyo',
    MIT: 'Pacific/Apia',
    MST: '-07:00',
    NET: 'Asia/Yerevan',
    NST: 'Pacific/Auckland',
    PLT: 'Asia/Karachi',
    PNT: 'America/Phoenix',
    PRT: 'America/Puerto_Rico',
    PST: 'America/Los_Angeles',
    SST: 'Pacific/Guadalcanal',
    VST: 'Asia/Ho_Chi_Minh',
  }),
);

const MAX_CACHED_ZONES = 2000;
const zones = new Map<string, TimeZone | undefined>();

export function findTimeZone(name: string): TimeZone | undefined {
  if (!zones.has(name)) {
    if (zones.size >= MAX_CACHED_ZONES) zones.clear();
    const id = SHORT_IDS.get(name) ?? name;
    zones.set(name, fixedZone(id) ?? regionZone(id));
  }
  return zones.get(name);
}

export function timeZoneOf(name: string): TimeZone {
  const zone = findTimeZone(name);
  if (zone) return zone;
  throw new SparkError(
    'INVALID_TIMEZONE',
    `${quoted(name)} is not a time zone. Give a region such as 'Europe/Lisbon', ` +
      "or an offset of up to 18 hours such as '+05:30'.",
  );
}

/** The zone in which values of a type show their date and time. */
export function zoneFor(type: DataType, environment: Environment): TimeZone {
  return timeZoneOf(type.kind === 'timestamp_ntz' ? 'UTC' : environment.timeZone);
}
