import { SparkSession } from 'firesteel';
import { serve } from './serve.mjs';

const fields = (sc, path) => sc.textFile(path).map((line) => line.split(','));
const links = (sc, path) => fields(sc, path).map((pages) => [Number(pages[0]), Number(pages[1])]);
const add = (a, b) => a + b;

const JOBS = {
  small: (sc) =>
    sc
      .parallelize([...Array(1000).keys()], 2)
      .map((n) => [n % 7, n])
      .reduceByKey(add)
      .collect(),
  'word-count': (sc, path) =>
    sc
      .textFile(path)
      .flatMap((line) => line.split(' '))
      .map((word) => [word, 1])
      .reduceByKey(add)
      .collect(),
  'mean-by-key': (sc, path) =>
    fields(sc, path)
      .map((reading) => [reading[0], [Number(reading[2]), 1]])
      .reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]])
      .mapValues((total) => total[0] / total[1])
      .collect(),
  'sort-by-key': (sc, path) =>
    fields(sc, path)
      .map((reading) => [`${reading[0]}-${reading[1]}`, Number(reading[2])])
      .sortByKey()
      .zipWithIndex()
      .filter((placed) => placed[1] % 100_000 === 0)
      .map((placed) => [placed[1], placed[0][0]])
      .collect(),
  'rdd-join': (sc, path) =>
    links(sc, path)
      .join(sc.range(0, 90_000).map((page) => [page, `site-${page % 50}`]))
      .map((joined) => [joined[1][1], joined[1][0]])
      .reduceByKey(add)
      .collect(),
  async 'page-rank'(sc, path) {
    const graph = links(sc, path).groupByKey().cache();
    let ranks = graph.mapValues(() => 1);
    for (let round = 0; round < 10; round++) {
      ranks = graph
        .join(ranks)
        .flatMap(([, [targets, rank]]) => targets.map((page) => [page, rank / targets.length]))
        .reduceByKey(add)
        .mapValues((sum) => 0.15 + 0.85 * sum);
    }
    const best = await ranks.top(10, (page) => page[1]);
    graph.unpersist();
    return best;
  },
};

await serve(async ({ threads, tables, cached, memory }) => {
  const builder = SparkSession.builder.master(`local[${threads}]`);
  if (memory) builder.config('spark.memory.limit', memory);
  const spark = builder.getOrCreate();
  for (const { name, format, path } of tables) {
    const options = format === 'csv' ? { header: true, inferSchema: true } : {};
    spark.read[format](path, options).createOrReplaceTempView(name);
    if (cached) await spark.sql(`CACHE TABLE ${name}`);
  }
  const rows = async (sql) => (await spark.sql(sql).collect({ exact: true })).map(Object.values);
  return {
    query: ({ sql }) => rows(sql),
    async keep({ sql, check }) {
      await spark.sql(`CACHE TABLE result AS ${sql}`);
      return () => rows(check).finally(() => spark.catalog.dropTempView('result'));
    },
    write: ({ sql, format, path }) =>
      spark.sql(sql).write[format](path, format === 'csv' ? { header: true } : {}),
    job: ({ name, path }) => JOBS[name](spark.sparkContext, path),
  };
});
