import fc from 'fast-check';
import { Decimal, Row, Timestamp } from 'firesteel';
import { expect, test } from 'vitest';
import { onCluster } from '../../api/test/support/master';
import { startSession, tuplesOf } from './support/session';

const spark = startSession();
const sc = spark.sparkContext;

async function outcomeOf(make) {
  try {
    const frame = make();
    return { rows: await frame.collect({ exact: true }), types: await frame.dtypes() };
  } catch (error) {
    expect(error.name).toBe('SparkError');
    return 'refused';
  }
}

test('an RDD is inferred as the same rows in an array are', async () => {
  const families = [
    [1, -0, 2 ** 40, 0.5, NaN, 7n, 2n ** 70n, new Decimal('1.25')],
    ['', 'a', 'ünï'],
    [true, false],
    [new Date(-1), new Date(8e15), new Timestamp(1001n)],
    [[1], [0.5, null], []],
    [{ a: 1 }, { b: 'x' }],
  ];
  const column = fc
    .constantFrom(...families)
    .chain((all) => fc.subarray([...all, null, undefined], { minLength: 1 }));
  const rows = fc.tuple(column, column).chain((choices) => {
    const [x, y] = choices.map((values) => fc.constantFrom(...values));
    const object = fc.oneof(
      fc.record({ x, y }, { requiredKeys: [], noNullPrototype: true }),
      fc.record({ y, x }),
      fc.constant(null),
    );
    return fc.oneof(...[object, fc.tuple(x, y), x].map((row) => fc.array(row, { minLength: 1 })));
  });
  await fc.assert(
    fc.asyncProperty(rows, async (data) => {
      const expected = await outcomeOf(() => spark.createDataFrame(data));
      expect(await outcomeOf(() => sc.parallelize(data, 2).toDF())).toEqual(expected);
    }),
    { numRuns: onCluster ? 3 : 60 },
  );
});

test('a number becomes the decimal that it prints as', async () => {
  const numbers = [0.1 + 0.2, 1.005, -2.675, 1.15, -0, 1e-7, 123456789012.34, 2 ** 53 - 1, -0.005];
  const decimals = async (values) =>
    (await spark.createDataFrame(values, 'decimal(20,2)').collect({ exact: true })).map(
      ({ value }) => String(value),
    );
  expect(await decimals(numbers)).toEqual(await decimals(numbers.map((each) => new Decimal(each))));
});

test('keys may come in any order, and a short tuple is refused', async () => {
  const rows = [Row({ a: 1, b: 'x' }), { b: 'y', c: 0, a: 2 }, { b: 'z' }];
  expect(await tuplesOf(sc.parallelize(rows).toDF('a INT, b STRING'))).toEqual([
    [1, 'x'],
    [2, 'y'],
    [null, 'z'],
  ]);
  await expect(
    sc
      .parallelize([[1, 2], [3]], 2)
      .toDF()
      .collect(),
  ).rejects.toThrow(/2 columns, but one row is \[ 3 \]/);
});

test('strings of every width come out right across chunks', async () => {
  const text = (id: number) =>
    id % 7 === 0 ? null : (id > 3000 && id % 5 === 0 ? 'é' : 'e').repeat(id % 90);
  const frame = spark.createDataFrame(
    Array.from({ length: 5000 }, (_, id) => ({ id, text: text(id) })),
  );
  expect(await frame.rdd.filter((row) => row.text === text(row.id)).count()).toBe(5000);
  expect(frame.rdd).toBe(frame.rdd);
});

test.each([undefined, 'n BIGINT'])(
  'a command can read a DataFrame that went through an RDD (%s)',
  async (schema) => {
    const rdd = spark.range(3).rdd.map(({ id }) => ({ n: id + 1 }));
    rdd.toDF(schema).createOrReplaceTempView('mapped');
    await spark.sql('CACHE TABLE mapped');
    expect(await tuplesOf(spark.sql('SELECT sum(n) FROM mapped'))).toEqual([[6]]);
  },
);
