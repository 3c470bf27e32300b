import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { DataFrame } from '@firesteel/api';
import { escapeControls } from '@firesteel/base';
import type { SqlOptions } from './options';

/** Values become text inside the engine, where they are exact. */
const JSON_OPTIONS = `map(
  'ignoreNullFields', 'false',
  'timestampFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  'timestampNTZFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSSSS")`;

/** The types whose text is the user's own. A negative number stays a number. */
const MAY_BE_FORMULA = /^(string|array|map|struct)/;

/** How much text is gathered for one write. */
const CHUNK_LENGTH = 1 << 16;

/** Prints nothing for a result that has no columns, as most commands' have not. */
export async function printResult(
  result: DataFrame,
  { format, rows }: SqlOptions,
  signal: AbortSignal,
): Promise<void> {
  const columns = await result.columns({ signal });
  if (columns.length === 0) return;
  if (format === 'table') return result.show(rows, { truncate: false, signal });
  if (format === 'json') return writeLines(jsonLines(result, columns), signal);
  await writeLines(csvLines(result, columns, format === 'excel'), signal);
}

/** The text of `EXPLAIN`, whose lines a table's cell would run together. */
export async function printPlan(result: DataFrame): Promise<void> {
  for (const { plan } of await result.collect()) console.log(escapeControls(String(plan)));
}

async function* csvLines(
  result: DataFrame,
  columns: string[],
  isForExcel: boolean,
): AsyncGenerator<string> {
  const keys = columns.map((_, index) => `c${index}`);
  const types = await result.dtypes();
  const asText = keys.map((key, index) => `${textExpression(key, types[index][1])} AS ${key}`);
  const textField = isForExcel ? spreadsheetField : csvField;
  const fields = types.map(([, type]) => (MAY_BE_FORMULA.test(type) ? textField : csvField));
  yield (isForExcel ? byteOrderMark() : '') + columns.map(textField).join(',');
  const rows = result.toDF(...keys).selectExpr(...asText);
  for await (const row of rows.toLocalIterator()) {
    yield keys.map((key, index) => fields[index](row[key] as string | null)).join(',');
  }
}

function textExpression(column: string, type: string): string {
  if (type === 'binary') return `hex(${column})`;
  const isNested = /^(array|map|struct)</.test(type);
  return isNested ? `to_json(${column}, ${JSON_OPTIONS})` : `CAST(${column} AS STRING)`;
}

/** RFC 4180. A null is an empty field, and an empty string is `""`. */
function csvField(text: string | null): string {
  if (text === null) return '';
  return text === '' || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A spreadsheet runs text that starts so. In some countries it also splits at a semicolon. */
function spreadsheetField(text: string | null): string {
  if (text === null) return '';
  const safe = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[;\t]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : csvField(safe);
}

let hasWrittenMark = false;

/** Excel takes a file for UTF-8 only if it starts with this. A script's later results get none. */
function byteOrderMark(): string {
  const mark = hasWrittenMark ? '' : '\ufeff';
  hasWrittenMark = true;
  return mark;
}

async function* jsonLines(result: DataFrame, columns: string[]): AsyncGenerator<string> {
  const lines = result
    .toDF(...distinctNames(columns))
    .selectExpr(`to_json(struct(*), ${JSON_OPTIONS}) AS line`);
  for await (const { line } of lines.toLocalIterator()) yield line as string;
}

/** As the keys of a row: a repeated `id` becomes `id_1`. */
function distinctNames(columns: string[]): string[] {
  const taken = new Set(columns);
  return columns.map((name, index) => {
    if (columns.indexOf(name) === index) return name;
    let suffix = 1;
    while (taken.has(`${name}_${suffix}`)) suffix++;
    taken.add(`${name}_${suffix}`);
    return `${name}_${suffix}`;
  });
}

/** A file or a pipe gets the data as it is. */
async function writeLines(lines: AsyncIterable<string>, signal: AbortSignal): Promise<void> {
  const { stdout } = process;
  const write = async (text: string): Promise<void> => {
    signal.throwIfAborted();
    if (!stdout.write(stdout.isTTY ? escapeControls(text) : text)) {
      await once(stdout, 'drain', { signal });
    }
    // A write that never waits would keep Ctrl-C from being heard.
    await setImmediate();
  };
  let chunk = '';
  for await (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    await write(chunk);
    chunk = '';
  }
  await write(chunk);
}
