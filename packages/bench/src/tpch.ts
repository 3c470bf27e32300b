/** Times TPC-H from Parquet beside DuckDB, and checks that their answers agree. */
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { differenceBetween } from './tpch/agreement';
import { openDuckDb, openFiresteel, type Engine, type Rows } from './tpch/engines';

const USAGE = 'npm run bench -- QUERY_FOLDER DATA_FOLDER [--threads N] [--runs N] [--only q01,q06]';

interface Timing {
  readonly milliseconds: number;
  /** Of all the process's threads. */
  readonly cpuMilliseconds: number;
}

/** The first run of each engine, and the median of the later ones. */
interface Result {
  readonly first: Timing;
  readonly ours: Timing;
  readonly theirFirst: Timing;
  readonly theirs: Timing;
}

async function time(engine: Engine, sql: string): Promise<Timing & { rows: Rows }> {
  const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
  const rows = await engine.query(sql);
  const { user, system } = process.cpuUsage(cpuBefore);
  return { rows, milliseconds: performance.now() - start, cpuMilliseconds: (user + system) / 1000 };
}

function median(timings: Timing[]): Timing {
  return timings.toSorted((a, b) => a.milliseconds - b.milliseconds)[timings.length >> 1];
}

/** The engines take turns, so that a noisy moment falls on both. Every run's answer is checked. */
async function compare(
  firesteel: Engine,
  duckDb: Engine,
  sql: string,
  runs: number,
): Promise<Result> {
  const ours: Timing[] = [];
  const theirs: Timing[] = [];
  for (let run = 0; run <= runs; run++) {
    const [own, other] = [await time(firesteel, sql), await time(duckDb, sql)];
    const difference = differenceBetween(own.rows, other.rows);
    if (difference) throw new Error(`The answers differ: ${difference}.\n${sql}`);
    ours.push(own);
    theirs.push(other);
  }
  return {
    first: ours[0],
    ours: median(ours.slice(1)),
    theirFirst: theirs[0],
    theirs: median(theirs.slice(1)),
  };
}

function total(results: readonly Result[]): Result {
  const sum = (member: keyof Result): Timing => ({
    milliseconds: results.reduce((all, each) => all + each[member].milliseconds, 0),
    cpuMilliseconds: results.reduce((all, each) => all + each[member].cpuMilliseconds, 0),
  });
  return {
    first: sum('first'),
    ours: sum('ours'),
    theirFirst: sum('theirFirst'),
    theirs: sum('theirs'),
  };
}

function printLine(cells: readonly string[]): void {
  console.log(cells.map((cell, i) => (i === 0 ? cell.padEnd(6) : cell.padStart(16))).join(''));
}

function printResult(name: string, { first, ours, theirFirst, theirs }: Result): void {
  printLine([
    name,
    ours.milliseconds.toFixed(0),
    theirs.milliseconds.toFixed(0),
    (ours.milliseconds / theirs.milliseconds).toFixed(2),
    (first.milliseconds / theirFirst.milliseconds).toFixed(2),
    (ours.cpuMilliseconds / ours.milliseconds).toFixed(2),
  ]);
}

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    threads: { type: 'string', default: String(availableParallelism()) },
    runs: { type: 'string', default: '5' },
    only: { type: 'string' },
  },
});
const [threads, runs] = [Number(flags.threads), Number(flags.runs)];
if (positionals.length !== 2 || !(threads >= 1) || !(runs >= 1)) {
  console.error(`Usage: ${USAGE}`);
  process.exit(2);
}

const [queryFolder, dataFolder] = positionals;
const names = readdirSync(queryFolder)
  .filter((file) => file.endsWith('.sql'))
  .map((file) => basename(file, '.sql'))
  .filter((name) => flags.only?.split(',').includes(name) ?? true)
  .sort();
const firesteel = await openFiresteel(dataFolder, threads);
const duckDb = await openDuckDb(dataFolder, threads);

console.log(
  `${threads} threads. Medians of ${runs} runs after a first one; all answers checked.\n`,
);
printLine(['query', 'Firesteel ms', 'DuckDB ms', 'ratio', 'first-run ratio', 'cores busy']);
const results: Result[] = [];
for (const name of names) {
  const sql = readFileSync(join(queryFolder, `${name}.sql`), 'utf8');
  const result = await compare(firesteel, duckDb, sql, runs);
  printResult(name, result);
  results.push(result);
}
printResult('total', total(results));
await firesteel.close();
await duckDb.close();
