import { SparkSession, col, functions as F } from 'firesteel';

async function main(): Promise<void> {
  const spark = SparkSession.builder.master('local[*]').appName('ratings').getOrCreate();
  const sc = spark.sparkContext;

  const skip = new Set(['the', 'a']);
  const counts = sc
    .textFile('books/*.txt')
    .flatMap((line) => line.toLowerCase().split(/\s+/))
    .filter((word) => !skip.has(word))
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b);

  const words = spark.createDataFrame(counts.map(([word, n]) => ({ word, n })));
  const long = words.withColumn('size', F.length('word')).filter(col('size').gt(6));

  long.createOrReplaceTempView('long');
  const top = spark.sql<{ word: string; n: number }>(
    'SELECT word, n FROM long WHERE n > :least ORDER BY n DESC',
    { least: 10 },
  );
  await top.show();
  const rows = await top.toRDD().take(5);
  const table = await top.toArrow();
  console.log(JSON.stringify({ rows, arrowRows: table.numRows }));
  await spark.stop();

  // @ts-expect-error A misspelled column does not compile.
  void (() => words.select('wrod'));
}

void main();
