import { col, functions as F, SparkSession } from 'firesteel';
import { expect, onTestFinished, test } from 'vitest';

test("a user's aggregate gives the same answer when its states do not fit in memory", async () => {
  const spark = SparkSession.builder
    .master('local[1]')
    .config('spark.memory.limit', '1m')
    .getOrCreate();
  onTestFinished(() => spark.stop());
  const distinct = F.udaf(
    {
      zero: () => new Set(),
      reduce: (seen, value) => seen.add(value),
      merge: (a, b) => new Set([...a, ...b]),
      finish: (seen) => seen.size,
    },
    'int',
  );
  const groups = spark
    .range(0, 45_000, 1, 1)
    .groupBy(col('id').mod(15_000))
    .agg(distinct('id').alias('n'));
  expect(await groups.groupBy('n').count().collect()).toEqual([{ n: 3, count: 15_000 }]);
});
