// Firesteel's side of ../jdbc.ts.
import { SparkSession } from 'firesteel';

const { job, tables, url, rows, threads, generated, totals } = JSON.parse(process.argv[2]);
const spark = SparkSession.builder
  .master(`local[${threads}]`)
  .config('spark.memory.limit', '512m')
  .getOrCreate();

const jobs = {
  write: (table) =>
    spark
      .range(0, rows, 1, threads)
      .selectExpr(...generated)
      .write.jdbc(url, table, 'append'),
  async read(table) {
    const [{ text }] = await spark.read
      .jdbc(url, table, 'id', 0, rows, threads)
      .selectExpr(`${totals} AS text`)
      .collect();
    return text;
  },
};

const runs = [];
for (const table of tables) {
  const start = performance.now();
  const answer = await jobs[job](table);
  runs.push({ seconds: (performance.now() - start) / 1000, answer });
}
await spark.stop();
console.log(
  JSON.stringify({ runs, peakMegabytes: Math.round(process.resourceUsage().maxRSS / 1024) }),
);
