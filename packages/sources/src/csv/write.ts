import { toExact, type DataType, type Exact, type Value } from '@firesteel/columnar';
import { datetimeFormatter, textFormatter } from '@firesteel/functions';
import type { FileEncoder, WriteSettings } from '../files/format';
import { lineEncoder } from '../files/line-writer';
import { invalidOption } from '../options';
import { separatorOption, valueSettingsOf } from './settings';
import type { ValueSettings } from './spellings';

const MICROSECONDS_PER_DAY = 86_400_000_000n;

/** Timestamps are written in ISO 8601 with their offset, so that they mean the same in any zone. */
function formatterFor(type: DataType, settings: ValueSettings): (value: never) => string {
  const { dateFormat, timestampFormat, environment } = settings;
  if (type.kind === 'date' && dateFormat !== undefined) {
    const format = datetimeFormatter(dateFormat, 'UTC');
    return (days: number) => format(toExact(BigInt(days) * MICROSECONDS_PER_DAY));
  }
  if (!type.kind.startsWith('timestamp')) return textFormatter(type, environment);
  const isZoned = type.kind === 'timestamp';
  const zone = isZoned ? environment.timeZone : 'UTC';
  if (timestampFormat !== undefined) return datetimeFormatter(timestampFormat, zone);
  const format = datetimeFormatter(`yyyy-MM-dd'T'HH:mm:ss.SSSSSS${isZoned ? 'XXXXX' : ''}`, zone);
  return (value: Exact) => format(value).replace(/(\.\d{3})000/, '$1');
}

/** Quotes as RFC 4180 says, and also whatever a reader might trim, skip or take for a null. */
export function csvEncoder({ fields, options, environment }: WriteSettings): FileEncoder {
  const settings = valueSettingsOf(options, environment);
  const separator = separatorOption(options) ?? ',';
  const quote = options.character('quote') ?? '"';
  const escape = options.character('escape') || quote;
  const comment = options.character('comment');
  if (quote === '') throw invalidOption('quote', quote, 'a character for writing');

  const cell = (text: string): string => {
    const isPlain =
      !/^$|^\s|\s$|[\r\n]/.test(text) && !text.includes(quote) && !text.includes(separator);
    if (isPlain && !(comment && text.startsWith(comment))) return text;
    const escaped = escape === quote ? text : text.replaceAll(escape, () => escape + escape);
    return quote + escaped.replaceAll(quote, () => escape + quote) + quote;
  };
  const formatters = fields.map(({ type }) => formatterFor(type, settings));
  const line = (row: readonly Value[]): string =>
    row
      .map((value, i) =>
        value === null ? settings.nullValue : cell(formatters[i](value as never)),
      )
      .join(separator);
  const header = options.boolean('header')
    ? fields.map(({ name }) => cell(name)).join(separator)
    : undefined;
  return lineEncoder('.csv', options, line, header);
}
