/** Rows as `show` prints them. */
import type { DataType, Field, ListValue, MapValue, Value } from '@firesteel/columnar';
import { textFormatter, type Environment } from '@firesteel/functions';
import { htmlTable, notebookDisplay } from './notebook';

export interface Appearance {
  /** The most characters in a cell, or 0 for no limit. */
  readonly truncate: number;
  readonly vertical: boolean;
}

const MIN_WIDTH = 3;
const ELLIPSIS = '...';
const ESCAPES = new Map(
  Object.entries({ '\n': 'n', '\r': 'r', '\t': 't', '\f': 'f', '\b': 'b', '\v': 'v', '\x07': 'a' }),
);

/** Unlike a cast, this shows nulls in capitals and bytes in hexadecimal, at any depth. */
function cellFormatter(type: DataType, environment: Environment): (value: Value) => string {
  const format = nonNullFormatter(type, environment);
  return (value) => (value === null ? 'NULL' : format(value as never));
}

function nonNullFormatter(type: DataType, environment: Environment): (value: never) => string {
  switch (type.kind) {
    case 'binary':
      return (bytes: Uint8Array) =>
        `[${Buffer.from(bytes)
          .toString('hex')
          .toUpperCase()
          .replace(/..(?!$)/g, '$& ')}]`;
    case 'array': {
      const element = cellFormatter(type.element, environment);
      return (values: ListValue) => `[${values.map(element).join(', ')}]`;
    }
    case 'map': {
      const [key, value] = [type.key, type.value].map((each) => cellFormatter(each, environment));
      return ({ keys, values }: MapValue) =>
        `{${keys.map((each, i) => `${key(each)} -> ${value(values[i])}`).join(', ')}}`;
    }
    case 'struct': {
      const fields = type.fields.map((field) => cellFormatter(field.type, environment));
      return (values: ListValue) => `{${values.map((each, i) => fields[i](each)).join(', ')}}`;
    }
    default:
      return textFormatter(type, environment);
  }
}

/** Other control characters are escaped too, so that data cannot drive the terminal. */
function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => {
    return `\\${ESCAPES.get(character) ?? `u${character.charCodeAt(0).toString(16).padStart(4, '0')}`}`;
  });
}

function shorten(text: string, limit: number): string {
  if (limit <= 0 || text.length <= limit) return text;
  const characters = [...text];
  if (characters.length <= limit) return text;
  if (limit <= ELLIPSIS.length) return characters.slice(0, limit).join('');
  return characters.slice(0, limit - ELLIPSIS.length).join('') + ELLIPSIS;
}

type Measure = (text: string) => number;

async function measureFor(cells: readonly string[][]): Promise<Measure> {
  const isAscii = cells.every((row) => row.every((cell) => /^[ -~]*$/.test(cell)));
  return isAscii ? (text) => text.length : (await import('string-width')).default;
}

function widest(texts: readonly string[], measure: Measure): number {
  return texts.reduce((width, text) => Math.max(width, measure(text)), MIN_WIDTH);
}

function tableLines(
  [names, ...rows]: string[][],
  alignsRight: boolean,
  measure: Measure,
): string[] {
  const widths = names.map((name, i) => widest([name, ...rows.map((row) => row[i])], measure));
  const line = (cells: readonly string[]): string => {
    const padded = cells.map((cell, i) => {
      const padding = ' '.repeat(widths[i] - measure(cell));
      return alignsRight ? padding + cell : cell + padding;
    });
    return `|${padded.join('|')}|`;
  };
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  return [rule, line(names), rule, ...rows.map(line), rule];
}

function recordLines([names, ...rows]: string[][], measure: Measure): string[] {
  const [nameWidth, valueWidth] = [widest(names, measure), widest(rows.flat(), measure)];
  const pad = (text: string, width: number): string => text + ' '.repeat(width - measure(text));
  return rows.flatMap((row, index) => [
    `-RECORD ${index}`.padEnd(nameWidth + valueWidth + 5, '-'),
    ...row.map((cell, i) => ` ${pad(names[i], nameWidth)} | ${pad(cell, valueWidth)} `),
  ]);
}

async function tableText(
  cells: string[][],
  footer: string,
  { truncate, vertical }: Appearance,
): Promise<string> {
  if (vertical && cells.length === 1) return '(0 rows)';
  const measure = await measureFor(cells);
  const lines = vertical ? recordLines(cells, measure) : tableLines(cells, truncate > 0, measure);
  return [...lines, footer].join('\n');
}

/** Prints rows, or in a notebook displays them. `rows` holds one more than `limit` if there are more. */
export async function showRows(
  fields: readonly Field[],
  rows: readonly ListValue[],
  limit: number,
  appearance: Appearance,
  environment: Environment,
): Promise<void> {
  const { truncate, vertical } = appearance;
  const formatters = fields.map(({ type }) => cellFormatter(type, environment));
  const cells = [
    fields.map(({ name }) => escapeControls(name)),
    ...rows.slice(0, limit).map((row) => {
      return row.map((value, i) => shorten(escapeControls(formatters[i](value)), truncate));
    }),
  ];
  const footer =
    rows.length > limit ? `only showing top ${limit} ${limit === 1 ? 'row' : 'rows'}` : '';
  const notebook = vertical ? undefined : notebookDisplay();
  if (notebook) notebook.html(htmlTable(cells, footer));
  else console.log(await tableText(cells, footer, appearance));
}
