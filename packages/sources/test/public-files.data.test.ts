import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { tableToIPC } from 'apache-arrow';
import iconv from 'iconv-lite';
import { beforeAll, describe, expect, test } from 'vitest';
import { python } from './support/python';
import { file, folder, guessed, spark, tuplesOf, typesOf } from './support/session';

beforeAll(() => spark.sparkContext.setLogLevel('ERROR'));

const data = (path: string) => resolve('../shared/data', path);
const filesIn = (folder: string, ending: string) =>
  readdirSync(data(folder)).filter((name) => name.endsWith(ending));

test.each(filesIn('csv', '.csv'))('csv/%s reads as its JSON twin', async (name) => {
  const twin = readFileSync(data(`csv/${name.replace('.csv', '.json')}`), 'utf8');
  // The files named for CRLF may have lost their carriage returns, which the twins spell out.
  const text = readFileSync(data(`csv/${name}`), 'utf8');
  const path = file(name.includes('crlf') ? text.replace(/\r?\n/g, '\r\n') : text);
  expect(await spark.read.csv(path, { header: true }).collect()).toEqual(JSON.parse(twin));
});

const CELLS_BY_PYTHON = `
import csv, json, sys
print(json.dumps(list(csv.reader(open(sys.argv[1], encoding='utf-8', newline=''), delimiter=sys.argv[2]))))`;

const isNumber = (text: string) => /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text);
const grouped = (text: string, mark: string) =>
  text.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, mark));

function print(
  rows: string[][],
  { separator = ',', lineEnd = '\n', number = (text) => text } = {},
) {
  const isNumeric = rows[0].map((_, i) =>
    rows.slice(1).every((row) => !row[i] || isNumber(row[i])),
  );
  const cell = (value: string, column: number) => {
    const text = isNumeric[column] && isNumber(value) ? number(value) : value;
    return /["\r\n]/.test(text) || text.includes(separator)
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  };
  return rows.map((row) => row.map(cell).join(separator) + lineEnd).join('');
}

const SAVED_WAYS: Record<string, (rows: string[][]) => string | Buffer> = {
  'with CR': (rows) => print(rows, { lineEnd: '\r' }),
  'with bars, CRLF and a mark': (rows) =>
    `\ufeff${print(rows, { separator: '|', lineEnd: '\r\n' })}`,
  'with tabs in UTF-16': (rows) => iconv.encode(print(rows, { separator: '\t' }), 'utf-16'),
  'in Windows-1252': (rows) => iconv.encode(print(rows), 'windows-1252'),
  'with a sep= line': (rows) => `sep=;\n${print(rows, { separator: ';' })}`,
  'with thousands separators': (rows) => print(rows, { number: (text) => grouped(text, ',') }),
  'with decimal commas and thousands': (rows) =>
    print(rows, { separator: ';', number: (text) => grouped(text.replace('.', ','), '.') }),
  'with a title': (rows) => `Export\n${print(rows)}`,
  'with a padded title and blank rows': (rows) => {
    const blank = `${','.repeat(rows[0].length - 1)}\n`;
    return `Sales for May${blank}${blank}${print(rows)}${blank}\n`;
  },
  'with trailing separators': (rows) => print(rows, { lineEnd: ',,\n' }),
};

describe.each([
  ['2016-stack-overflow-survey-responses.csv', ',', true],
  ['RealEstate.csv', ',', true],
  ['iris.csv', ',', true],
  ['nasa_19950701.tsv', '\t', true],
  ['uk-postcode.csv', ',', true],
  ['airports.text', ',', false],
])('tutorial/%s', (name, separator, hasHeader) => {
  const path = data(`tutorial/${name}`);
  let cells: string[][];
  beforeAll(async () => {
    const rows = JSON.parse(await python(CELLS_BY_PYTHON, path, separator));
    cells = rows.map((row) => row.slice(0, rows[0].length));
  }, 600_000);

  test("has the cells that Python's csv module finds", async () => {
    const rows = await tuplesOf(spark.read.csv(path));
    expect(rows.map((row) => row.map((text) => text ?? ''))).toEqual(cells);
  });

  test('is told to have a header or none, compressed too', async () => {
    const frame = guessed(file(gzipSync(readFileSync(path)), `${name}.csv.gz`));
    expect(await frame.count()).toBe(cells.length - Number(hasHeader));
  });

  test.each(hasHeader ? Object.keys(SAVED_WAYS) : [])('reads the same %s', async (way) => {
    const fits = (row: string[]) =>
      iconv.decode(iconv.encode(`${row}`, 'cp1252'), 'cp1252') === `${row}`;
    const rows = cells.slice(0, 600).filter(fits);
    const [clean, saved] = [print(rows), SAVED_WAYS[way](rows)].map((each) => guessed(file(each)));
    expect(await typesOf(saved)).toBe(await typesOf(clean));
    expect(JSON.stringify(await saved.collect())).toBe(JSON.stringify(await clean.collect()));
  });
});

test('the command reads a script and a file that are both in Windows-1252', async () => {
  const table = file(iconv.encode('Preis €;Ort\n1,5;Köln\n', 'windows-1252'));
  const query = `SELECT \`Preis €\` * 2 AS p FROM '${table}' WHERE Ort = 'Köln'`;
  const script = file(iconv.encode(query, 'windows-1252'), 'query.sql');
  const args = ['dist/cli.cjs', 'sql', '--format', 'csv', '-f', script];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args);
  expect(stdout).toBe('p\n3.0\n');
  expect(stderr.match(/Windows-1252/g)).toHaveLength(2);
});

test('tutorial/word_count.text has all its lines', async () => {
  const path = data('tutorial/word_count.text');
  const lines = readFileSync(path, 'utf8')
    .replace(/\r?\n$/, '')
    .split(/\r?\n/);
  expect(await spark.sparkContext.textFile(path, 5).collect()).toEqual(lines);
});

const COMPARE_WITH_PYARROW = `
import json, os, sys, pyarrow as pa, pyarrow.parquet as pq
verdicts = {}
for name in sys.argv[3:]:
    ours = pa.ipc.open_stream(os.path.join(sys.argv[2], name + '.arrows')).read_all()
    try:
        theirs = pq.read_table(os.path.join(sys.argv[1], name), coerce_int96_timestamp_unit='us')
    except (pa.ArrowInvalid, OSError):
        verdicts[name] = 'unreadable by pyarrow'
        continue
    # Python has no datetime for some timestamps, and NaN is unequal to itself.
    shown = lambda column: repr((column.cast('int64') if pa.types.is_timestamp(column.type) else column).to_pylist()
        ) if not name.startswith('nested_structs') else column.combine_chunks().to_string()
    same = ours.column_names == theirs.column_names and all(
        shown(a) == shown(b.cast(a.type) if b.type != a.type else b) for a, b in zip(ours.columns, theirs.columns))
    if not same: verdicts[name] = 'differs'
print(json.dumps(verdicts))`;

test('every Parquet file reads as pyarrow reads it', { timeout: 600_000 }, async () => {
  const names = filesIn('parquet', '.parquet');
  for (const name of names) {
    file(tableToIPC(await spark.read.parquet(data(`parquet/${name}`)).toArrow()), `${name}.arrows`);
  }
  const verdicts = JSON.parse(
    await python(COMPARE_WITH_PYARROW, data('parquet'), folder, ...names),
  );
  expect(verdicts).toEqual({
    'incorrect_map_schema.parquet': 'unreadable by pyarrow',
    // Its last value overflows in pyarrow. The conformance suite compares it with Spark's.
    'int96_from_spark.parquet': 'differs',
  });
});
