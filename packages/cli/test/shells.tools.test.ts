import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, write } from './support/command';
import { Terminal } from './support/terminal';

const ESCAPE = '\x1b';
const SET_TITLE = `${ESCAPE}]2;stolen\x07`;

write({
  'towns.csv': 'town,inhabitants\n東京,14\nOslo,1\n',
  'odd.csv': `note,note${SET_TITLE}s,day${SET_TITLE}\n${SET_TITLE},\x9b2J,03/04/2025\n`,
});

async function open(command: string, ...args: string[]): Promise<Terminal> {
  const terminal = new Terminal([command, '--master', 'local[1]', ...args]);
  await terminal.shows(/(js|sql)>$/);
  return terminal;
}

test('the JavaScript shell runs jobs, completes, and outlives errors and Ctrl-C', async () => {
  const shell = await open('shell');
  shell.type('const factor = await Promise.resolve(7)\n');
  shell.type('function scale(n) {\n');
  await shell.shows(/\.\.\.$/);
  shell.type('return n * factor }\nsc.parallelize([1, 2]).map(scale).collect()\n');
  await shell.shows(/\[ 7, 14 \]\njs>$/);
  expect(shell.screen('-e')).toContain(`${ESCAPE}[33m14`);

  shell.type("spark.read.csv('tow\t");
  await shell.shows(/'towns\.csv'$/);
  shell.type(').printSch\t');
  await shell.shows(/printSchema$/);
  shell.press('C-c');
  await shell.shows(/\njs>$/);

  shell.type('sc.range(1).foreach(() => { for (;;); })\n');
  await shell.shows(/0\/1/);
  shell.press('C-c');
  await shell.shows(/Cancelled\.\njs>$/);
  shell.type("console.log('spin' + 'ning'); for (;;);\n");
  await shell.shows(/spinning$/);
  shell.press('C-c');
  await shell.shows(/spinning\n.*Cancelled\.\njs>$/);

  shell.type("void setTimeout(() => { throw new Error('la' + 'te') })\n");
  await shell.shows(/Error: late\n.*<shell>.*\njs>$/);
  shell.type("const password = 'hunter2'\nsc.range(4).map(scale).sum()\n");
  await shell.shows(/\n42\njs>$/);
  shell.press('C-d');
  await shell.shows('exit code 0');

  const history = join(folder, '.firesteel_history');
  expect(statSync(history).mode & 0o777).toBe(0o600);
  expect(readFileSync(history, 'utf8')).not.toContain('hunter2');
  const again = await open('shell');
  again.press('Up');
  await again.shows(/js> sc\.range\(4\)\.map\(scale\)\.sum\(\)$/);
});

test('the SQL shell takes several lines, times, completes and cancels', async () => {
  const shell = await open('sql');
  shell.type('CREATE TEMP VIEW places AS\n');
  await shell.shows(/\.\.\.$/);
  shell.type("FROM 'towns.csv';\n");
  await shell.shows(/Took \d+\.\d\d s\nsql>$/);
  shell.press('Up');
  await shell.shows(/sql> CREATE TEMP VIEW places AS FROM 'towns.csv';$/);
  shell.press('C-c');

  for (const [typed, completed] of [
    ['SELE', 'SELECT'],
    [' town, inha', 'inhabitants'],
    [', monthn', 'monthname'],
    ["('2025-04-25') m FROM pl", 'places'],
  ]) {
    shell.type(`${typed}\t`);
    await shell.shows(new RegExp(`${completed}$`));
  }
  shell.type(';\n');
  await shell.shows('|東京|14         |Apr|\n|Oslo|1          |Apr|');

  shell.type("SELECT max(md5(string(id))) FROM range(0, 1e15, 1, 1); SELECT 'ne' || 'ver';\n");
  await shell.shows(/0\/1/);
  shell.press('C-c');
  await shell.shows(/Cancelled\.\nsql>$/);
  shell.type('SELECT twon FROM places;\n');
  await shell.shows(/Did you mean `town`[^]*sql>$/);
  shell.type('SET my.password = hunter2;\nexit\n');
  await shell.shows('exit code 0');
  expect(shell.screen()).not.toContain('never');
  const history = readFileSync(join(folder, '.firesteel_sql_history'), 'utf8');
  expect(history).toMatch(/SELECT twon FROM places;\n$/);
});

test.each(['table', 'csv', 'json'])('data sends no escape code as %s', async (format) => {
  const shell = new Terminal(['sql', '--master', 'local[1]', '--format', format], ['NO_COLOR=1']);
  await shell.shows(/sql>$/);
  shell.type("FROM 'odd.csv'; SELECT int(note) FROM 'odd.csv';\n");
  await shell.shows(/WARN.*day\\u001b[^]*\\u009b2J[^]*CAST_INVALID_INPUT[^]*sql>$/);
  shell.type('SELECT note.x, not\t');
  shell.type('\t');
  await shell.shows(/\bnote\b.*\n+sql> SELECT note\.x, not$/);
  expect(shell.title()).not.toContain('stolen');
  expect(shell.screen('-e')).not.toContain(ESCAPE);
});
