/* eslint-disable @typescript-eslint/explicit-function-return-type -- plain JavaScript */
// Firesteel's run of one job on the cluster: node jobs.mjs JOB INPUT RUNS
// Prints the seconds of each run, the answer, and this process's peak memory.
import { createCipheriv } from 'node:crypto';
import { SparkSession } from '../../../../dist/index.mjs';

const RECORD_BYTES = 1000;
const RECORDS_PER_MEGABYTE = 1e6 / RECORD_BYTES;
const MEGABYTES_PER_TASK = 128;

const [job, input, runs] = process.argv.slice(2);
const spark = SparkSession.builder.master('sc://127.0.0.1:15002').getOrCreate();
const sc = spark.sparkContext;

/** Bytes that do not compress, and are the same in every run. */
function megabyteOfPairs(seed) {
  const key = Buffer.alloc(16);
  key.writeUInt32LE(seed);
  const noise = createCipheriv('aes-128-ctr', key, key).update(Buffer.alloc(1e6));
  return Array.from({ length: RECORDS_PER_MEGABYTE }, (_, index) => [
    seed * RECORDS_PER_MEGABYTE + index,
    noise.subarray(index * RECORD_BYTES, (index + 1) * RECORD_BYTES),
  ]);
}

function pairs() {
  const megabytes = Number(input);
  const partitions = 2 * Math.ceil(megabytes / MEGABYTES_PER_TASK / 2);
  return { partitions, rdd: sc.range(0, megabytes, 1, partitions).flatMap(megabyteOfPairs) };
}

function checksum(rdd) {
  return rdd.map(([key, bytes]) => key + bytes.length + bytes[key % RECORD_BYTES]).sum();
}

const jobs = {
  wordCount: () =>
    sc
      .textFile(input)
      .flatMap((line) => line.split(' '))
      .map((word) => [word, 1])
      .reduceByKey((a, b) => a + b)
      .collect()
      .then(Object.fromEntries),
  shuffle() {
    const { rdd, partitions } = pairs();
    return checksum(rdd.partitionBy(partitions));
  },
  noShuffle: () => checksum(pairs().rdd),
  emptyTasks: () => sc.range(0, Number(input), 1, Number(input)).count(),
  async smallQuery() {
    const query = 'SELECT count(*) AS n FROM range(0, :size, 1, 2) GROUP BY id % 2';
    return (await spark.sql(query, { size: Number(input) }).collect()).map(({ n }) => n);
  },
};

await sc.range(0, 2, 1, 2).repartition(2).count();
const seconds = [];
let answer;
while (seconds.length < Number(runs)) {
  const start = performance.now();
  answer = await jobs[job]();
  seconds.push((performance.now() - start) / 1000);
}
await spark.stop();
const peakMegabytes = Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
console.log(JSON.stringify({ seconds, answer, peakMegabytes }));
