import type { Value } from '@firesteel/columnar';
import {
  invalidOption,
  isDatetime,
  separatorOption,
  temporalFormatter,
  textFormatter,
} from '@firesteel/functions';
import type { FileEncoder, WriteSettings } from '../files/format';
import { lineEncoder } from '../files/line-writer';
import { withMicroseconds } from '../files/options';

/** Quotes as RFC 4180 says, and also whatever a reader might trim, skip or take for a null. */
export function csvEncoder({ fields, options, environment }: WriteSettings): FileEncoder {
  const nullValue = options.text('nullValue') ?? '';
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
  const formatters = fields.map(({ type }) =>
    isDatetime(type)
      ? temporalFormatter(type, withMicroseconds(options), environment)
      : textFormatter(type, environment),
  );
  const line = (row: readonly Value[]): string =>
    row
      .map((value, i) => (value === null ? nullValue : cell(formatters[i](value as never))))
      .join(separator);
  const header = options.boolean('header')
    ? fields.map(({ name }) => cell(name)).join(separator)
    : undefined;
  return lineEncoder('.csv', options, line, header);
}
