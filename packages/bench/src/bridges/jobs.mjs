/* eslint-disable @typescript-eslint/explicit-function-return-type -- plain JavaScript */
// Firesteel's run: node jobs.mjs ROWS THREADS RUNS JOB...
// Prints each job's seconds and answer, as jobs.py does. Plain JavaScript, so that no loader is timed.
import { col, functions as F, SparkSession } from 'firesteel';

const [rows, threads, runs, ...names] = process.argv.slice(2);
const spark = SparkSession.builder.master(`local[${threads}]`).getOrCreate();
const SCHEMA = 'id BIGINT, price DOUBLE, quantity INT, city STRING';

const sales = spark
  .range(0, Number(rows), 1, 4 * Number(threads))
  .selectExpr(
    'id',
    'cast(id * 7919 % 100000 AS DOUBLE) / 4 AS price',
    'cast(id % 50 + 1 AS INT) AS quantity',
    "concat('city ', id % 1000) AS city",
  )
  .cache();
await sales.count();

const total = F.udf((price, quantity) => price * quantity + 1, 'double');
const restock = (row) => ({
  id: row.id,
  price: row.price,
  quantity: row.quantity + 1,
  city: row.city,
});
const summary = (frame) =>
  frame.selectExpr('sum(id)', 'sum(price)', 'sum(quantity)', 'sum(length(city))');

const jobs = {
  builtIn: () => sales.agg(F.sum(col('price').multiply(col('quantity')).plus(1))),
  udf: () => sales.agg(F.sum(total('price', 'quantity'))),
  declared: () => summary(spark.createDataFrame(sales.toRDD().map(restock), SCHEMA)),
  inferred: () => summary(sales.toRDD().map(restock).toDF()),
};

const results = {};
for (const name of names) {
  const result = (results[name] = { seconds: [] });
  while (result.seconds.length < Number(runs)) {
    const start = performance.now();
    result.answer = Object.values((await jobs[name]().collect())[0]);
    result.seconds.push((performance.now() - start) / 1000);
  }
}
console.log(JSON.stringify(results));
