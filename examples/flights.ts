// Where do flights run latest? Three million US flights from the first half of 2001, and the
// airports' list, both from the npm package vega-datasets.
import { col, functions as F, SparkSession } from 'firesteel';

const data = new URL('../data/', import.meta.resolve('vega-datasets'));
const spark = SparkSession.builder.master('local[*]').appName('flights').getOrCreate();

// Raw text, as an RDD. The functions take `commaOutsideQuotes` with them to the workers.
const commaOutsideQuotes = /,(?=(?:[^"]*"[^"]*")*[^"]*$)/;
const airportRows = spark.sparkContext
  .textFile(`${data}airports.csv`)
  .map((line) => line.split(commaOutsideQuotes))
  .filter(([code]) => code !== 'iata')
  .map(([code, , city, state]) => ({ code, city, state }));

// Typed DataFrames. Misspell a column of `airports`, and this file no longer compiles.
const airports = spark.createDataFrame(airportRows);
const places = airports.select('code', F.concat_ws(', ', 'city', 'state').alias('place'));
places.createOrReplaceTempView('places');

spark.read
  .parquet(`${data}flights-3m.parquet`)
  .groupBy('origin')
  .agg(F.count('*').alias('flights'), F.avg('delay').alias('delay'))
  .filter(col('flights').geq(10_000))
  .createOrReplaceTempView('delays');

// SQL over both.
const latest = spark.sql<{ code: string; place: string; flights: number; minutes: number }>(
  `SELECT code, place, flights, round(delay, 1) AS minutes
   FROM delays JOIN places ON origin = code
   ORDER BY delay DESC LIMIT :count`,
  { count: 5 },
);
await latest.show();

// And on to any library that reads Arrow.
const table = await latest.toArrow();
console.log(`Arrow: ${table.numRows} rows of ${table.schema.fields.join(', ')}`);

await spark.stop();
