/** Dates and timestamps in JSON and CSV, by the options that both formats have. */
import type { DataType, Exact, Value } from '@firesteel/columnar';
import { daysOf, localTime } from '../datetime/micros';
import { datetimeFormatter } from '../datetime/patterns/format';
import { datetimeParser } from '../datetime/patterns/parse';
import { formatDate, parseDate, parseTimestamp, parseTimestampNtz } from '../datetime/text';
import { timeZoneOf } from '../datetime/time-zone';
import type { Environment } from '../definition';
import type { Options } from './options';

export const TEMPORAL_OPTIONS = ['dateFormat', 'timestampFormat', 'timestampNTZFormat', 'timeZone'];

/** Gives undefined for text that is no such value. */
export type TextParser = (text: string) => Value | undefined;

const ISO_LOCAL = "yyyy-MM-dd'T'HH:mm:ss.SSS";

function zoneName(options: Options, environment: Environment): string {
  const name = options.text('timeZone') ?? environment.timeZone;
  timeZoneOf(name);
  return name;
}

function patternFor({ kind }: DataType, options: Options): string | undefined {
  if (kind === 'date') return options.text('dateFormat');
  return options.text(kind === 'timestamp' ? 'timestampFormat' : 'timestampNTZFormat');
}

/** A cast would drop a zone that follows the time. In data, that is a mismatch. */
function parseLocalTime(text: string): Exact | undefined {
  return /:\d[\d:.]*\s*[^\d:.\s]/.test(text) ? undefined : parseTimestampNtz(text);
}

/** Without a pattern, text is read as a cast reads it. */
export function temporalParser(
  type: DataType,
  options: Options,
  environment: Environment,
): TextParser {
  const pattern = patternFor(type, options);
  if (type.kind === 'timestamp') {
    const zone = zoneName(options, environment);
    return pattern ? datetimeParser(pattern, zone) : (text) => parseTimestamp(text, zone);
  }
  if (!pattern) return type.kind === 'date' ? parseDate : parseLocalTime;
  const parse = datetimeParser(pattern);
  if (type.kind === 'timestamp_ntz') return parse;
  return (text) => {
    const local = parse(text);
    return local === undefined ? undefined : daysOf(local);
  };
}

/** Without a pattern, values are written in ISO 8601, to the millisecond. */
export function temporalFormatter(
  type: DataType,
  options: Options,
  environment: Environment,
): (value: Exact) => string {
  const pattern = patternFor(type, options);
  if (type.kind === 'timestamp') {
    return datetimeFormatter(pattern ?? `${ISO_LOCAL}XXX`, zoneName(options, environment));
  }
  if (type.kind === 'timestamp_ntz') return datetimeFormatter(pattern ?? ISO_LOCAL, 'UTC');
  const format = pattern ? datetimeFormatter(pattern, 'UTC') : undefined;
  return (days) => (format ? format(localTime(Number(days))) : formatDate(Number(days)));
}
