import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { startProxy } from './support/proxy';
import { spark, tuplesOf, typesOf } from './support/session';
import { EVERY_TYPE } from './support/sql-databases';
import { expectNumbers, failureOf, freshName, numbers, textOf } from './support/stores';

const PORT = 19200;
const indexes: string[] = [];
let proxy;

async function call(method, path, body?) {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const response = await fetch(`http://127.0.0.1:${PORT}/${path}`, {
    method,
    body: text,
    headers: { 'content-type': 'application/json' },
  });
  const answer = await response.json();
  expect(answer.error).toBeUndefined();
  return answer;
}

function freshIndex() {
  return indexes[indexes.push(freshName()) - 1];
}

async function created(properties, shards = 1) {
  const index = freshIndex();
  await call('PUT', index, { settings: { number_of_shards: shards }, mappings: { properties } });
  return index;
}

const at = (port) => ({ 'es.nodes': '127.0.0.1', 'es.port': port });
const read = (index, options = {}, port = PORT) =>
  spark.read
    .format('org.elasticsearch.spark.sql')
    .options({ ...at(port), ...options })
    .load(index);
const write = (frame, index, mode = 'append', options = {}, port = PORT) =>
  frame.write
    .format('es')
    .options({ ...at(port), ...options })
    .mode(mode)
    .save(index);
const NUMBERS = { id: { type: 'long' }, label: { type: 'keyword' } };

beforeAll(async () => void (proxy = await startProxy(PORT)));
afterAll(async () => {
  await call('DELETE', `${indexes}?ignore_unavailable=true`);
  await proxy.close();
});

test('every type comes back as it was written', async () => {
  const index = freshIndex();
  const frame = spark
    .sql(EVERY_TYPE)
    .selectExpr(
      '*',
      'array(array(big), array()) AS lists',
      "named_struct('at', day, 'tags', array(words)) AS inner",
      "map('k', price) AS pairs",
    );
  await write(frame, index, 'error');
  expect(await typesOf(read(index))).toBe(await typesOf(frame));
  expect(await textOf(read(index))).toEqual(await textOf(frame));
  expect(await textOf(read(index).select('id', 'big', 'dbl', 'instant'))).toEqual(
    await textOf(frame.select('id', 'big', 'dbl', 'instant')),
  );
});

test("another program's index is read by its mapping, in whatever form its documents have", async () => {
  const index = await created({
    id: { type: 'integer' },
    big: { type: 'long' },
    at: { type: 'date' },
    day: { type: 'date', format: 'dd/MM/yyyy||epoch_second' },
    spot: { type: 'geo_point' },
    tags: { type: 'keyword' },
    user: { properties: { name: { type: 'text' }, known: { type: 'boolean' } } },
    visits: { type: 'nested', properties: { n: { type: 'short' } } },
  });
  await call(
    'PUT',
    `${index}/_doc/one`,
    '{"id": "1", "big": 9223372036854775807, "at": 1700000000123, "day": "31/01/2024", "spot": [10.5, 59], "tags": "a", "user.name": "Ada", "visits": {"n": 1}}',
  );
  await call('PUT', `${index}/_doc/two?refresh=true`, {
    id: 2,
    at: '2024-01-01T05:30+05:30',
    day: 86400,
    tags: ['a', 'b'],
    user: { known: 'true' },
    visits: [],
  });
  const frame = read(index, { 'es.read.field.as.array.include': 'tags' });
  expect(
    await textOf(frame.select('id', 'big', 'at', 'day', 'spot', 'tags', 'user', 'visits')),
  ).toEqual([
    [
      '1',
      '9223372036854775807',
      '2023-11-14 22:13:20.123',
      '2024-01-31 00:00:00',
      '[10.5,59]',
      '[a]',
      '{null, Ada}',
      '[{1}]',
    ],
    ['2', null, '2024-01-01 00:00:00', '1970-01-02 00:00:00', null, '[a, b]', '{true, null}', '[]'],
  ]);
  expect((await failureOf(read(index).select('tags').collect())).message).toContain(
    'es.read.field.as.array.include',
  );
  const chosen = read(index, {
    'es.query': '?q=tags:b',
    'es.read.metadata': true,
    'es.read.field.include': 'id',
  });
  expect(await tuplesOf(chosen)).toEqual([
    [
      2,
      new Map([
        ['_id', 'two'],
        ['_index', index],
      ]),
    ],
  ]);
});

test('many pages are read in slices of one point in time, which is then closed', async () => {
  const index = await created(NUMBERS, 3);
  await write(numbers(4000), index);
  const frame = read(index, { 'es.scroll.size': 500 }, proxy.port);
  await expectNumbers(frame, 4000);
  expect(await frame.limit(3).collect()).toHaveLength(3);
  proxy.cut();
  expect(await tuplesOf(frame.filter("id > 5 AND label IN ('row 5', 'row 6', 'ROW 7')"))).toEqual([
    [6, 'row 6'],
  ]);
  expect(proxy.counts.received).toBeLessThan(20_000);
  await write(
    read(index).selectExpr('id + 4000 AS id', "concat('row ', id + 4000) AS label"),
    index,
  );
  await expectNumbers(read(index), 8000);
  await vi.waitFor(
    async () =>
      expect((await call('GET', `${index}/_stats/search`))._all.total.search.open_contexts).toBe(0),
    60_000,
  );
});

test('each rejected document is reported, and the others are written', async () => {
  const index = await created({ id: { type: 'long' }, n: { type: 'byte' } });
  const frame = spark.sql(
    'SELECT * FROM VALUES (1, 1), (2, 300), (3, 3), (4, -300), (NULL, 5) AS t(id, n)',
  );
  const { condition, message } = await failureOf(
    write(frame, index, 'append', { 'es.mapping.id': 'id' }),
  );
  expect(condition).toBe('FAILED_ELASTICSEARCH.DOCUMENTS_REJECTED');
  for (const part of ['rejected 3 documents', /id 2: .*\[n\]/, /id 4: .*\[n\]/, 'has no id'])
    expect(message).toMatch(part);
  expect(await textOf(read(index))).toEqual([
    ['1', '1'],
    ['3', '3'],
  ]);
});

test('the save modes do what they say, from SQL too', async () => {
  const index = freshIndex();
  const byId = { 'es.mapping.id': 'id' };
  await write(numbers(5), index, 'error', byId);
  expect((await failureOf(write(numbers(9), index, 'error'))).condition).toBe(
    'TABLE_OR_VIEW_ALREADY_EXISTS',
  );
  await write(numbers(9), index, 'ignore');
  await failureOf(write(numbers(1).selectExpr('1 DIV id AS id'), index, 'overwrite'));
  await expectNumbers(read(index), 5);
  await write(read(index).filter('id < 3'), index, 'overwrite', byId);
  await write(spark.range(3), index, 'append', { ...byId, 'es.write.operation': 'upsert' });
  await expectNumbers(read(index), 3);
  await spark.sql(
    `CREATE TABLE kept USING es OPTIONS (nodes '127.0.0.1:${PORT}', resource '${index}')`,
  );
  await spark.sql("INSERT OVERWRITE kept VALUES (0, 'row 0')");
  await expectNumbers(spark.table('kept'), 1);
});

test('a cut in a write or a read gives the right result, and endless cuts a clean error', async () => {
  const index = await created(NUMBERS);
  for (const cut of [{ afterSending: 30_000 }, { beforeAnswerTo: /_bulk/ }]) {
    proxy.cut(cut);
    await write(numbers(3000, 1), index, 'overwrite', {}, proxy.port);
    expect(proxy.counts.cuts).toBe(1);
    proxy.cut({ afterReceiving: 50_000 });
    await expectNumbers(read(index, {}, proxy.port), 3000);
    expect(proxy.counts.cuts).toBe(1);
  }
  proxy.cut({ afterReceiving: 10, times: Infinity });
  expect((await failureOf(read(index, {}, proxy.port).collect())).condition).toBe(
    'FAILED_ELASTICSEARCH.CONNECTION',
  );
});

test('throttling is waited out, and a wrong password is an error', async () => {
  let throttled = 0;
  const gate = createServer((incoming, outgoing) => {
    const { method, url: path, headers } = incoming;
    if (headers.authorization !== `Basic ${btoa('user:dummy')}`)
      return void outgoing.writeHead(401).end();
    if (/_bulk|_search/.test(path!) && throttled++ % 2 === 0)
      return void outgoing.writeHead(429).end();
    incoming.pipe(
      request({ host: '127.0.0.1', port: PORT, method, path, headers }, (answer) =>
        answer.pipe(outgoing.writeHead(answer.statusCode!, answer.headers)),
      ),
    );
  }).listen(0, '127.0.0.1');
  await once(gate, 'listening');
  const [index, { port }] = [freshIndex(), gate.address() as { port: number }];
  const as = (password) => ({ 'es.net.http.auth.user': 'user', 'es.net.http.auth.pass': password });
  await write(numbers(10, 1), index, 'append', as('dummy'), port);
  await expectNumbers(read(index, as('dummy'), port), 10);
  expect(throttled).toBe(4);
  expect((await failureOf(read(index, as('wrong'), port).count())).condition).toBe(
    'FAILED_ELASTICSEARCH.ACCESS_DENIED',
  );
  gate.close();
});

test('a missing index is an error', async () => {
  for (const index of ['missing', 'missing-*']) {
    expect((await failureOf(read(index).count())).condition).toBe('TABLE_OR_VIEW_NOT_FOUND');
  }
});
