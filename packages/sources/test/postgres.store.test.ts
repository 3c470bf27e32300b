import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { spark, tuplesOf, typesOf } from './support/session';
import { testDatabase, testServer } from './support/sql-databases';
import { failureOf, freshName, textOf } from './support/stores';

const PORT = 15432;
const database = freshName();
const urlOf = (name) => `postgres://firesteel:firesteel@127.0.0.1:${PORT}/${name}`;
const url = urlOf(database);
const [admin, client] = [new pg.Client(urlOf('postgres')), new pg.Client(url)];
const run = async (text) => (await client.query({ text, rowMode: 'array' })).rows;
const read = (table, options = {}) => spark.read.jdbc(url, table, options);

beforeAll(async () => {
  await admin.connect();
  await admin.query(`CREATE DATABASE ${database}`);
  await client.connect();
  await run('REVOKE CREATE ON SCHEMA public FROM PUBLIC');
});

afterAll(async () => {
  await client.end();
  await admin.query(`DROP DATABASE ${database} WITH (FORCE)`);
  await admin.end();
});

testDatabase({ url, run, tables: () => run('SELECT tablename FROM pg_tables ORDER BY 1') });
testServer(PORT, (port) => `jdbc:postgresql://127.0.0.1:${port}/${database}`, { run });

test("PostgreSQL's own types are read, and written back, exactly", async () => {
  await run(`
    CREATE TYPE mood AS ENUM ('sad', 'glad');
    CREATE DOMAIN amount AS numeric(7, 3);
    CREATE TABLE natives (
      id uuid, doc json, docb jsonb, feeling mood, feelings mood[], address inet, padded char(4), clock time, span interval,
      bits bit(3), sum amount, hundreds numeric(3, -2), free numeric, grid int[][], words varchar(5)[], prices numeric(5, 2)[],
      instants timestamptz[], ancient date, odd float8, blobs bytea[]);
    INSERT INTO natives VALUES (
      'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"n": 12345678901234567890123,  "b": 1}', '{"n": 0.10000000000000000001}', 'glad', '{sad,NULL}',
      '10.0.0.1', 'ab', '12:34:56.789', '1 mon 2 days', '101', -0.001, 12300, 10000.000000000000000001, '{{1,2},{3,NULL}}', '{"a,b",""}', '{}',
      '{"2024-01-01 05:30:00.000001+05:30"}', '0044-03-15 BC', 'NaN', '{"\\\\x6869"}');
    CREATE TABLE copies (LIKE natives)`);
  // prettier-ignore
  expect(await textOf(read('natives', { customSchema: 'grid ARRAY<ARRAY<INT>>' }))).toEqual([[
    'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"n": 12345678901234567890123,  "b": 1}', '{"n": 0.10000000000000000001}', 'glad', '[sad, null]',
    '10.0.0.1', 'ab  ', '12:34:56.789', '1 mon 2 days', '101', '-0.001', '12300', '10000.000000000000000001', '[[1, 2], [3, null]]', '[a,b, ]', '[]',
    '[2024-01-01 00:00:00.000001]', '-0043-03-15', 'NaN', '[hi]',
  ]]);
  await read('natives').write.jdbc(url, 'copies', 'append');
  expect(await run('SELECT copies::text FROM copies')).toEqual(
    await run('SELECT natives::text FROM natives'),
  );
  const filter =
    "id IN ('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11') AND feeling = 'glad' AND padded = 'ab  '";
  expect(await read('natives').filter(filter).count()).toBe(1);
  expect(await read('natives').filter("id = 'no uuid'").count()).toBe(0);
});

test('a value that the type cannot hold is an error, until the user picks another type', async () => {
  await run(
    "CREATE TABLE awkward AS SELECT 1 / 3.0 AS third, 'infinity'::date AS never, ARRAY[[1]] AS grid",
  );
  for (const column of ['third', 'never', 'grid']) {
    expect((await failureOf(read('awkward').select(column).collect())).message).toMatch(
      new RegExp(`\`${column}\`.*customSchema`),
    );
  }
  const customSchema = 'third DECIMAL(5, 4), never STRING, grid ARRAY<ARRAY<INT>>';
  expect(await tuplesOf(read('awkward', { customSchema }))).toEqual([[0.3333, 'infinity', [[1]]]]);
  const ragged = spark.sql('SELECT array(array(1), array(2, 3)) AS grid');
  expect((await failureOf(ragged.write.jdbc(url, freshName()))).condition).toBe(
    'CANNOT_WRITE_VALUE',
  );
});

test('text that is too long for its column is refused, not cut', async () => {
  const text = spark.sql("SELECT 'abcd' AS word");
  const failure = await failureOf(
    text.write.jdbc(url, freshName(), { createTableColumnTypes: 'word VARCHAR(3)' }),
  );
  expect(failure.message).toMatch(/too long/);
});

test("a time with no zone is in the session's", async () => {
  await run(
    "CREATE TABLE clocks AS SELECT '2024-07-01 12:00'::timestamp AS wall, '2024-07-01 12:00Z'::timestamptz AS instant",
  );
  spark.conf.set('spark.sql.session.timeZone', 'Asia/Kolkata');
  try {
    await read('clocks').write.jdbc(url, 'clocks', 'append');
    const row = [new Date('2024-07-01T06:30Z'), new Date('2024-07-01T12:00Z')];
    expect(await tuplesOf(read('clocks').filter("wall = TIMESTAMP '2024-07-01 12:00'"))).toEqual([
      row,
      row,
    ]);
    expect(await typesOf(read('clocks', { preferTimestampNTZ: true }))).toBe(
      'struct<wall:timestamp_ntz,instant:timestamp>',
    );
  } finally {
    spark.conf.unset('spark.sql.session.timeZone');
  }
});

test('rows larger than a packet, and a query that fails halfway', async () => {
  const large = read("(SELECT repeat('x', 3000000) || n AS text FROM generate_series(1, 3) n) q");
  await large.write.jdbc(url, 'large');
  expect(await run('SELECT length(text), right(text, 1) FROM large ORDER BY 2')).toEqual(
    [1, 2, 3].map((n) => [3_000_001, String(n)]),
  );
  const failure = await failureOf(
    read('(SELECT 1 / (50000 - n) AS x FROM generate_series(1, 50000) n) q').collect(),
  );
  expect(failure.message).toMatch(/division by zero/);
  const slow = await failureOf(
    read('(SELECT pg_sleep(30)::text) q', { queryTimeout: 1 }).collect(),
  );
  expect(slow.message).toMatch(/timeout/);
});

test('TLS is used if it is offered, and the certificate is checked if the user asks', async ({
  skip,
}) => {
  const [[isOn, certificate]] = await run(
    "SELECT current_setting('ssl'), current_setting('ssl_cert_file')",
  );
  skip(isOn !== 'on', 'This server was not started by .ci/servers/postgres.sh.');
  const ownState = (options) =>
    read('(SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()) q', options).collect();
  expect(await ownState({})).toEqual([{ ssl: true }]);
  expect(await ownState({ sslmode: 'disable' })).toEqual([{ ssl: false }]);
  expect(await ownState({ sslmode: 'verify-ca', sslrootcert: certificate })).toEqual([
    { ssl: true },
  ]);
  expect((await failureOf(ownState({ ssl: true }))).message).toMatch(/self-signed/);
  expect(
    (await failureOf(ownState({ sslmode: 'verify-full', sslrootcert: certificate }))).message,
  ).toMatch(/does not match/);
});
