import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, expect, test } from 'vitest';
import { folder, spark, tuplesOf, typesOf } from './support/session';
import { testDatabase } from './support/sql-databases';
import { failureOf, numbers } from './support/stores';

const path = join(folder, 'test.db');
const url = `jdbc:sqlite:${path}`;
const database = new Database(path);
const read = (table, options = {}) => spark.read.jdbc(url, table, options);
afterAll(() => void database.close());

testDatabase({
  url,
  run: async (sql) => database.exec(sql),
  tables: async () => [
    ...database.prepare('SELECT name FROM sqlite_schema').pluck().all(),
    ...readdirSync(folder),
  ],
});

test('a column with no declared type takes that of its values', async () => {
  database.exec(
    "CREATE TABLE loose (a, b, c); INSERT INTO loose VALUES (1, 1, 1), (NULL, 2.5, 'x')",
  );
  expect(await typesOf(read('loose'))).toBe('struct<a:bigint,b:double,c:string>');
  expect(await tuplesOf(read('loose').filter("c = '1'"))).toEqual([[1, 1, '1']]);
});

test('a value that is not of its declared type is an error, until the user picks another type', async () => {
  database.exec(
    "CREATE TABLE stray (n INTEGER, at DATETIME); INSERT INTO stray VALUES ('many', 1700000000)",
  );
  for (const column of ['n', 'at']) {
    expect((await failureOf(read('stray').select(column).collect())).condition).toBe(
      'CANNOT_READ_STORED_VALUE',
    );
  }
  expect(await tuplesOf(read('stray', { customSchema: 'n STRING, at BIGINT' }))).toEqual([
    ['many', 1_700_000_000],
  ]);
});

test('a view outlives an overwrite of its table', async () => {
  database.exec('CREATE TABLE base (id INTEGER); CREATE VIEW seen AS SELECT id FROM base');
  await numbers(2).write.jdbc(url, 'base', 'overwrite');
  expect(await read('seen').count()).toBe(2);
});

test('a file that is missing, or no database, is an error', async () => {
  const count = (file) => failureOf(spark.read.jdbc(`sqlite:${file}`, 'any').count());
  expect((await count(join(folder, 'missing.db'))).condition).toBe('PATH_NOT_FOUND');
  expect((await count('package.json')).message).toMatch(/not a database/);
});
