import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SparkSession } from 'firesteel';
import { afterAll, describe, expect, test } from 'vitest';
import { testMaster } from '../../api/test/support/master';

const folder = mkdtempSync(join(tmpdir(), 'firesteel commands-'));
const warehouse = join(folder, 'warehouse');
const open = () =>
  SparkSession.builder
    .master(testMaster())
    .config('spark.sql.warehouse.dir', warehouse)
    .getOrCreate();
let spark = open();

async function restart() {
  await spark.stop();
  spark = open();
}

afterAll(async () => {
  await spark.stop();
  rmSync(folder, { recursive: true });
});

async function run(...statements) {
  for (const statement of statements) await spark.sql(statement);
}

const rows = async (text) => (await spark.sql(text).collect()).map(Object.values);
const failure = (text) =>
  rows(text).then(
    () => 'no error',
    (error) => error.condition,
  );

describe('views', () => {
  test('temporary ones write nothing, and may be replaced by a query over themselves', async () => {
    await run(
      'CREATE TEMP VIEW n (a) AS VALUES 1, 2',
      'CREATE OR REPLACE TEMP VIEW n AS SELECT a * 10 AS a FROM n',
      'CREATE GLOBAL TEMP VIEW n AS SELECT max(a) FROM n',
    );
    expect(await rows('FROM n ORDER BY a')).toEqual([[10], [20]]);
    expect(await rows('FROM global_temp.n')).toEqual([[20]]);
    expect(await rows('SHOW TABLES')).toEqual([['', 'n', true]]);
    expect(existsSync(warehouse)).toBe(false);
  });

  test('a permanent one follows its table, and cannot read itself or a temporary one', async () => {
    await run(
      'CREATE TABLE base AS SELECT 1 AS a',
      'CREATE VIEW total AS SELECT sum(a) AS s FROM base',
      'INSERT INTO base VALUES 5',
    );
    expect(await rows('TABLE total')).toEqual([[6]]);
    expect(await failure('CREATE OR REPLACE VIEW total AS TABLE total')).toBe('RECURSIVE_VIEW');
    expect(await failure('CREATE VIEW bad AS TABLE n')).toBe('INVALID_TEMP_OBJ_REFERENCE');
  });
});

describe('tables', () => {
  test('a view keeps its columns when the table under it gains others', async () => {
    await run(
      'CREATE TABLE grown AS SELECT 1 AS a',
      'CREATE VIEW narrow (x) AS SELECT * FROM grown',
      'CREATE OR REPLACE TABLE grown AS SELECT 2 AS b, a FROM grown',
    );
    expect(await spark.sql('TABLE narrow').collect()).toEqual([{ x: 1 }]);
  });

  test('a VARCHAR holds no more than its length', async () => {
    await run('CREATE TABLE codes (code VARCHAR(2))', "INSERT INTO codes VALUES 'né', NULL");
    expect(await failure("INSERT INTO codes VALUES 'née'")).toBe('EXCEED_LIMIT_LENGTH');
    expect(await rows('DESCRIBE codes')).toEqual([['code', 'varchar(2)', null]]);
  });

  test.each(['parquet', 'json', 'csv'])('%s: insert, overwrite, truncate, drop', async (format) => {
    await run(
      `CREATE TABLE t (id BIGINT NOT NULL, note STRING DEFAULT 'none') USING ${format}`,
      "INSERT INTO t VALUES (1, 'a'), (2, DEFAULT)",
      'INSERT INTO t (id) VALUES 3',
      "INSERT OVERWRITE t BY NAME SELECT note, id + 10 AS id FROM t WHERE note = 'none'",
    );
    expect(await rows('FROM t ORDER BY id')).toEqual([
      [12, 'none'],
      [13, 'none'],
    ]);
    await run('TRUNCATE TABLE t');
    expect(await rows('SELECT count(*) FROM t')).toEqual([[0]]);
    await run('DROP TABLE t');
    expect(existsSync(join(warehouse, 't'))).toBe(false);
  });

  test('overwriting one partition leaves the others', async () => {
    await run(
      "CREATE TABLE p PARTITIONED BY (k) AS FROM VALUES ('a/b', 1), ('c', 2), (NULL, 3) t(k, v)",
      "INSERT OVERWRITE p PARTITION (k = 'a/b') VALUES 9",
    );
    expect(await rows('FROM p ORDER BY v')).toEqual([
      [2, 'c'],
      [3, null],
      [9, 'a/b'],
    ]);
    expect((await rows('SHOW PARTITIONS p')).flat()).toContain('k=c');
    await run("TRUNCATE TABLE p PARTITION (k = 'c')");
    expect(await rows('SELECT sum(v) FROM p')).toEqual([[12]]);
  });

  test('a failed write leaves the table as it was, or makes none', async () => {
    expect(await failure('INSERT OVERWRITE base SELECT 1 / id FROM range(2)')).toBe(
      'DIVIDE_BY_ZERO',
    );
    expect(await failure('CREATE TABLE no AS SELECT 1 / id q FROM range(2)')).toBe(
      'DIVIDE_BY_ZERO',
    );
    expect(await rows('TABLE total')).toEqual([[6]]);
    expect(await failure('TABLE no')).toBe('TABLE_OR_VIEW_NOT_FOUND');
  });

  test("files that are not the table's own are never deleted", async () => {
    const files = join(warehouse, 'mine');
    mkdirSync(files);
    writeFileSync(join(files, 'a.json'), '{"x":1}\n');
    expect(await failure('CREATE TABLE mine (x INT)')).toBe('LOCATION_ALREADY_EXISTS');
    await spark.sql('CREATE TABLE mine USING json LOCATION :files', { files });
    expect(await rows('TABLE mine')).toEqual([[1]]);
    expect(await failure('CREATE OR REPLACE TABLE mine (x INT)')).toBe('LOCATION_ALREADY_EXISTS');
    await run('DROP TABLE mine');
    expect(existsSync(join(files, 'a.json'))).toBe(true);
    writeFileSync(join(warehouse, 'notes'), 'keep');
    expect(await failure('CREATE TABLE notes (x INT)')).toBe('LOCATION_ALREADY_EXISTS');
  });

  test('a cached table shows what is inserted', async () => {
    await run('CREATE TABLE c LIKE base', 'CACHE TABLE c', 'INSERT INTO c VALUES 7');
    expect(await rows('TABLE c')).toEqual([[7]]);
    await run('UNCACHE TABLE c', 'DROP TABLE c');
  });

  test.each([
    ['CREATE TABLE base (a INT)', 'TABLE_OR_VIEW_ALREADY_EXISTS'],
    ['CREATE TABLE `../up` (a INT)', 'INVALID_SCHEMA_OR_RELATION_NAME'],
    ['CREATE TABLE d (a INT, A INT)', 'COLUMN_ALREADY_EXISTS'],
    ['CREATE TABLE d (a INT) PARTITIONED BY (b)', 'COLUMN_NOT_DEFINED_IN_TABLE'],
    ['CREATE TABLE d (a ARRAY<INT>) USING csv', 'UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE'],
    ['CREATE TABLE d (a INT) USING cvs', 'DATA_SOURCE_NOT_FOUND'],
    ['CREATE TABLE nowhere.d (a INT)', 'SCHEMA_NOT_FOUND'],
    ['INSERT INTO total VALUES 1', 'EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE'],
    ['DROP VIEW base', 'WRONG_COMMAND_FOR_OBJECT_TYPE'],
    ['SET spark.sql.warehouse.dir = x', 'CANNOT_MODIFY_STATIC_CONFIG'],
  ])('%s fails', async (text, condition) => expect(await failure(text)).toBe(condition));
});

describe('the next session', () => {
  test('finds databases, tables and views', async () => {
    await run(
      'CREATE DATABASE shop',
      'USE shop',
      "CREATE TABLE Items (s STRUCT<`a b`: DECIMAL(5,2)> COMMENT 'it\\'s')",
      "INSERT INTO items SELECT named_struct('a b', 1.5)",
      'CREATE VIEW prices AS SELECT s.`a b` FROM items',
    );
    await restart();
    expect(await rows('TABLE shop.prices')).toEqual([[1.5]]);
    expect(await rows('DESCRIBE shop.items')).toEqual([['s', 'struct<a b:decimal(5,2)>', "it's"]]);
    expect(await rows("SHOW TABLES IN shop LIKE 'x|*TEM*'")).toEqual([['shop', 'items', false]]);
  });

  test('SHOW CREATE TABLE makes the table again', async () => {
    const before = await rows('SHOW CREATE TABLE shop.items');
    expect(await failure('DROP DATABASE shop')).toBe('SCHEMA_NOT_EMPTY');
    await run('DROP DATABASE shop CASCADE');
    expect(existsSync(join(warehouse, 'shop.db'))).toBe(false);
    await run('CREATE DATABASE shop', before[0][0]);
    expect(await rows('SHOW CREATE TABLE shop.items')).toEqual(before);
  });

  test('metadata that is damaged or too new spoils only its own table', async () => {
    const fileOf = (name) => join(warehouse, '_firesteel-catalog', 'default', `${name}.json`);
    const metadata = JSON.parse(readFileSync(fileOf('base'), 'utf8'));
    writeFileSync(fileOf('newer'), JSON.stringify({ ...metadata, version: 2 }));
    writeFileSync(fileOf('torn'), JSON.stringify({ ...metadata, columns: 3 }));
    await restart();
    expect(await failure('TABLE newer')).toBe('UNSUPPORTED_TABLE_METADATA_VERSION');
    expect(await failure('TABLE torn')).toBe('CORRUPTED_TABLE_METADATA');
    await run('DROP TABLE torn');
    expect(await rows('TABLE total')).toEqual([[6]]);
  });
});

test('settings are set, shown and reset', async () => {
  await run("SET TIME ZONE 'Asia/Tokyo'", 'SET my.password = hunter2');
  expect(await rows('SELECT hour(timestamp_seconds(0))')).toEqual([[9]]);
  expect(await rows('SET my.password')).toEqual([['my.password', '*********(redacted)']]);
  await run('RESET');
  expect(await rows('SET spark.sql.session.timeZone')).toEqual([
    ['spark.sql.session.timeZone', 'UTC'],
  ]);
});

test('EXPLAIN runs nothing', async () => {
  expect((await rows('EXPLAIN INSERT INTO base SELECT 100'))[0][0]).toContain('Plan');
  expect(await rows('TABLE total')).toEqual([[6]]);
});
