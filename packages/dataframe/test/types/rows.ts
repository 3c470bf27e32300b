// Compiled by the type tests, and never run.
import { expectTypeOf } from 'vitest';
import {
  col,
  expr,
  functions as F,
  lit,
  when,
  type Column,
  type DataFrame,
  type Decimal,
  type RDD,
  type Row,
  type SparkSession,
} from 'firesteel';

declare const spark: SparkSession;
declare const anyName: string;
declare function rowOf<R>(frame: DataFrame<R, unknown>): R;

const birds = spark.createDataFrame([{ name: 'wren', grams: 9, flies: true, seen: new Date() }]);
type Bird = { name: string; grams: number; flies: boolean; seen: Date };
const nests = spark.createDataFrame([{ name: 'wren', eggs: 6 as number | null }]);
const open = spark.read.csv('birds.csv');

// Making DataFrames.
expectTypeOf(await birds.collect()).toEqualTypeOf<Bird[]>();
expectTypeOf(await birds.first()).toEqualTypeOf<Bird | null>();
expectTypeOf(birds.toRDD()).toEqualTypeOf<RDD<Bird>>();
expectTypeOf(rowOf(spark.range(3))).toEqualTypeOf<{ id: number }>();
expectTypeOf(rowOf(spark.createDataFrame([['a', 1]]))).toEqualTypeOf<{ _1: string; _2: number }>();
expectTypeOf(rowOf(spark.createDataFrame([['a', 1]], ['k', 'v']))).toEqualTypeOf<{
  k: string;
  v: number;
}>();
expectTypeOf(rowOf(spark.createDataFrame(['a']))).toEqualTypeOf<{ value: string }>();
expectTypeOf(rowOf(spark.createDataFrame([{ id: 1n }]))).toEqualTypeOf<{ id: number }>();
expectTypeOf(rowOf(spark.createDataFrame([{ a: 1 }, { a: 2, b: 'x' }]))).toEqualTypeOf<{
  a: number;
  b: string | null;
}>();
expectTypeOf(rowOf(spark.sparkContext.parallelize([{ a: 'x' }]).toDF())).toEqualTypeOf<{
  a: string;
}>();
expectTypeOf(rowOf(spark.createDataFrame(await birds.toArrow()))).toEqualTypeOf<Row>();
expectTypeOf(rowOf(spark.sql<{ n: number }>('SELECT 1 n'))).toEqualTypeOf<{ n: number }>();
expectTypeOf(rowOf(spark.sql`SELECT ${1}`)).toEqualTypeOf<Row>();

// A DDL string, and exact rows.
const ledger = spark.createDataFrame(
  [],
  'id BIGINT NOT NULL, sum DECIMAL(10, 2), tags ARRAY<STRING>, at STRUCT<x: INT, y: INT>',
);
expectTypeOf(rowOf(ledger)).toEqualTypeOf<{
  id: number;
  sum: number | null;
  tags: (string | null)[] | null;
  at: { x: number | null; y: number | null } | null;
}>();
const money = ledger.select('id', 'sum');
expectTypeOf(await money.collect({ exact: true })).toEqualTypeOf<
  { id: bigint; sum: Decimal | null }[]
>();
expectTypeOf(await money.take(1, { exact: ['id'] })).toEqualTypeOf<
  { id: bigint; sum: number | null }[]
>();
expectTypeOf(await birds.select('grams').collect({ exact: true })).toEqualTypeOf<
  { grams: number | bigint | Decimal }[]
>();
expectTypeOf(rowOf(spark.read.schema('a INT NOT NULL').csv('x'))).toEqualTypeOf<{
  a: number | null;
}>();
expectTypeOf(rowOf(spark.read.csv('x', { header: true, schema: 'a DATE' }))).toEqualTypeOf<{
  a: Date | null;
}>();

// Projections.
expectTypeOf(rowOf(birds.select('name', col('grams').alias('g')))).toEqualTypeOf<{
  name: string;
  g: number;
}>();
expectTypeOf(rowOf(birds.select(['name', 'flies']))).toEqualTypeOf<{
  name: string;
  flies: boolean;
}>();
expectTypeOf(rowOf(birds.select('*'))).toEqualTypeOf<Bird>();
expectTypeOf(rowOf(birds.select('name', 'name'))).toEqualTypeOf<{ name: string; name_1: string }>();
expectTypeOf(rowOf(ledger.select('at.x'))).toEqualTypeOf<{ x: number | null }>();
expectTypeOf(rowOf(ledger.select(F.explode('tags').alias('tag')))).toEqualTypeOf<{
  tag: string | null;
}>();
expectTypeOf(rowOf(birds.select(col('grams').cast('string')))).toEqualTypeOf<{ grams: string }>();
expectTypeOf(rowOf(birds.drop('flies', 'seen').withColumnRenamed('grams', 'g'))).toEqualTypeOf<{
  name: string;
  g: number;
}>();
expectTypeOf(rowOf(nests.toDF('a', 'b'))).toEqualTypeOf<{ a: unknown; b: unknown }>();
expectTypeOf(rowOf(birds.withColumn('size', F.length('name'))).size).toEqualTypeOf<number>();
expectTypeOf(rowOf(birds.withColumn('name', lit(1))).name).toEqualTypeOf<number>();
expectTypeOf(rowOf(birds.withColumn('x', expr<string>('upper(name)'))).x).toEqualTypeOf<string>();

// Nulls are never hidden.
expectTypeOf(rowOf(nests.withColumn('x', col('eggs').plus(1))).x).toEqualTypeOf<number | null>();
expectTypeOf(rowOf(birds.withColumn('x', col('grams').divide(2))).x).toEqualTypeOf<number>();
expectTypeOf(rowOf(nests.withColumn('x', col('eggs').gt(1).not())).x).toEqualTypeOf<
  boolean | null
>();
expectTypeOf(rowOf(nests.withColumn('x', F.coalesce('eggs', lit(0)))).x).toEqualTypeOf<number>();
expectTypeOf(rowOf(birds.withColumn('x', when(col('flies'), 'up'))).x).toEqualTypeOf<
  string | null
>();
expectTypeOf(
  rowOf(birds.withColumn('x', when(col('flies'), 'up').otherwise('down'))).x,
).toEqualTypeOf<string>();
expectTypeOf(rowOf(birds.withColumn('x', F.sqrt('grams'))).x).toEqualTypeOf<number>();
expectTypeOf(rowOf(birds.withColumn('x', F.log('grams'))).x).toEqualTypeOf<number | null>();

// Aggregates.
expectTypeOf(
  rowOf(birds.groupBy('flies').agg(F.sum('grams'), F.count('*').alias('n'))),
).toEqualTypeOf<{
  flies: boolean;
  'sum(grams)': number | null;
  n: number;
}>();
expectTypeOf(rowOf(birds.groupBy('name').count())).toEqualTypeOf<{ name: string; count: number }>();
expectTypeOf(rowOf(birds.groupBy('name').max('seen'))).toEqualTypeOf<{
  name: string;
  'max(seen)': Date | null;
}>();
expectTypeOf(rowOf(birds.agg(F.avg(col('grams'))))).toEqualTypeOf<{
  'avg(grams)': number | null;
}>();

// Joins.
const light = birds.select('name', 'grams');
expectTypeOf(rowOf(nests.join(light, 'name'))).toEqualTypeOf<{
  name: string;
  eggs: number | null;
  grams: number;
}>();
expectTypeOf(rowOf(nests.join(light, ['name'], 'left')).grams).toEqualTypeOf<number | null>();
expectTypeOf(rowOf(light.join(nests, 'name', 'anti'))).toEqualTypeOf<{
  name: string;
  grams: number;
}>();
const paired = light.join(nests, light.col('name').eq(nests.col('name')), 'full');
expectTypeOf(rowOf(paired)).toEqualTypeOf<{
  name: string | null;
  grams: number | null;
  name_1: string | null;
  eggs: number | null;
}>();
expectTypeOf(rowOf(light.join(nests, 'name', 'left').select(nests.col('name')))).toEqualTypeOf<{
  name: string | null;
}>();
expectTypeOf(rowOf(light.alias('l').select('l.grams'))).toEqualTypeOf<{ grams: number }>();

// Open rows take any name, and keep what is known.
expectTypeOf(rowOf(open.select('a', F.upper('b').alias('c')))).toEqualTypeOf<{
  a: unknown;
  c: string | null;
}>();
const widened = rowOf(open.filter(col('x').gt(1)).orderBy('y').withColumn('n', lit(1)));
expectTypeOf(widened.n).toEqualTypeOf<number>();
expectTypeOf(widened.other).toEqualTypeOf<unknown>();
expectTypeOf(rowOf(open.join(light, 'name')).grams).toEqualTypeOf<number>();
expectTypeOf(rowOf(birds.select(anyName))).toEqualTypeOf<Row>();
expectTypeOf(rowOf(birds.select(...[anyName]))).toEqualTypeOf<Row>();
birds.orderBy('name', col('grams').desc(), { ascending: [true, true] }).filter('grams > 1');
open.groupBy('a').agg({ b: 'max' });
open.groupBy('a').sum('b');

// Precise types fit the plain ones.
const conditions: Column[] = [col('grams').gt(1), F.upper('name').eq('A')];
const frames: DataFrame[] = [birds.filter(conditions[0]), open, paired, spark.range(1)];
frames[0].select('anything');
const general: RDD<{ name: string }> = birds.toRDD();
expectTypeOf(rowOf(general.toDF())).toEqualTypeOf<{ name: string }>();
interface Weighed {
  name: string;
  grams: number;
}
const weighed: DataFrame<Weighed> = light;
expectTypeOf(rowOf(weighed.select('grams'))).toEqualTypeOf<{ grams: number }>();
