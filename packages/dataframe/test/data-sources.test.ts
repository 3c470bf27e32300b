import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { createRequire } from 'node:module';
import { Decimal } from 'firesteel';
import { expect, test } from 'vitest';
import { startSession } from './support/session';

const spark = startSession();

const load = (format, options = {}) => spark.read.format(format).options(options).load();
const conditionOf = (work) =>
  work.then(
    () => 'no error',
    (error) => error.condition,
  );

test('a reader gives objects, tuples and Arrow data, from each of its partitions', async () => {
  const arrowPath = createRequire(import.meta.url).resolve('apache-arrow');
  spark.dataSource.register({
    name: 'Mixed',
    schema: async () => 'n BIGINT, word STRING',
    reader: ({ options }) => ({
      partitions: () => ['objects', 'tuples', 'arrow'],
      async *read(form) {
        const word = options.get('theword');
        if (form === 'objects') yield { n: 1, word };
        if (form === 'tuples') yield [2n, null];
        if (form !== 'arrow') return;
        const { tableFromArrays } = createRequire(arrowPath)(arrowPath);
        const table = tableFromArrays({ word: [word], n: Int32Array.of(3) });
        yield* [table, table.batches[0]];
      },
    }),
  });
  const frame = load('mixed', { theWord: 'hi' });
  expect((await frame.collect()).map(Object.values)).toEqual([
    [1, 'hi'],
    [2, null],
    [3, 'hi'],
    [3, 'hi'],
  ]);
  expect(await frame.select('word').filter('n = 2').collect()).toEqual([{ word: null }]);
  expect(await frame.count()).toBe(4);
});

test('a reader is told what the query needs, and may ignore it', async () => {
  const requests: unknown[] = [];
  function* endless() {
    for (let n = 0; ; n++) yield { n, price: 1.5 };
  }
  spark.dataSource.register({
    name: 'counter',
    reader({ columns, filters, limit, options }) {
      requests.push({ columns, filters, limit, path: options.get('path') });
      return {
        read: limit
          ? endless
          : () => [
              { n: 1, price: 1.5 },
              { n: 9, price: 1.5 },
            ],
      };
    },
  });
  const frame = spark.read
    .format('counter')
    .schema('n INT, price DECIMAL(3, 1), other DATE')
    .load('as/given');
  expect(await frame.select('n').limit(2).collect()).toEqual([{ n: 0 }, { n: 1 }]);
  expect(await frame.filter('n > 5 AND price = 1.5').select('n').limit(1).collect()).toEqual([
    { n: 9 },
  ]);
  const filters = [
    { column: 'n', operator: '>', values: [5] },
    { column: 'price', operator: 'in', values: [new Decimal('1.5')] },
  ];
  expect(requests).toEqual([
    { columns: ['n'], filters: [], limit: 2, path: 'as/given' },
    { columns: ['n', 'price'], filters: expect.arrayContaining(filters), path: 'as/given' },
  ]);
  expect(await conditionOf(load('counter').count())).toBe('DATA_SOURCE_METHOD_NOT_IMPLEMENTED');
});

test('a writer commits what its tasks return, or aborts', async () => {
  const events: unknown[] = [];
  async function write(rows, partition) {
    const ids: unknown[] = [];
    for await (const { id } of rows) ids.push(id);
    return [partition, ids];
  }
  spark.dataSource.register({
    name: 'sink',
    writer: ({ overwrite, schema }) => ({
      write,
      commit: (messages) => events.push([overwrite, schema.simpleString(), messages]),
      abort: () => events.push('abort'),
    }),
  });
  const save = (frame, mode) => conditionOf(frame.write.format('sink').mode(mode).save());
  await save(spark.range(0, 4, 1, 2), 'overwrite');
  expect(await save(spark.range(1).selectExpr('1 DIV id AS id'), 'append')).toBe('DIVIDE_BY_ZERO');
  expect(await save(spark.range(1), 'error')).toBe('UNSUPPORTED_DATA_SOURCE_SAVE_MODE');
  expect(events).toEqual([
    [
      true,
      'struct<id:bigint>',
      [
        [0, [0n, 1n]],
        [1, [2n, 3n]],
      ],
    ],
    'abort',
  ]);
});

test("a source's mistakes are named", async () => {
  const giving = (rows) => {
    spark.dataSource.register({
      name: 'faulty',
      schema: () => 'a INT, b INT',
      reader: () => ({ read: () => rows }),
    });
    return conditionOf(load('faulty').collect());
  };
  expect(await giving([[1]])).toBe('DATA_SOURCE_RETURN_SCHEMA_MISMATCH');
  expect(await giving([{ a: 'x' }])).toBe('FIELD_DATA_TYPE_UNACCEPTABLE_WITH_NAME');
  expect(await giving(undefined)).toBe('DATA_SOURCE_INVALID_RETURN_TYPE');
  for (const name of ['CSV', 'jdbc'])
    expect(() => spark.dataSource.register({ name })).toThrow(/built-in/);
  expect(() => spark.dataSource.register(class {} as never)).toThrow(/DATA_SOURCE_TYPE_MISMATCH/);
});

test('an option may name an environment variable', async () => {
  spark.dataSource.register({ name: 'echo', schema: (options) => `${options.get('token')} INT` });
  process.env.FIRESTEEL_TEST_TOKEN = 'dummy';
  expect(await load('echo', { token: '${env:FIRESTEEL_TEST_TOKEN}' }).columns()).toEqual(['dummy']);
  await expect(load('echo', { token: '${env:FIRESTEEL_UNSET}' }).columns()).rejects.toThrow(
    /FIRESTEEL_UNSET/,
  );
});

test.each([
  ['jdbc', { url: 'jdbc:postgresql://127.0.0.1/db' }, /`dbtable` or `query`/],
  ['jdbc', { url: 'jdbc:oracle:thin:scott/hunter2@db', dbtable: 't' }, /no driver for oracle/],
  ['jdbc', { url: 'postgres://me:hunter2/x@127.0.0.1/db', dbtable: 't' }, /percent-encoded/],
  ['jdbc', { url: 'mysql://127.0.0.1/db?pasword=hunter2', dbtable: 't' }, /`pasword`.*`password`/],
  ['jdbc', { url: 'sqlite::memory:', dbtable: 't' }, /in memory/],
  ['jdbc', { url: 'sqlite:a.db', dbtable: 'a"b' }, /`dbtable`/],
  [
    'jdbc',
    { url: 'sqlite:a.db', dbtable: 't', isolationLevel: 'NONE' },
    /`isolationlevel` is not an option/,
  ],
  ['cassandra', { keyspace: 'k' }, /`table`/],
  ['es', { resource: 'a/b' }, /`es.resource`/],
  ['es', { resource: 'a', query: '{"query": 1' }, /`es.query`/],
])('%s refuses %j before it connects', async (format, options, message) => {
  const error = await load(format, options)
    .count()
    .catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain('hunter2');
});

test('the example prints the month that it asks for', async () => {
  const command = ['--import', 'tsx', 'examples/stores/own-source.ts'];
  const { stdout } = await promisify(execFile)(process.execPath, command);
  expect(stdout.match(/\|2025.*/g)).toEqual(['|2025-02| bakery|  300|', '|2025-02|florist| 2500|']);
});
