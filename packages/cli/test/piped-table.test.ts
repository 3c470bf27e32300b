import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import { expect, test } from 'vitest';
import { finish, folder, pipe, start } from './support/command';

const SQL = ['sql', '--master', 'local[1]', '--format', 'csv'];
const SUM = 'SELECT sum(n) AS total FROM stdin';
const table = tableFromArrays({ n: Int32Array.of(1, 2) });

test.concurrent.each([
  ['CSV with a bracket first', '[id];n\r\na;1\r\nb;2\r\n'],
  ['a JSON array in UTF-16', Buffer.from('\ufeff[\n {"n": 1},\n {"n": 2}\n]', 'utf16le')],
  ['gzipped JSON Lines', gzipSync('{"n":1}\n{"n":2}\n')],
  ['an Arrow stream', Buffer.from(tableToIPC(table, 'stream'))],
])('reads %s', async (_, data) => {
  expect(await pipe(data, ...SQL, SUM)).toEqual({ stdout: 'total\n3\n', stderr: '', code: 0 });
});

test.concurrent('reads Parquet more than once, and leaves no copy', async () => {
  await finish(start(...SQL, "CREATE TABLE t USING parquet LOCATION 't' AS SELECT 3 AS n"));
  const name = readdirSync(join(folder, 't')).find((each) => each.endsWith('.parquet'))!;
  const data = readFileSync(join(folder, 't', name));
  const result = await pipe(data, ...SQL, '-c', "spark.local.dir=it's", `${SUM}; TABLE STDIN`);
  expect(result).toEqual({ stdout: 'total\n3\nn\n3\n', stderr: '', code: 0 });
  expect(readdirSync(join(folder, "it's"))).toEqual([]);
});

test.concurrent('an open input that no table names is not waited for', async () => {
  const result = await finish(start(...SQL, "WITH stdin AS (SELECT 'stdin' AS stdin) TABLE stdin"));
  expect(result.stdout).toBe('stdin\nstdin\n');
});

test.concurrent.each([
  ['', [SUM], 'standard input is empty'],
  ['// exported\n{"n":1}\n', [SUM], '] stdin, line 1'],
  [SUM, [], 'standard input holds the script'],
  ['n\n1\n2,"\n', [SUM], '] stdin, line 3'],
])('%j with %j is refused', async (data, args, complaint) => {
  const { stderr, code } = await pipe(data, ...SQL, ...args);
  expect([stderr, code]).toEqual([expect.stringContaining(complaint), 1]);
  expect(stderr).not.toContain('VIEW stdin');
});
