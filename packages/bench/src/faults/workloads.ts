import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StorageLevel, type SparkSession } from 'firesteel';

/** Gives everything that a fault must not change, in the order in which the engine gave it. */
export type Workload = (spark: SparkSession, folder: string) => Promise<unknown>;

const RECORDS = 6000;
const PARTITIONS = 4;

function padded(n: number): string {
  return String((n * 7919) % 10_007).padStart(40, '.');
}

const shuffles: Workload = async ({ sparkContext: sc }) => {
  const [mapped, joined] = [sc.accumulator(0), sc.accumulator(0)];
  const weights = sc.broadcast([3, 5, 7]);
  const pairs = sc.range(0, RECORDS, 1, PARTITIONS).map((n) => {
    mapped.add(1);
    return [padded(n), n * weights.value[n % 3]];
  });
  const names = sc.parallelize(
    Array.from({ length: 500 }, (_, n) => [padded(n), n]),
    3,
  );
  const totals = await pairs
    .reduceByKey((a, b) => a + b)
    .join(names, PARTITIONS)
    .map(([, [total, n]]: [string, [number, number]]) => {
      joined.add(total);
      return [n, total];
    })
    .sortByKey()
    .collect();
  return { totals, mapped: mapped.value, joined: joined.value };
};

/** Where a record lands after `repartition`, and whether it is sampled, depend on its position. */
const positions: Workload = async ({ sparkContext: sc }) => {
  const sampled = sc
    .range(0, RECORDS, 1, PARTITIONS)
    .map((n) => [n % 3001, padded(n)])
    .groupByKey(2)
    .flatMapValues((texts) => texts)
    .repartition(5)
    .sample(false, 0.3, 42)
    .repartition(3)
    .zipWithIndex();
  const streamed = [];
  for await (const record of sampled) streamed.push(record);
  return streamed;
};

/** Keys that differ in each attempt may change the order, but never which records there are. */
const randomKeys: Workload = ({ sparkContext: sc }) =>
  sc
    .range(0, RECORDS, 1, PARTITIONS)
    .map((n) => [Math.random(), [n, padded(n)]])
    .partitionBy(PARTITIONS)
    .values()
    .cache()
    .repartition(3)
    .map(([n]: [number, string]) => n)
    .collect()
    .then((numbers) => numbers.sort((a, b) => a - b));

const caches: Workload = async ({ sparkContext: sc }, folder) => {
  const [computed, read] = [sc.accumulator(0), sc.accumulator(0)];
  const cached = sc
    .range(0, RECORDS, 1, PARTITIONS)
    .map((n) => (computed.add(1), padded(n)))
    .persist(StorageLevel.DISK_ONLY);
  const counted = cached.map((text) => (read.add(1), text));
  const counts = [await counted.count(), await counted.distinct().count()];
  const path = join(folder, 'text');
  await counted.repartition(3).saveAsTextFile(path);
  const files = readdirSync(path).map((name) => [name, readFileSync(join(path, name), 'utf8')]);
  return { counts, files, computed: computed.value, read: read.value };
};

const SALES = `
  WITH sales AS (
    SELECT id, id % 1500 AS customer, id * 37 % 1000 AS price FROM range(0, 20000, 1, 4)
  ), customers AS (
    SELECT id AS customer, concat('region ', id % 7) AS region FROM range(0, 1500, 1, 3)
  )
  SELECT region, customer, sum(price) AS spent, count(DISTINCT price) AS prices,
    rank() OVER (PARTITION BY region ORDER BY sum(price) DESC, customer) AS place
  FROM sales JOIN customers USING (customer)
  GROUP BY region, customer ORDER BY region, place`;

const query: Workload = (spark) => spark.sql(SALES).collect();

const frames: Workload = async (spark, folder) => {
  const path = join(folder, 'json');
  const rows = spark
    .range(0, 12_000, 1, PARTITIONS)
    .selectExpr('id', 'id % 3 AS part', 'md5(string(id)) AS text')
    .repartition(3)
    .sample({ fraction: 0.2, seed: 7 });
  await rows.write.partitionBy('part').json(path);
  // Each write gives its files new names.
  const entries = readdirSync(path, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return files.map((file) => readFileSync(join(file.parentPath, file.name), 'utf8')).sort();
};

/** A run takes one set. Their number is odd, so that each meets both odd and even seeds. */
export const WORKLOAD_SETS = [
  [shuffles, randomKeys],
  [positions, frames],
  [caches, query],
];
