// Flights as Parquet on S3, joined with a PostgreSQL table of airports.
//
//   npx tsx examples/stores/s3-and-postgres.ts s3://bucket/flights postgres://user:password@host/database
//
// It first puts public data in both places. S3's keys come from the AWS SDK's usual sources, and
// S3_ENDPOINT names a server other than Amazon's.
import { functions as F, SparkSession } from 'firesteel';

const [folder, url] = process.argv.slice(2);
const data = new URL('../data/', import.meta.resolve('vega-datasets'));
const spark = SparkSession.builder.getOrCreate();
if (process.env.S3_ENDPOINT) {
  spark.conf.set('fs.s3a.endpoint', process.env.S3_ENDPOINT);
  spark.conf.set('fs.s3a.path.style.access', true);
}

await spark.read.json(`${data}flights-20k.json`).write.parquet(folder);
await spark.read.csv(`${data}airports.csv`, { header: true }).write.jdbc(url, 'airports');

// PostgreSQL gets the filter, and each store sends only the columns that the query uses.
const airports = spark.read.jdbc(url, 'airports').filter("state = 'CA'");
await spark.read
  .parquet(folder)
  .join(airports, F.expr('origin = iata'))
  .groupBy('city')
  .agg(F.count('*').alias('flights'), F.sum('delay').alias('minutes'))
  .orderBy(F.desc('flights'))
  .show(3);

await spark.stop();
