// Parses text in an RDD, aggregates it with SQL, and formats the rows in an RDD again.
import { SparkSession } from 'firesteel';
import { dataFile, SEPARATOR } from './data';

const spark = SparkSession.builder.master('local[*]').appName('there and back').getOrCreate();

const airports = spark.sparkContext
  .textFile(dataFile('airports.csv'))
  .filter((line) => !line.startsWith('iata,'))
  .map((line) => line.split(SEPARATOR))
  .map(([code, , , state]) => ({ code, state }));
spark.createDataFrame(airports).createOrReplaceTempView('airports');

const lines = spark
  .sql<{ state: string; n: number }>(
    'SELECT state, count(*) AS n FROM airports GROUP BY state ORDER BY n DESC',
  )
  .toRDD()
  .map(({ state, n }) => `${state}: ${n}`);

console.log((await lines.take(3)).join('\n'));
await spark.stop();
