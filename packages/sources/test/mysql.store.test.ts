import mysql from 'mysql2/promise';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { spark, tuplesOf, typesOf } from './support/session';
import { testDatabase, testServer } from './support/sql-databases';
import { failureOf, freshName, textOf } from './support/stores';

const PORT = 13306;
const database = freshName();
const server = `mysql://firesteel:firesteel@127.0.0.1:${PORT}`;
const url = `${server}/${database}`;
let client;
const run = async (sql) => (await client.query({ sql, rowsAsArray: true }))[0];
const read = (table, options = {}) => spark.read.jdbc(url, table, options);

beforeAll(async () => {
  client = await mysql.createConnection({ uri: server, multipleStatements: true });
  await run(`CREATE DATABASE ${database}; USE ${database}`);
});

afterAll(async () => {
  await run(`DROP DATABASE ${database}`);
  await client.end();
});

testDatabase({ url, run, tables: () => run('SHOW TABLES') });
testServer(PORT, (port) => `jdbc:mariadb://127.0.0.1:${port}/${database}`, { run });

test("MySQL's own types are read, and written back, exactly", async () => {
  await run(`
    CREATE TABLE natives (
      huge BIGINT UNSIGNED, whole INT UNSIGNED, medium MEDIUMINT, one BIT(1), bits BIT(16), yr YEAR, clock TIME(3), stamp TIMESTAMP(6) NULL,
      doc JSON, size ENUM('s', 'm'), tags SET('a', 'b'), latin VARCHAR(5) CHARSET latin1, exact VARCHAR(5) COLLATE utf8mb4_bin, single FLOAT, cost DECIMAL(5, 2) UNSIGNED);
    SET time_zone = '+05:30';
    INSERT INTO natives VALUES (18446744073709551615, 4294967295, -5, 1, 0x6869, 2024, '-838:59:58.5', '2024-01-01 05:30:00.000001',
      '{"n": 12345678901234567890123}', 'm', 'a,b', 'é', 'Ab', 1.2345678, 999.99);
    CREATE TABLE copies LIKE natives`);
  await read('natives').write.jdbc(url, 'copies', 'append');
  for (const table of ['natives', 'copies']) {
    // prettier-ignore
    expect(await textOf(read(table))).toEqual([[
      '18446744073709551615', '4294967295', '-5', 'true', 'hi', '2024', '-838:59:58.500', '2024-01-01 00:00:00.000001',
      '{"n": 12345678901234567890123}', 'm', 'a,b', 'é', 'Ab', '1.2345678', '999.99',
    ]]);
  }
  expect(await typesOf(read('natives').select('huge', 'whole', 'exact', 'cost'))).toBe(
    'struct<huge:decimal(20,0),whole:bigint,exact:string,cost:decimal(5,2)>',
  );
  expect(await read('natives').filter("latin IN ('é', '😀')").count()).toBe(1);
});

test('a collation that ignores case and padding changes no answer', async () => {
  await run(
    "CREATE TABLE words (word VARCHAR(5) COLLATE utf8mb4_general_ci); INSERT INTO words VALUES ('a'), ('A'), ('a '), ('B')",
  );
  const kept = async (filter) => (await textOf(read('words').filter(filter))).flat();
  expect(await kept("word = 'a'")).toEqual(['a']);
  expect(await kept("word < 'a'")).toEqual(['A', 'B']);
  expect(await kept("word <> 'a'")).toEqual(['A', 'B', 'a ']);
  expect(await tuplesOf(read('words').filter("word = 'A'").limit(1))).toEqual([['A']]);
});

test('what MySQL would bend to fit is an error', async () => {
  await run(
    "SET sql_mode = ''; CREATE TABLE odd (day DATE, word VARCHAR(3)); INSERT INTO odd VALUES ('0000-00-00', 'a')",
  );
  expect((await failureOf(read('odd').collect())).message).toMatch(/`day`.*customSchema/);
  expect(await tuplesOf(read('odd', { customSchema: 'day STRING' }))).toEqual([
    ['0000-00-00', 'a'],
  ]);
  expect(
    (await failureOf(spark.sql("SELECT 'abcd' AS word").write.jdbc(url, 'odd', 'append'))).message,
  ).toMatch(/too long/);
  for (const value of ['NaN', 'Infinity']) {
    const frame = spark.sql(`SELECT double('${value}') AS x`);
    expect((await failureOf(frame.write.jdbc(url, freshName()))).message).toMatch(
      /NaN|Out of range/,
    );
  }
});
