import { Client } from 'cassandra-driver';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startProxy } from './support/proxy';
import { spark, tuplesOf, typesOf } from './support/session';
import { expectNumbers, failureOf, freshName, numbers, textOf } from './support/stores';

const PORT = 19042;
const keyspace = freshName();
const client = new Client({
  contactPoints: [`127.0.0.1:${PORT}`],
  localDataCenter: 'datacenter1',
  socketOptions: { readTimeout: 60_000 },
});
const run = async (cql) => (await client.execute(cql)).rows;
let proxy;

function optionsFor(table, port) {
  return {
    keyspace,
    table,
    'spark.cassandra.connection.host': '127.0.0.1',
    'spark.cassandra.connection.port': port,
  };
}
const read = (table, options = {}, port = PORT) =>
  spark.read
    .format('org.apache.spark.sql.cassandra')
    .options({ ...optionsFor(table, port), ...options })
    .load();
const write = (frame, table, mode = 'append', options = {}, port = PORT) =>
  frame.write
    .format('cassandra')
    .options({ ...optionsFor(table, port), ...options })
    .mode(mode)
    .save();

async function numbersTable() {
  const table = freshName();
  await run(`CREATE TABLE ${table} (id bigint PRIMARY KEY, label text)`);
  return table;
}

beforeAll(async () => {
  proxy = await startProxy(PORT);
  await run(
    `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
  );
  await run(`USE ${keyspace}`);
});

afterAll(async () => {
  await run(`DROP KEYSPACE ${keyspace}`);
  await Promise.all([client.shutdown(), proxy.close()]);
});

test('every type is read, and written back, exactly', async () => {
  await run('CREATE TYPE place (city text, zip int)');
  const columns = `(
    id int PRIMARY KEY, a ascii, b bigint, c blob, d boolean, e date, f decimal, g double, h duration, i float, j inet, k smallint, l text, m time,
    n timestamp, o timeuuid, p tinyint, q uuid, r varint, s list<text>, t set<bigint>, u map<int, frozen<list<date>>>, v tuple<int, text>,
    w frozen<place>, x vector<float, 2>, "__proto__" int)`;
  await run(`CREATE TABLE natives ${columns}`);
  await run(`CREATE TABLE copies ${columns}`);
  await run('INSERT INTO natives (id) VALUES (2)');
  await run(`INSERT INTO natives (id, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, "__proto__") VALUES (
    1, 'a', -9007199254740993, 0x6869, true, '1900-02-28', -12345678901234567890.000000000000000001, NaN, 1mo2d3ns, 0.1, '10.0.0.1', -32768, 'é😀',
    '23:59:59.999999999', '1969-12-31 23:59:59.999Z', 50554d6e-29bb-11e5-b345-feff819cdc9f, -128, a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11,
    99999999999999999999999999999999999999, ['x', ''], {2, 9007199254740993}, {1: ['2024-01-31']}, (1, null), {city: 'Oslo'}, [0.5, 2], 7)`);
  await write(read('natives'), 'copies');
  // prettier-ignore
  const expected = [
    '1', '7', 'a', '-9007199254740993', 'hi', 'true', '1900-02-28', '-12345678901234567890.000000000000000001', 'NaN', '1mo2d3ns', '0.1', '10.0.0.1',
    '-32768', 'é😀', '86399999999999', '1969-12-31 23:59:59.999', '50554d6e-29bb-11e5-b345-feff819cdc9f', '-128', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
    '99999999999999999999999999999999999999', '[x, ]', '[2, 9007199254740993]', '{1 -> [2024-01-31]}', '{1, null}', '{Oslo, null}', '[0.5, 2.0]',
  ];
  for (const table of ['natives', 'copies']) {
    expect(await textOf(read(table))).toEqual([
      expected,
      expected.map((_, index) => (index ? null : '2')),
    ]);
  }
  expect(await typesOf(read('natives').select('f', 'u', 'w'))).toBe(
    'struct<f:decimal(38,18),u:map<int,array<date>>,w:struct<city:string,zip:int>>',
  );
  for (const value of ["TIMESTAMP '2024-01-01 00:00:00.000001' AS n", "'no uuid' AS q"]) {
    expect(
      (await failureOf(write(spark.sql(`SELECT 3 AS id, ${value}`), 'copies'))).condition,
    ).toBe('CANNOT_WRITE_VALUE');
  }
});

test('many pages are read by token range, and named partitions by their keys', async () => {
  await run(
    'CREATE TABLE events (region text, part int, id bigint, label text, PRIMARY KEY ((region, part), id))',
  );
  await write(
    numbers(2500).selectExpr('*', "IF(id < 100, 'north', 'south') AS region", 'id % 50 AS part'),
    'events',
  );
  const events = read('events', { 'spark.cassandra.input.fetch.sizeInRows': 200 }, proxy.port);
  expect(await events.toRDD().getNumPartitions()).toBe(2);
  await expectNumbers(events, 2500);
  expect(await events.count()).toBe(2500);
  expect(await events.limit(3).collect()).toHaveLength(3);
  const few = events.filter("region = 'north' AND part IN (1, 2, 2)").select('id');
  expect(await few.toRDD().toDebugString()).toContain(`cassandra ${keyspace}.events`);
  const bytesFor = async (frame) => {
    proxy.cut();
    await frame.collect();
    return proxy.counts.received;
  };
  expect(
    (await bytesFor(events.select('id', 'region', 'part'))) - (await bytesFor(few)),
  ).toBeGreaterThan(2400 * 20);
  expect((await tuplesOf(few.orderBy('id'))).flat()).toEqual([1, 2, 51, 52]);
  expect(await events.filter("region = '' AND part = 1").count()).toBe(0);
  expect(await events.filter("region = 'north'").count()).toBe(100);
});

test('the save modes do what they say, from SQL too', async () => {
  const table = await numbersTable();
  await write(numbers(3), table, 'error');
  expect((await failureOf(write(numbers(5), table, 'error'))).condition).toBe(
    'TABLE_OR_VIEW_ALREADY_EXISTS',
  );
  await write(numbers(5), table, 'ignore');
  expect((await failureOf(write(numbers(1), table, 'overwrite'))).message).toContain(
    'confirm.truncate',
  );
  await failureOf(
    write(numbers(1).selectExpr('1 DIV id AS id'), table, 'overwrite', {
      'confirm.truncate': true,
    }),
  );
  await write(read(table).filter('id < 2'), table, 'overwrite', { 'confirm.truncate': true });
  await expectNumbers(read(table), 2);
  const options = Object.entries(optionsFor(table, PORT)).map(
    ([key, value]) => `${key} '${value}'`,
  );
  await spark.sql(
    `CREATE TEMPORARY VIEW kept USING org.apache.spark.sql.cassandra OPTIONS (${options})`,
  );
  await spark.sql("INSERT INTO kept VALUES (2, 'row 2')");
  await expectNumbers(spark.table('kept'), 3);
  expect((await failureOf(write(numbers(1).select('label'), table))).message).toMatch(
    /`id`.*primary key/,
  );
});

test('a cut in a write or a read gives the right result, and endless cuts a clean error', async () => {
  const table = await numbersTable();
  proxy.cut({ afterSending: 30_000 });
  await write(numbers(4000, 2), table, 'append', {}, proxy.port);
  expect(proxy.counts.cuts).toBe(1);
  const frame = read(table, {}, proxy.port);
  await frame.schema();
  proxy.cut({ afterReceiving: 30_000 });
  await expectNumbers(frame, 4000);
  expect(proxy.counts.cuts).toBe(1);
  proxy.cut({ afterReceiving: 10, times: Infinity });
  const impatient = { 'spark.cassandra.connection.timeoutMS': 300 };
  expect((await failureOf(read(table, impatient, proxy.port).collect())).condition).toBe(
    'FAILED_CASSANDRA.CONNECTION',
  );
});

test('a missing table or keyspace is an error', async () => {
  for (const frame of [read('missing'), read('any', { keyspace: 'missing' })]) {
    expect((await failureOf(frame.count())).condition).toBe('TABLE_OR_VIEW_NOT_FOUND');
  }
});
