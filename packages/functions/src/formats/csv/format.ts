/** A struct as one CSV record, as Spark's `to_csv` writes it. */
import {
  childTypes,
  type DataType,
  type ListValue,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { textFormatter } from '../../casts/to-text';
import { isDatetime } from '../../coercion/common-type';
import type { Environment } from '../../definition';
import type { Options } from '../options';
import { temporalFormatter } from '../temporal';
import { csvMarksOf } from './marks';

export const CSV_WRITE_OPTIONS = ['quoteAll', 'escapeQuotes', 'emptyValue'];

type Formatter = (value: Value) => string;

function cellFormatter(
  type: DataType,
  options: Options,
  environment: Environment,
): (value: never) => string {
  if (isDatetime(type)) return temporalFormatter(type, options, environment);
  const nullText = options.text('nullValue') ?? '';
  const inner = childTypes(type).map((child): Formatter => {
    const format = cellFormatter(child, options, environment) as Formatter;
    return (value) => (value === null ? nullText : format(value));
  });
  const listed = (items: string[]): string =>
    items.map((item, i) => (i > 0 && item ? ` ${item}` : item)).join(',');
  switch (type.kind) {
    case 'binary':
      return (bytes: Uint8Array) => `[${Array.from(bytes, hexByte).join(' ')}]`;
    case 'array':
      return (list: ListValue) => `[${listed(list.map(inner[0]))}]`;
    case 'struct':
      return (row: ListValue) => `{${listed(row.map((value, i) => inner[i](value)))}}`;
    case 'map':
      return ({ keys, values }: MapValue) =>
        `{${listed(keys.map((key, i) => `${inner[0](key)} -> ${inner[1](values[i])}`.trimEnd()))}}`;
    default:
      return textFormatter(type, environment);
  }
}

function hexByte(byte: number): string {
  return byte.toString(16).toUpperCase().padStart(2, '0');
}

/** Puts a cell in quotes where it needs them. A record that starts with # would be a comment. */
function quoter(options: Options): (text: string, column: number) => string {
  const { separator, quote, escape } = csvMarksOf(options);
  const always = options.boolean('quoteAll');
  const triggers = [separator, '\n', '\r'];
  if (options.boolean('escapeQuotes') ?? true) triggers.push(quote);
  const escaped = (character: string): string =>
    character === quote || character === escape ? escape + character : character;
  return (text, column) => {
    const isNeeded =
      triggers.some((mark) => text.includes(mark)) || (column === 0 && text[0] === '#');
    return quote && (always || isNeeded)
      ? quote + Array.from(text, escaped).join('') + quote
      : text;
  };
}

export function csvFormatter(
  type: DataType,
  options: Options,
  environment: Environment,
): (row: ListValue) => string {
  const formats = childTypes(type).map(
    (child) => cellFormatter(child, options, environment) as Formatter,
  );
  const { separator } = csvMarksOf(options);
  const quote = quoter(options);
  const [nullText, emptyText] = [
    options.text('nullValue') ?? '',
    options.text('emptyValue') ?? '""',
  ];
  const trimsStart = options.boolean('ignoreLeadingWhiteSpace') ?? true;
  const trimsEnd = options.boolean('ignoreTrailingWhiteSpace') ?? true;
  const cell = (value: Value, column: number): string => {
    if (value === null) return quote(nullText, column);
    let text = formats[column](value);
    if (trimsStart) text = text.trimStart();
    if (trimsEnd) text = text.trimEnd();
    return text === '' ? emptyText : quote(text, column);
  };
  return (row) => row.map(cell).join(separator);
}
