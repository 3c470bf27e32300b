// Compiled by the type tests, and never run.
import {
  ArrayType,
  col,
  DecimalType,
  functions as F,
  IntegerType,
  lit,
  LongType,
  MapType,
  Row,
  StringType,
  StructField,
  StructType,
  Window,
  type DataFrame,
  type Decimal,
  type RDD,
  type SparkSession,
  type WindowSpec,
} from 'firesteel';
import { expectTypeOf } from 'vitest';

declare const spark: SparkSession;
declare function rowOf<R>(frame: DataFrame<R, unknown>): R;

const sales = spark.emptyDataFrame(
  'area STRING NOT NULL, year INT NOT NULL, sold INT, note STRING',
);
type Sale = { area: string; year: number; sold: number | null; note: string | null };
const nested = spark.emptyDataFrame(
  'xs ARRAY<INT> NOT NULL, m MAP<STRING, DATE> NOT NULL, parts ARRAY<STRUCT<a: INT>>, at STRUCT<x: INT NOT NULL> NOT NULL',
);
const open = spark.read.json('sales.json');

// Schemas made of objects.
const schema = new StructType([
  new StructField('id', new LongType(), false),
  new StructField('tags', new ArrayType(new StringType())),
  new StructField('prices', new MapType(new StringType(), new DecimalType(9, 2)), false),
  new StructField('at', new StructType().add('x', new IntegerType(), false).add('y', 'string')),
]);
type Item = {
  id: number;
  tags: (string | null)[] | null;
  prices: Map<string, number | null>;
  at: { x: number; y: string | null } | null;
};
expectTypeOf(rowOf(spark.createDataFrame([], schema))).toEqualTypeOf<Item>();
expectTypeOf(rowOf(open.as(schema))).toEqualTypeOf<Item>();
expectTypeOf(await open.to(schema).select('id', 'prices').collect({ exact: true })).toEqualTypeOf<
  { id: bigint; prices: Map<string, Decimal | null> }[]
>();
expectTypeOf(rowOf(spark.sql('SELECT 1 n').as('n INT NOT NULL'))).toEqualTypeOf<{ n: number }>();
expectTypeOf(
  rowOf(spark.read.schema(new StructType().add('a', 'int', false)).csv('x')),
).toEqualTypeOf<{ a: number | null }>();
expectTypeOf(rowOf(spark.createDataFrame([], await sales.schema()))).toEqualTypeOf<Row>();
expectTypeOf(rowOf(spark.createDataFrame([], new StructType()))).toEqualTypeOf<Row>();
expectTypeOf(rowOf(open.as(StructType.fromDDL('a DATE')))).toEqualTypeOf<{ a: Date | null }>();
expectTypeOf(rowOf(spark.createDataFrame([Row({ a: 'x' })]))).toEqualTypeOf<{ a: string }>();
expectTypeOf(rowOf(sales.select(col('year').cast(new StringType())))).toEqualTypeOf<{
  year: string;
}>();
const anySchema: StructType = schema;
expectTypeOf(anySchema.fields[0].nullable).toEqualTypeOf<boolean>();

// Columns.
expectTypeOf(
  rowOf(sales.select('area', 'year').withColumns({ year: lit('x'), next: col('year').plus(1) })),
).toEqualTypeOf<{ area: string; year: string; next: number }>();
expectTypeOf(
  rowOf(sales.select('area', 'year').withColumnsRenamed({ area: 'a', year: 'y' })),
).toEqualTypeOf<{ a: string; y: number }>();
expectTypeOf(rowOf(sales.drop(col('note'), 'sold'))).toEqualTypeOf<{
  area: string;
  year: number;
}>();
expectTypeOf(rowOf(sales.select('area').zipWithIndex())).toEqualTypeOf<{
  area: string;
  index: number;
}>();
expectTypeOf(
  rowOf(sales.transform((frame, name: 'area') => frame.select(name), 'area')),
).toEqualTypeOf<{ area: string }>();
const kept = sales
  .dropDuplicates(['area'])
  .repartition(2, 'year')
  .sample(0.5)
  .orderBy(-1)
  .hint('merge')
  .persist();
expectTypeOf(rowOf(F.broadcast(await kept.localCheckpoint()))).toEqualTypeOf<Sale>();
expectTypeOf(rowOf(sales.randomSplit([1, 2])[1])).toEqualTypeOf<Sale>();
expectTypeOf(await sales.head()).toEqualTypeOf<Sale | null>();
expectTypeOf(await sales.head(2, { signal: AbortSignal.abort() })).toEqualTypeOf<Sale[]>();
expectTypeOf(sales.toJSON()).toEqualTypeOf<RDD<string>>();
await sales.foreach((row) => expectTypeOf(row).toEqualTypeOf<Sale>());

// Unions and joins.
const later = spark.emptyDataFrame('area STRING, year INT NOT NULL');
const places = sales.select('area', 'year');
expectTypeOf(rowOf(places.union(later))).toEqualTypeOf<{ area: string | null; year: number }>();
expectTypeOf(rowOf(places.subtract(later))).toEqualTypeOf<{ area: string; year: number }>();
expectTypeOf(rowOf(sales.select('year').union(sales.select('sold')))).toEqualTypeOf<{
  year: number | null;
}>();
expectTypeOf(rowOf(places.union(open))).toEqualTypeOf<{ area: unknown; year: unknown }>();
expectTypeOf(rowOf(places.unionByName(sales.select('note', 'year'), true))).toEqualTypeOf<{
  area: string | null;
  year: number;
  note: string | null;
}>();
const both = places.join(later, places.col('year').eq(later.col('year')), 'left');
expectTypeOf(rowOf(both.drop(later.col('year')).drop('area'))).toEqualTypeOf<{
  year: number | null;
}>();
expectTypeOf(
  rowOf(places.join(sales.select('area', col('year').alias('y')), { on: 'area', how: 'left' })).y,
).toEqualTypeOf<number | null>();
expectTypeOf(
  rowOf(places.withColumn('most', sales.select(F.max('year')).scalar())).most,
).toEqualTypeOf<number | null>();
expectTypeOf(
  rowOf(places.lateralJoin(spark.range(2).filter(col('id').lt(col('year').outer())), null, 'left'))
    .id,
).toEqualTypeOf<number | null>();

// Groups.
expectTypeOf(rowOf(sales.rollup('area').count())).toEqualTypeOf<{
  area: string | null;
  count: number;
}>();
expectTypeOf(rowOf(sales.groupBy('area').sum())).toEqualTypeOf<{
  area: string;
  'sum(year)': number | null;
  'sum(sold)': number | null;
}>();
expectTypeOf(rowOf(sales.groupBy('area').pivot('year', [2021, 2022]).count())).toEqualTypeOf<{
  area: string;
  2021: number | null;
  2022: number | null;
}>();
expectTypeOf(
  rowOf(sales.groupBy().pivot('area', ['n']).agg(F.max('note').alias('a'), F.sum('sold'))),
).toEqualTypeOf<{ n_a: string | null; 'n_sum(sold)': number | null }>();
const pivoted = rowOf(sales.groupBy('area').pivot('year').sum('sold'));
expectTypeOf([pivoted.area, pivoted.other] as const).toEqualTypeOf<readonly [string, unknown]>();
expectTypeOf(rowOf(sales.unpivot('area', ['year', 'sold'], 'what', 'n'))).toEqualTypeOf<{
  area: string;
  what: string;
  n: number | null;
}>();
expectTypeOf(rowOf(sales.describe('sold'))).toEqualTypeOf<{
  summary: string;
  sold: string | null;
}>();
expectTypeOf(rowOf(sales.stat.freqItems(['area']))).toEqualTypeOf<{ area_freqItems: string[] }>();
expectTypeOf(await sales.stat.approxQuantile(['year', 'sold'], [0.5], 0)).toEqualTypeOf<
  number[][]
>();

// Missing values.
expectTypeOf(rowOf(sales.dropna())).toEqualTypeOf<{
  area: string;
  year: number;
  sold: number;
  note: string;
}>();
expectTypeOf(rowOf(sales.na.drop({ subset: ['sold'] }))).toEqualTypeOf<{
  area: string;
  year: number;
  sold: number;
  note: string | null;
}>();
expectTypeOf(rowOf(sales.dropna('all'))).toEqualTypeOf<Sale>();
expectTypeOf(rowOf(sales.dropna({ thresh: 3 }))).toEqualTypeOf<Sale>();
expectTypeOf(rowOf(sales.dropna({ subset: ['sold'] as string[] }))).toEqualTypeOf<Sale>();
expectTypeOf(rowOf(sales.fillna(0).select('sold', 'note'))).toEqualTypeOf<{
  sold: number;
  note: string | null;
}>();
expectTypeOf(rowOf(sales.na.fill({ note: '' }).select('sold', 'note'))).toEqualTypeOf<{
  sold: number | null;
  note: string;
}>();
expectTypeOf(rowOf(sales.fillna(0, ['year']))).toEqualTypeOf<Sale>();
expectTypeOf(rowOf(places.replace('?', null, 'area'))).toEqualTypeOf<{
  area: string | null;
  year: number;
}>();

// Windows.
const byArea = Window.partitionBy('area').orderBy(col('year').desc());
const anyWindow: WindowSpec = byArea.rowsBetween(Window.unboundedPreceding, 0);
expectTypeOf(
  rowOf(sales.select(F.rank().over(byArea).alias('r'), F.lag('year').over(anyWindow).alias('l'))),
).toEqualTypeOf<{ r: number; l: number | null }>();

// Nested values.
expectTypeOf(rowOf(nested.select(F.explode('xs')))).toEqualTypeOf<{ col: number | null }>();
expectTypeOf(rowOf(nested.select(F.posexplode_outer('m')))).toEqualTypeOf<{
  pos: number | null;
  key: string | null;
  value: Date | null;
}>();
expectTypeOf(rowOf(nested.select(F.explode('m').alias('k', 'v')))).toEqualTypeOf<{
  k: string;
  v: Date | null;
}>();
expectTypeOf(rowOf(nested.select(F.inline('parts')))).toEqualTypeOf<{ a: number | null }>();
expectTypeOf(rowOf(open.select(F.explode('xs')))).toEqualTypeOf<Row>();
expectTypeOf(
  rowOf(sales.withColumn('w', F.explode(F.split('area', ' ')))).w,
).toEqualTypeOf<string>();
const computed = nested.withColumns({
  texts: F.transform('xs', (x) => x.cast('string')),
  some: F.exists('xs', (x) => x.isNull()),
  total: F.aggregate('xs', lit(0), (sum, x) => sum.plus(x)),
  keys: F.map_keys('m'),
  pair: F.struct('at.x', F.size('xs').alias('n')),
  list: F.array('at.x', lit(2)),
  moved: col('at').withField('y', lit('up')).dropFields('x'),
  parsed: F.from_json(lit('{}'), 'a INT NOT NULL'),
  top: F.array_max('xs'),
});
expectTypeOf(rowOf(computed.drop('xs', 'm', 'parts', 'at'))).toEqualTypeOf<{
  texts: (string | null)[];
  some: boolean;
  total: number | null;
  keys: string[];
  pair: { x: number; n: number };
  list: number[];
  moved: { y: string };
  parsed: { a: number | null } | null;
  top: number | null;
}>();

// Arguments by name.
expectTypeOf(rowOf(sales.withColumn('x', F.round('year', { scale: 1 }))).x).toEqualTypeOf<number>();
expectTypeOf(rowOf(sales.withColumn('x', F.trim('area', { trim: 'note' }))).x).toEqualTypeOf<
  string | null
>();
expectTypeOf(rowOf(sales.withColumn('x', F.nvl('note', 'area'))).x).toEqualTypeOf<string>();
expectTypeOf(rowOf(sales.withColumn('x', F.concat('area', 'year'))).x).toEqualTypeOf<string>();
expectTypeOf(rowOf(sales.agg(F.percentile_approx('year', [0.5]).alias('q')))).toEqualTypeOf<{
  q: number[] | null;
}>();

// Precise types fit the plain ones, and plain ones take any name.
let growing: DataFrame = sales;
for (const name of await sales.columns())
  growing = growing.withColumn(name, F.trim(col(name))).fillna('', name);
growing.na.drop().union(sales).cube('a').pivot('b').avg().describe().unpivot('c', null, 'd', 'e');
