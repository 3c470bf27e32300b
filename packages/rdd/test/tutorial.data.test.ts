import { SparkContext } from 'firesteel';
import { afterAll, expect, test } from 'vitest';
import { COMMA_OUTSIDE_QUOTES } from './support';

const sc = new SparkContext('local[2]');
afterAll(() => sc.stop());

test("setosa's sepal lengths sum to 250.3 over 50 rows", async () => {
  const totals = await sc
    .textFile('../shared/data/tutorial/iris.csv')
    .map((line) => line.split(','))
    .map((fields) => [fields.at(-1), [Number(fields[0]), 1]])
    .reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]])
    .filter(([species]) => species.includes('setosa'))
    .values()
    .collect();
  expect(totals).toEqual([[expect.closeTo(250.3, 10), 50]]);
});

test('1,697 airports are in the United States', async () => {
  const airports = sc
    .textFile('../shared/data/tutorial/airports.text')
    .filter((line) => line.split(COMMA_OUTSIDE_QUOTES)[3] === '"United States"');
  expect(await airports.count()).toBe(1697);
});
