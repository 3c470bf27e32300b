// Compiled by the type tests, and never run.
import { tableFromArrays, type Table } from 'apache-arrow';
import { expectTypeOf } from 'vitest';
import {
  ArrayType,
  col,
  functions as F,
  IntegerType,
  type DataFrame,
  type SparkSession,
} from 'firesteel';

declare const spark: SparkSession;
declare function rowOf<R>(frame: DataFrame<R, unknown>): R;

const birds = spark.createDataFrame([{ name: 'wren', grams: 9, flies: true }]);
const twice = F.udf((grams: number) => 2 * grams, 'bigint');
const maybe = F.udf(
  async (name: string) => (name ? [name.length] : undefined),
  new ArrayType(new IntegerType()),
);
const parts = F.udf((name: string) => ({ first: name[0] }), {
  returnType: 'first STRING',
  name: 'parts',
});
const text = spark.udf.register('text', (grams: number) => grams);

const all = birds.select(
  twice('grams').alias('a'),
  maybe(col('name')).alias('b'),
  parts('name').alias('c'),
  text(1).alias('d'),
  spark.udf.register('twice', twice).asNondeterministic()(col('grams').plus(1)).alias('e'),
);
expectTypeOf(rowOf(all)).toEqualTypeOf<{
  a: number;
  b: (number | null)[] | null;
  c: { first: string | null };
  d: string;
  e: number;
}>();
expectTypeOf((await all.collect({ exact: true }))[0].a).toEqualTypeOf<bigint>();

// A guard does not narrow a column's type, so a parameter need not admit null.
spark.createDataFrame([[1]], 'n INT').select(twice('n'));
spark.read.csv('birds.csv').select(twice('anything'));
birds.select(F.udf((...values: unknown[]) => values.length, 'int')('name', 'grams', 1));

// @ts-expect-error -- no such column
birds.select(twice('gram'));
// @ts-expect-error -- a string is no number
birds.select(twice('name'));
// @ts-expect-error -- an argument is missing
twice();
// @ts-expect-error -- the result is no INT
F.udf((name: string) => name, 'int');

const heaviest = F.udaf(
  {
    zero: () => [] as number[],
    reduce: (seen, grams: number) => [...seen, grams],
    merge: (a, b) => [...a, ...b],
    finish: (seen) => (seen.length > 0 ? Math.max(...seen) : null),
  },
  'double',
);
const count = F.udaf({ zero: () => 0, reduce: (n) => n + 1, merge: (a, b) => a + b }, 'int');
expectTypeOf(
  rowOf(birds.groupBy('name').agg(heaviest('grams').alias('most'), count().alias('n'))),
).toEqualTypeOf<{
  name: string;
  most: number | null;
  n: number;
}>();

const letters = F.udtf(function* (word: string) {
  for (const letter of word) yield { letter };
}, 'letter STRING NOT NULL');
expectTypeOf(rowOf(letters(F.lit('wren')))).toEqualTypeOf<{ letter: string }>();
expectTypeOf(rowOf(spark.udtf.register('letters', letters)(F.lit('a')))).toEqualTypeOf<{
  letter: string;
}>();
// @ts-expect-error -- the rows have another type
F.udtf(() => [{ letter: 1 }], 'letter STRING');

const mapped = birds.mapInArrow(function* (batches) {
  for (const batch of batches) yield tableFromArrays({ n: [batch.numRows] });
}, 'n INT');
expectTypeOf(rowOf(mapped)).toEqualTypeOf<{ n: number | null }>();
birds.groupBy('name').applyInArrow((table) => table.slice(0, 1), 'name STRING');
birds
  .groupBy('name')
  .applyInArrow((key: unknown[], table: Table) => table.slice(0, key.length), 'name STRING');
expectTypeOf((await birds.rdd.collect())[0].name).toEqualTypeOf<string>();
