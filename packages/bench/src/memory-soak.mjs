/* eslint-disable @typescript-eslint/explicit-function-return-type -- plain JavaScript */
/**
 * Runs thousands of mixed queries and jobs in one process, and checks that memory, open files and
 * scratch space stay level. It never asks for a garbage collection.
 *
 *   npm run bench:soak -- [--jobs 5000] [--limit 64m] [--master 'local[2]']
 *
 * The run is cut into tenths. It fails if an answer is wrong, or if the greatest value in the last
 * three tenths is well above the greatest in the three before them. Linux or macOS only.
 */
import { deepStrictEqual, rejects } from 'node:assert';
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { SparkSession, StorageLevel } from 'firesteel';

const { values: options } = parseArgs({
  options: {
    jobs: { type: 'string', default: '5000' },
    limit: { type: 'string', default: '64m' },
    master: { type: 'string', default: 'local[2]' },
  },
});

const MEGABYTE = 2 ** 20;
const ROWS = 2000;
const SAMPLE_EVERY = 25;
const LARGE_EVERY = 100;

const folder = mkdtempSync(join(tmpdir(), 'bench-soak-'));
const [scratch, csv, parquet] = ['scratch', 'in.csv', 'table'].map((name) => join(folder, name));
const spark = SparkSession.builder
  .master(options.master)
  .config('spark.memory.limit', options.limit)
  .config('spark.local.dir', scratch)
  .getOrCreate();
const sc = spark.sparkContext;

writeFileSync(csv, Array.from({ length: ROWS }, (_, id) => `${id},w${id % 50}\n`).join(''));
const table = () => spark.read.schema('id INT, word STRING').csv(csv);
await table().write.parquet(parquet);

const pairs = (turn) => sc.range(ROWS).map((n) => [n % 50, `${turn} ${n}`.padEnd(200)]);
const onlyValue = async (text) => Object.values((await spark.sql(text).collect())[0])[0];

/** Each gives an answer and the right one. Most leave their blocks to be collected. */
const MIX = [
  async (turn) => [await pairs(turn).groupByKey().count(), 50],
  async (turn) => [
    await onlyValue(`SELECT sum(id % 2) + ${turn} FROM range(${ROWS})`),
    ROWS / 2 + turn,
  ],
  async (turn) => [(await pairs(turn).sortByKey(false).first())[0], 49],
  async (turn) => {
    spark.read.parquet(parquet).createOrReplaceTempView('t');
    const text = `SELECT count(*) FROM t a JOIN t b USING (id) WHERE a.word <> 'x${turn}'`;
    return [await onlyValue(text), ROWS];
  },
  async (turn) => {
    const shared = sc.broadcast(new Array(20_000).fill(turn));
    const total = sc.accumulator(0);
    await sc.range(10).foreach((n) => total.add(shared.value[n]));
    return [total.value, 10 * turn];
  },
  async (turn) => {
    const kept = pairs(turn).persist(turn % 2 ? StorageLevel.DISK_ONLY : StorageLevel.MEMORY_ONLY);
    const count = await kept.count();
    if (turn % 3 === 0) kept.unpersist();
    return [count, ROWS];
  },
  async () => [await table().groupBy('word').count().orderBy('word').count(), 50],
  async (turn) => {
    await rejects(onlyValue(`SELECT ${turn} div (id - 7) FROM range(10)`), /DIVIDE_BY_ZERO/);
    return [true, true];
  },
  async (turn) => {
    for await (const [key] of pairs(turn).repartition(3).sortByKey()) return [key, 0];
  },
  async (turn) => {
    const frame = spark.createDataFrame(pairs(turn).map(([key, text]) => ({ key, text })));
    return [await frame.select('key').distinct().toRDD().count(), 50];
  },
  async () => [
    await sc
      .textFile(csv)
      .map((line) => line.split(',')[1])
      .distinct()
      .count(),
    50,
  ],
];

/** Larger than the default budget's share for shuffles, so it spills and leaves files to be collected. */
async function largeJob(turn) {
  const large = sc.range(6000).map((n) => [n, `${turn}`.padEnd(4000)]);
  return [await large.groupByKey().count(), 6000];
}

function scratchMegabytes() {
  const sizeOf = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  const names = sizeOf(scratch) > 0 ? readdirSync(scratch, { recursive: true }) : [];
  return names.reduce((sum, name) => sum + sizeOf(join(scratch, name)), 0) / MEGABYTE;
}

/** `slack` is growth that counts as noise, beside a tenth of the earlier value. */
const GAUGES = [
  { name: 'resident MB', slack: 16, read: () => process.memoryUsage.rss() / MEGABYTE },
  { name: 'driver heap MB', slack: 8, read: () => process.memoryUsage().heapUsed / MEGABYTE },
  { name: 'open files', slack: 4, read: () => readdirSync('/dev/fd').length },
  { name: 'scratch MB', slack: 16, read: scratchMegabytes },
];

function printRow(cells) {
  console.log(cells.map((cell) => String(cell).padStart(16)).join(''));
}

/** The greatest value of each gauge over some turns. */
async function runTurns(start, end) {
  let peaks = GAUGES.map(() => 0);
  for (let turn = start; turn < end; turn++) {
    const job = turn % LARGE_EVERY === 0 ? largeJob : MIX[turn % MIX.length];
    deepStrictEqual(...(await job(turn)));
    if ((turn - start) % SAMPLE_EVERY > 0) continue;
    peaks = GAUGES.map(({ read }, index) => Math.max(peaks[index], read()));
  }
  return peaks;
}

try {
  printRow(['jobs', ...GAUGES.map(({ name }) => name)]);
  const step = Math.ceil(Number(options.jobs) / 10);
  const tenths = [];
  for (let start = 0; tenths.length < 10; start += step) {
    tenths.push(await runTurns(start, start + step));
    printRow([start + step, ...tenths.at(-1).map(Math.round)]);
  }
  for (const [index, { name, slack }] of GAUGES.entries()) {
    const peak = (from) => Math.max(...tenths.slice(from, from + 3).map((peaks) => peaks[index]));
    const isLevel = peak(7) <= peak(4) * 1.1 + slack;
    console.log(`${name}: ${isLevel ? 'level' : 'GROWING'}`);
    if (!isLevel) process.exitCode = 1;
  }
} finally {
  await spark.stop();
  rmSync(folder, { recursive: true });
}
