import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { finish, folder, start } from './support/command';

const sql = (...args) => finish(start('sql', '--master', 'local[1]', ...args));

test('prints a table of a file, and leaves nothing behind', async () => {
  writeFileSync(join(folder, 'pets.csv'), 'kind,legs\ncat,4\nhen,2\ncat,3\n');
  const result = await sql("SELECT kind, sum(legs) AS legs FROM 'pets.csv' GROUP BY 1 ORDER BY 1");
  expect(result).toMatchObject({ code: 0, stderr: '' });
  expect(result.stdout).toContain('|kind|legs|\n+----+----+\n|cat |7   |\n|hen |2   |\n');
  expect(readdirSync(folder)).toEqual(['pets.csv']);
});

const AWKWARD = `SET TIME ZONE 'UTC';
  SELECT 9007199254740993 AS id, 0.10 AS id, '' AS empty, NULL AS none, 'a,"b"' AS \`x y\`,
    array(1, 2) AS list, timestamp'2024-05-01 09:30:00.000001' AS at`;

test('CSV is exact, and tells an empty string from a null', async () => {
  expect((await sql('--format', 'csv', AWKWARD)).stdout).toBe(
    'id,id,empty,none,x y,list,at\n' +
      '9007199254740993,0.10,"",,"a,""b""","[1,2]",2024-05-01 09:30:00.000001\n',
  );
});

test('JSON is exact, and keeps nulls and repeated names', async () => {
  expect((await sql('--format', 'json', AWKWARD)).stdout).toBe(
    '{"id":9007199254740993,"id_1":0.10,"empty":"","none":null,"x y":"a,\\"b\\"",' +
      '"list":[1,2],"at":"2024-05-01T09:30:00.000001Z"}\n',
  );
});

test("a script stops at its first fault, and names the script's line", async () => {
  const script =
    "\ufeffCREATE TEMP VIEW v AS SELECT ';' AS mark;\r\nTABLE v;\r\nSELECT makr FROM v; TABLE v";
  writeFileSync(join(folder, 'script.sql'), script, 'utf16le');
  const { stdout, stderr, code } = await sql('--format', 'csv', '-f', 'script.sql');
  expect({ stdout, code }).toEqual({ stdout: 'mark\n;\n', code: 1 });
  expect(stderr).toMatch(/^\[UNRESOLVED_COLUMN.WITH_SUGGESTION\] .*`mark`/);
  expect(stderr).toMatch(/At line 3, column 8:\n {2}SELECT makr FROM v; TABLE v\n {9}\^{4}\n$/);
});

test('ends quietly when the reader has had enough', async () => {
  const child = start('sql', '--master', 'local[1]', '--format', 'csv', 'FROM range(300000)');
  child.stdout.once('data', () => child.stdout.destroy());
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  expect({ stderr, code }).toEqual({ stderr: '', code: 0 });
});

test('Ctrl-C ends an endless statement, and leaves no table behind', async () => {
  const endless = 'CREATE TABLE slow AS SELECT md5(string(id)) AS sum FROM range(0, 1e15, 1, 1)';
  const child = start('sql', '--conf', 'spark.log.level=INFO', `${endless} WHERE id % 7 > 7`);
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect((await finish(child)).code).toBe(130);
  expect(readdirSync(folder, { recursive: true }).join()).not.toContain('slow');
});

test.each([
  [['sql', '--format', 'xml', 'SELECT 1'], 2, '--format is one of table, csv, excel, json'],
  [['sql', 'SELECT', '1'], 2, 'as one argument in quotes'],
  [['sql', '-f', 'absent.sql'], 1, '[PATH_NOT_FOUND] absent.sql'],
  [['query'], 2, "There is no command 'query'"],
])('%j is refused', async (args, code, complaint) => {
  const result = await finish(start(...args));
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringContaining(complaint) });
});

test('CSV for Excel has a mark, and no text that would run as a formula', async () => {
  const child = start('sql', '--format', 'excel', "SELECT '=1+1' AS `@a`, -2 AS n, 'x;-é' AS b");
  expect(String(await buffer(child.stdout))).toBe('\ufeff\'@a,n,b\n\'=1+1,-2,"x;-é"\n');
});

test.each(['', 'sql', 'shell', 'run'])('`firesteel %s --help` has examples', async (command) => {
  const { stdout, code } = await finish(start(...[command, '--help'].filter(Boolean)));
  expect([stdout, code]).toEqual([expect.stringMatching(`Examples:\n  firesteel ${command}`), 0]);
});
