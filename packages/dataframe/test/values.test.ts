import * as arrow from 'apache-arrow';
import { col, Decimal, Interval, Timestamp } from 'firesteel';
import { describe, expect, test } from 'vitest';
import { startSession, tuplesOf } from './support/session';

const spark = startSession();
const sc = spark.sparkContext;

const typesOf = async (frame) => (await frame.schema()).simpleString();

const cases = [
  ['boolean', true],
  ['tinyint', -128],
  ['int', 7],
  ['bigint', 2n ** 53n + 1n],
  ['bigint', -5n],
  ['float', 0.5],
  ['double', NaN],
  ['decimal(38,2)', new Decimal(`-${'9'.repeat(36)}.01`)],
  ['decimal(5,2)', new Decimal('-1.50')],
  ['string', 'smörgås 🦉'],
  ['binary', new Uint8Array([0, 255])],
  ['date', new Date('1888-08-08')],
  ['timestamp', new Timestamp(-1n)],
  ['timestamp_ntz', new Timestamp(1_700_000_000_123_456n)],
  ['interval year to month', new Interval(-14)],
  ['interval day to second', new Interval(0, 3, 1)],
  ['interval', new Interval(1, -2, 3)],
  ['array<array<bigint>>', [[1n, null], null, []]],
  [
    'map<string,date>',
    new Map([
      ['k', new Date(0)],
      ['none', null],
    ]),
  ],
  ['struct<a:int,b:struct<c:string>>', { a: null, b: { c: '' } }],
];
const ddl = cases.map(([type], i) => `c${i} ${type}`).join();
const rows = [cases.map(([, value]) => value), cases.map(() => null)];
const everything = spark.createDataFrame(rows, ddl);

describe('every type survives', () => {
  test.each([
    ['an array', async () => everything],
    [
      'an RDD',
      async () =>
        spark.createDataFrame(
          everything.toRDD({ exact: true }).map((row) => row),
          ddl,
        ),
    ],
    ["toRDD's own schema", async () => everything.toRDD({ exact: true }).toDF()],
    [
      'the driver',
      async () =>
        sc
          .parallelize(await everything.toRDD({ exact: true }).collect())
          .toDF(await everything.schema()),
    ],
    ['Arrow', async () => spark.createDataFrame(await everything.toArrow())],
    [
      "Arrow's IPC",
      async () =>
        spark.createDataFrame(arrow.tableFromIPC(arrow.tableToIPC(await everything.toArrow()))),
    ],
  ])('%s', async (_, roundTrip) => {
    const frame = await roundTrip();
    const found = (await frame.collect({ exact: true })).map(Object.values);
    expect((await frame.dtypes()).map(([, type]) => type)).toEqual(cases.map(([type]) => type));
    expect(found).toStrictEqual(rows);
    expect(found[0][12].toISOString()).toBe('1969-12-31T23:59:59.999999Z');
  });
});

describe('rows', () => {
  test('numbers are plain, and one that a number would round is an error that names exact', async () => {
    expect(
      await tuplesOf(spark.sql("SELECT 5L, 0.10, TIMESTAMP '1969-12-31 23:59:59.9999'")),
    ).toEqual([[5, 0.1, new Date(-1)]]);
    const large = spark.sql('SELECT 9007199254740993 id, 1L n');
    await expect(large.collect()).rejects.toThrow("{ exact: ['id'] }");
    await expect(spark.sql('SELECT 9007199254740993.5').collect()).rejects.toThrow('exact');
    expect(await large.collect({ exact: ['id'] })).toEqual([{ id: 9007199254740993n, n: 1 }]);
    await expect(large.collect({ exact: ['di'] })).rejects.toThrow('Did you mean `id`');
  });

  test('a repeated name takes the next free suffix', async () => {
    expect(await spark.sql('SELECT 1 a, 2 a, 3 a_1, 4 a').first()).toEqual({
      a: 1,
      a_2: 2,
      a_1: 3,
      a_3: 4,
    });
  });

  test('any name is a plain key', async () => {
    const given = [JSON.parse('{"__proto__": {"x": 1}, "a.b": 2, "constructor": 3}'), {}];
    const frame = sc.parallelize(given, 1).toDF();
    const [first, second] = await frame.toRDD().collect();
    expect(Object.entries(first)).toEqual(Object.entries(given[0]));
    expect(Object.getPrototypeOf(first)).toBe(Object.prototype);
    expect(Object.values(second)).toEqual([null, null, null]);
    expect(await frame.select(col('`a.b`')).first()).toEqual({ 'a.b': 2 });
  });

  test('toLocalIterator can be left early', async () => {
    const seen = [];
    for await (const { id } of spark.range(0, 100_000, 1, 50).toLocalIterator())
      if (seen.push(id) === 2) break;
    expect(seen).toEqual([0, 1]);
  });
});

describe('inference', () => {
  class Point {
    x = 1;
  }

  test.each([
    [[{ a: 1 }, { b: 'x', a: 0.5 }], 'a:double,b:string'],
    [[{ a: null }, { a: 2n }, { a: 3 }], 'a:bigint'],
    [[{ a: new Decimal('1.5') }, { a: 2 }], 'a:decimal(38,18)'],
    [[{ a: 10n ** 30n }], 'a:decimal(38,7)'],
    [[{ a: [] }, { a: [{ x: 1 }, { y: new Date() }] }], 'a:array<struct<x:bigint,y:timestamp>>'],
    [[['x', new Map([[1, true]])]], '_1:string,_2:map<bigint,boolean>'],
    [[1, null], 'value:bigint'],
    [[new Point()], 'x:bigint'],
  ])('sees every value, in an array or across partitions: %#', async (data, fields) => {
    expect(await typesOf(spark.createDataFrame(data))).toBe(`struct<${fields}>`);
    expect(await typesOf(sc.parallelize(data, 3).toDF())).toBe(`struct<${fields}>`);
  });

  test.each([undefined, 'n BIGINT'])(
    'an RDD may yield one object again and again (schema %s)',
    async (schema) => {
      const rdd = sc.range(0, 3, 1, 1).mapPartitions(function* (numbers) {
        const row = {};
        for (const n of numbers) yield Object.assign(row, { n });
      });
      expect(await tuplesOf(spark.createDataFrame(rdd, schema))).toEqual([[0], [1], [2]]);
    },
  );

  test('an RDD with no schema is computed once', async () => {
    const computed = sc.accumulator(0);
    const frame = sc
      .range(4)
      .map((n) => (computed.add(1), [n]))
      .toDF(['n']);
    expect([await frame.count(), await frame.filter('n > 1').count(), computed.value]).toEqual([
      4, 2, 4,
    ]);
  });

  test('an array is copied at the call', async () => {
    const data = [{ xs: [1] }];
    const frame = spark.createDataFrame(data);
    data[0].xs.push(2);
    expect(await frame.collect()).toEqual([{ xs: [1] }]);
  });

  test.each([
    [[], undefined, 'CANNOT_INFER_EMPTY_SCHEMA'],
    [[{ a: 1 }, { a: 'x' }], undefined, 'Column `a` holds both BIGINT and STRING'],
    [[{ a: new Set() }], undefined, 'has no SQL type'],
    [[[1], [1, 2]], undefined, 'FIELD_STRUCT_LENGTH_MISMATCH'],
    [[[1]], ['a', 'b'], 'AXIS_LENGTH_MISMATCH'],
    [[[128]], 'a TINYINT', 'Column `a` is TINYINT, and cannot hold 128'],
    [[[2 ** 53]], 'a BIGINT', 'safe integers'],
    [[[100]], 'a DECIMAL(4,2)', 'cannot hold 100'],
    [[[new Date(1)]], 'a DATE', 'midnight UTC'],
    [[[{ b: 'x' }]], 'a STRUCT<b: INT>', "Column `a.b` is INT, and cannot hold 'x'"],
    [[[null]], 'a INT NOT NULL', 'may not be null'],
  ])('refuses what does not fit: %#', (data, schema, message) => {
    expect(() => spark.createDataFrame(data, schema)).toThrow(message);
  });
});

describe('Arrow', () => {
  test("toArrow gives a Table of the user's own copy of the library", async () => {
    const table = await spark.sql("SELECT id, 'n' || id name FROM range(2)").toArrow();
    expect(table).toBeInstanceOf(arrow.Table);
    expect(table.toArray().map((row) => row.toJSON())).toEqual([
      { id: 0n, name: 'n0' },
      { id: 1n, name: 'n1' },
    ]);
    expect((await spark.range(0).toArrow()).schema.names).toEqual(['id']);
  });

  test('a table may have many batches, and repeated names', async () => {
    const table = await spark.range(0, 4, 1, 2).selectExpr('id a', 'id > 1 a').toArrow();
    expect(table.schema.fields.map(String)).toEqual(['a: Int64', 'a: Bool']);
    expect([...table.getChildAt(1)]).toEqual([false, false, true, true]);
  });

  test.each([
    [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()), 'string', 'x'],
    [new arrow.LargeUtf8(), 'string', 'x'],
    [new arrow.Utf8View(), 'string', 'more than twelve bytes'],
    [new arrow.Bool(), 'boolean', true],
    [new arrow.Uint32(), 'bigint', 4e9],
    [new arrow.Float16(), 'float', -1.5],
    [new arrow.DateMillisecond(), 'date', new Date('1950-01-02')],
    [new arrow.TimestampSecond('UTC'), 'timestamp', new Date(-5000)],
    [new arrow.TimestampNanosecond(), 'timestamp_ntz', new Date(-5000)],
    [new arrow.List(new arrow.Field('item', new arrow.Int16(), true)), 'array<smallint>', [1, 2]],
    [
      new arrow.FixedSizeList(2, new arrow.Field('item', new arrow.Int16(), true)),
      'array<smallint>',
      [1, 2],
    ],
  ])('takes a slice of %s', async (type, sqlType, value) => {
    const table = new arrow.Table({
      v: arrow.vectorFromArray([value, value, value, null, value], type),
    });
    const frame = spark.createDataFrame(table.slice(3));
    expect(await typesOf(frame)).toBe(`struct<v:${sqlType}>`);
    expect(await tuplesOf(frame)).toEqual([[null], [value]]);
  });

  test('a schema renames and casts, and a type that SQL lacks is refused by name', async () => {
    const numbers = arrow.tableFromArrays({ a: Float64Array.of(1) });
    expect(await spark.createDataFrame(numbers, 'b STRING').collect()).toEqual([{ b: '1.0' }]);
    const times = new arrow.Table({ t: arrow.vectorFromArray([1], new arrow.TimeSecond()) });
    expect(() => spark.createDataFrame(times)).toThrow("Column `t` holds Arrow's Time32");
  });
});
