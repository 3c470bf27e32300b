import * as arrow from 'apache-arrow';
import { col } from 'firesteel';
import { describe, expect, test } from 'vitest';
import { startSession, tuplesOf } from './support/session';

const spark = startSession();
const numbers = spark
  .range(0, 6, 1, 2)
  .selectExpr('CAST(id AS INT) n', "nullif(concat('g', id % 3), 'g2') team");
const failureOf = (frame) =>
  frame.collect().then(
    () => expect.unreachable(),
    (error) => error,
  );

test('toArrowBatches streams record batches, which createDataFrame takes back', async () => {
  const parts = [];
  for await (const batch of numbers.toArrowBatches()) {
    expect(batch).toBeInstanceOf(arrow.RecordBatch);
    parts.push(await tuplesOf(spark.createDataFrame(batch).select('n')));
  }
  expect(parts).toEqual([
    [[0], [1], [2]],
    [[3], [4], [5]],
  ]);
});

describe('mapInArrow', () => {
  const dropFirst = {
    *generator(batches) {
      for (const batch of batches) yield batch.slice(1);
    },
    async *streaming(batches) {
      for await (const batch of batches) yield batch.slice(1);
    },
    table: (batches) => new arrow.Table([...batches]).slice(1),
  };

  test.each(Object.keys(dropFirst))(
    'takes a partition, and pairs columns by name: %s',
    async (form) => {
      const mapped = numbers.mapInArrow(dropFirst[form], 'team STRING, n BIGINT');
      expect(await tuplesOf(mapped)).toEqual([
        ['g1', 1],
        [null, 2],
        ['g1', 4],
        [null, 5],
      ]);
    },
  );

  test("hands over objects of the function's own build of the library", async () => {
    const check = (batches) =>
      arrow.tableFromArrays({ same: [[...batches][0] instanceof arrow.RecordBatch] });
    expect(await tuplesOf(numbers.mapInArrow(check, 'same BOOLEAN'))).toEqual([[true], [true]]);
  });

  test('a batch with one column twice can be written as IPC', async () => {
    const throughIpc = (batches) =>
      arrow.tableFromIPC(arrow.tableToIPC(new arrow.Table([...batches])));
    const twice = spark.range(2).selectExpr('id / 2 a').selectExpr('a', 'a b');
    expect(await tuplesOf(twice.mapInArrow(throughIpc, 'a DOUBLE, b DOUBLE'))).toEqual([
      [0, 0],
      [0.5, 0.5],
    ]);
  });

  test('writing to a batch does not change the cache that it came from', async () => {
    const cached = numbers.select('n').cache();
    const zeroed = cached.mapInArrow(function* (batches) {
      for (const batch of batches) {
        batch.data.children[0].values.fill(0);
        yield batch;
      }
    }, 'n INT');
    expect((await tuplesOf(zeroed)).flat()).toEqual([0, 0, 0, 0, 0, 0]);
    (await cached.toArrow()).batches[0].data.children[0].values.fill(0);
    expect((await tuplesOf(cached)).flat()).toEqual([0, 1, 2, 3, 4, 5]);
  });

  test('may be cached, over an input that is cached too', async () => {
    const calls = spark.sparkContext.accumulator(0);
    const same = (batches) => (calls.add(1), batches);
    const frame = numbers
      .select('n')
      .mapInArrow(same, 'n INT')
      .cache()
      .mapInArrow(same, 'n INT')
      .cache();
    expect([await frame.count(), await frame.count(), calls.value]).toEqual([6, 6, 4]);
  });

  test.each([
    [
      () => arrow.tableFromArrays({ m: [1] }),
      'RESULT_COLUMN_NAMES_MISMATCH',
      /\(m\), but its schema has \(n\)/,
    ],
    [
      () => arrow.tableFromArrays({ n: [1.5] }),
      'RESULT_COLUMN_TYPES_MISMATCH',
      /`n` is INT, and cannot hold 1.5/,
    ],
    [() => [{ n: 1 }], 'UDF_RETURN_TYPE', /must give Arrow/],
    [async (batches) => [...batches], 'NOT_ITERABLE', /for await/],
    [(batches) => batches.nothing(), 'FAILED_EXECUTE_UDF', /mapInArrow at .*TypeError/],
  ])('refuses %s', async (f, condition, message) => {
    expect(await failureOf(numbers.mapInArrow(f, 'n INT'))).toMatchObject({
      condition,
      message: expect.stringMatching(message),
    });
  });

  test("a failure of the input is not the function's to swallow", async () => {
    const careless = async function* (batches) {
      try {
        yield* batches;
      } catch {
        return;
      }
    };
    const frame = numbers.selectExpr('1 / n AS x').mapInArrow(careless, 'x DOUBLE');
    expect((await failureOf(frame)).condition).toBe('DIVIDE_BY_ZERO');
  });
});

describe('applyInArrow', () => {
  const summary = (key, table) =>
    arrow.tableFromArrays({
      key: [JSON.stringify(key)],
      rows: [table.numRows],
      columns: [table.numCols],
    });
  const summaries = (grouped) =>
    tuplesOf(grouped.applyInArrow(summary, 'key STRING, rows INT, columns INT').orderBy('key'));

  test('gives each group whole, with its key, null too', async () => {
    expect(await summaries(numbers.groupBy('team'))).toEqual([
      ['["g0"]', 2, 2],
      ['["g1"]', 2, 2],
      ['[null]', 2, 2],
    ]);
    expect(await summaries(numbers.groupBy())).toEqual([['[]', 6, 2]]);
    expect(await summaries(numbers.filter('n < 0').groupBy())).toEqual([]);
  });

  test('a group may span batches, and be keyed by an expression', async () => {
    const grouped = spark.range(150_001).groupBy(col('id').mod(2));
    expect(await summaries(grouped)).toEqual([
      ['[0]', 75_001, 1],
      ['[1]', 75_000, 1],
    ]);
  });

  test('a function of one parameter gets the table', async () => {
    const firsts = numbers
      .groupBy('team')
      .applyInArrow((table) => table.slice(0, 1), await numbers.schema());
    expect(await firsts.count()).toBe(3);
  });
});
