/* eslint-disable @typescript-eslint/explicit-function-return-type -- plain JavaScript */
/** Runs one workload of `../memory.ts`. Plain JavaScript, so that no compiler adds to the peak. */
import { SparkSession } from 'firesteel';

const { workload, master, limit, path, rows } = JSON.parse(process.argv[2]);
const half = rows / 2;
const keyCount = rows / 4;
const idSum = (rows * (rows - 1)) / 2;
/** 30 million for 2.5 GB. A third of them come twice. */
const distinctKeys = (rows * 6) / 5;
const reducedRecords = (distinctKeys * 4) / 3;

const spark = SparkSession.builder.master(master).config('spark.memory.limit', limit).getOrCreate();
const sc = spark.sparkContext;

const records = () =>
  sc.textFile(path).map((line) => {
    const [id, key, text] = line.split(',');
    return { id: Number(id), key: Number(key), text };
  });

/** The number of lists, followed by the sum of each of their columns. */
const totals = (lists) =>
  lists.map((list) => [1, ...list]).reduce((a, b) => a.map((sum, index) => sum + b[index]));

/** The count, the sum of the ids, and how often `[text, id]` pairs are out of order. */
async function checkOrder(pairs) {
  const parts = await pairs
    .mapPartitions((partition) => {
      const part = { count: 0, ids: 0, faults: 0 };
      for (const [text, id] of partition) {
        if (text < part.last) part.faults++;
        part.first ??= text;
        part.last = text;
        part.count++;
        part.ids += id;
      }
      return part.count > 0 ? [part] : [];
    })
    .collect();
  const sum = (measure) => parts.reduce((total, part, index) => total + measure(part, index), 0);
  return [
    sum(({ count }) => count),
    sum(({ ids }) => ids),
    sum(({ faults, first }, index) => faults + Number(first < parts[index - 1]?.last)),
  ];
}

function query(text) {
  spark.read.schema('id BIGINT, key BIGINT, text STRING').csv(path).createOrReplaceTempView('t');
  return spark.sql(text, { half, distinctKeys });
}

const onlyRow = async (text) => Object.values((await query(text).collect())[0]);

const jobs = {
  sort: {
    expected: [rows, idSum, 0],
    rdd: () =>
      checkOrder(
        records()
          .map(({ id, text }) => [text, id])
          .sortByKey(),
      ),
    sql: () =>
      checkOrder(
        query('SELECT * FROM t ORDER BY text')
          .toRDD()
          .map(({ id, text }) => [text, id]),
      ),
  },
  group: {
    // Every group has four texts, of which two differ.
    expected: [keyCount, keyCount],
    rdd: () =>
      totals(
        records()
          .map(({ key, text }) => [key, text])
          .groupByKey()
          .map(([, texts]) => [Number(texts.length === 4 && new Set(texts).size === 2)]),
      ),
    sql: () =>
      onlyRow(`SELECT count(*), count_if(size(texts) = 4 AND size(array_distinct(texts)) = 2)
        FROM (SELECT collect_list(text) AS texts FROM t GROUP BY key)`),
  },
  join: {
    // Each row of the first half meets its twin in the second.
    expected: [half, half],
    rdd() {
      const side = (first) =>
        records()
          .filter(({ id }) => id >= first && id < first + half)
          .map(({ id, text }) => [id - first, text]);
      return totals(
        side(0)
          .join(side(half))
          .map(([, [a, b]]) => [Number(a === b)]),
      );
    },
    sql: () =>
      onlyRow(`SELECT count(*), count_if(a.text = b.text)
        FROM t a JOIN t b ON a.id = b.id - :half WHERE a.id < :half AND b.id >= :half`),
  },
  'skewed-join': {
    // A third of all rows have the key 0.
    expected: [rows, idSum, rows],
    rdd: () =>
      totals(
        sc
          .range(keyCount)
          .map((key) => [key, `${key}`])
          .join(records().map(({ id, key, text }) => [id % 3 === 0 ? 0 : key, [id, text]]))
          .map(([key, [name, [id]]]) => [id, Number(name === `${key}`)]),
      ),
    sql: () =>
      onlyRow(`SELECT count(*), sum(s.id), count_if(name = string(s.key) AND text > name)
        FROM (SELECT id, string(id) AS name FROM range(${keyCount})) k
        LEFT JOIN (SELECT id, if(id % 3 = 0, 0, key) AS key, text FROM t) s ON k.id = s.key
        WHERE s.id IS NOT NULL`),
  },
  distinct: {
    expected: [half, keyCount * (keyCount - 1)],
    rdd: () =>
      totals(
        sc
          .textFile(path)
          .map((line) => line.slice(line.indexOf(',') + 1))
          .distinct()
          .map((rest) => [parseInt(rest, 10)]),
      ),
    sql: () => onlyRow('SELECT count(*), sum(key) FROM (SELECT DISTINCT key, text FROM t)'),
  },
  reduce: {
    expected: [distinctKeys, reducedRecords, distinctKeys / 3],
    rdd: () =>
      totals(
        sc
          .range(reducedRecords)
          .map((n) => [`k${n % distinctKeys}`, 1])
          .reduceByKey((a, b) => a + b)
          .map(([, count]) => [count, Number(count === 2)]),
      ),
    sql: () =>
      onlyRow(`SELECT count(*), sum(n), count_if(n = 2) FROM (SELECT count(*) AS n
        FROM range(${reducedRecords}) GROUP BY concat('k', id % :distinctKeys))`),
  },
};

const [, kind, name] = /^(\w+)-(.*)$/.exec(workload);
const started = performance.now();
const answer = await jobs[name][kind]();
const seconds = (performance.now() - started) / 1000;
await spark.stop();

const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
const { expected } = jobs[name];
console.log(
  JSON.stringify({ answer, expected, seconds, cpuSeconds, peakMegabytes: maxRSS / 1024 }),
);
