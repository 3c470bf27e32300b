/**
 * Times a UDF against the same built-in expression, and a DataFrame's trip through an RDD, on cached
 * rows, in Firesteel and in PySpark.
 *
 *   npm run bench:bridges -- [PYTHON] [--rows 6000000] [--runs 7] [--peer-runs 3] [--threads N]
 *
 * PYTHON is the path of a Python that has PySpark; without it PySpark is left out. Each contestant
 * runs in a process of its own. A time is the median of the runs, from building the query to holding
 * its answer. Every answer is checked against a plain loop. It fails if one is wrong, or if a target
 * is missed.
 */
import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const TITLES = {
  builtIn: 'sum of a built-in expression',
  udf: 'sum of the same as a UDF',
  declared: 'DataFrame, RDD, DataFrame with a schema',
  inferred: 'DataFrame, RDD, DataFrame by inference',
};
const MOST_UDF_COST = 3;
const LEAST_SPEED_UP = 10;

type Job = keyof typeof TITLES;
type Results = Record<Job, { readonly seconds: number[]; readonly answer: number[] }>;

const JOBS = Object.keys(TITLES) as Job[];

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: 'string', default: '6000000' },
    runs: { type: 'string', default: '7' },
    'peer-runs': { type: 'string', default: '3' },
    threads: { type: 'string', default: String(availableParallelism()) },
  },
});

function run(program: string, script: string, runs: string): Results {
  const path = fileURLToPath(new URL(`bridges/${script}`, import.meta.url));
  const args = [path, options.rows, options.threads, runs, ...JOBS];
  return JSON.parse(
    execFileSync(program, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
}

/** Prices are quarters, so every sum is exact in any order. */
function rightAnswers(): Record<Job, number[]> {
  let [totals, ids, prices, quantities, letters] = [0, 0, 0, 0, 0];
  for (let id = 0; id < Number(options.rows); id++) {
    const [price, quantity] = [((id * 7919) % 100_000) / 4, (id % 50) + 1];
    totals += price * quantity + 1;
    ids += id;
    prices += price;
    quantities += quantity + 1;
    letters += `city ${id % 1000}`.length;
  }
  const summary = [ids, prices, quantities, letters];
  return { builtIn: [totals], udf: [totals], declared: summary, inferred: summary };
}

function timeOf(results: Results, job: Job): number {
  const sorted = results[job].seconds.toSorted((a, b) => a - b);
  return sorted[sorted.length >> 1];
}

function verdict(holds: boolean, good: string, bad: string): string {
  if (!holds) process.exitCode = 1;
  return holds ? good : bad;
}

const ours = run(process.execPath, 'jobs.mjs', options.runs);
const theirs =
  positionals.length > 0 ? run(positionals[0], 'jobs.py', options['peer-runs']) : undefined;
const right = rightAnswers();

console.log(
  `${cpus()[0].model}, ${options.threads} threads, Node ${process.version}, ${options.rows} rows`,
);
for (const job of JOBS) {
  console.log(`\n${TITLES[job]}`);
  for (const [name, results] of Object.entries({ Firesteel: ours, PySpark: theirs })) {
    if (!results) continue;
    const { seconds, answer } = results[job];
    const check = verdict(String(answer) === String(right[job]), 'right answer', 'WRONG ANSWER');
    const each = seconds.map((time) => time.toFixed(3)).join(', ');
    console.log(
      `  ${name.padEnd(10)}${timeOf(results, job).toFixed(3).padStart(8)} s  (${each})  ${check}`,
    );
  }
}

const cost = timeOf(ours, 'udf') / timeOf(ours, 'builtIn');
const costVerdict = verdict(cost <= MOST_UDF_COST, 'met', 'MISSED');
console.log(
  `\nThe UDF costs ${cost.toFixed(2)} times the built-in (at most ${MOST_UDF_COST}: ${costVerdict})`,
);
for (const job of theirs ? (['declared', 'inferred'] as const) : []) {
  const ratio = timeOf(theirs!, job) / timeOf(ours, job);
  const outcome = verdict(ratio >= LEAST_SPEED_UP, 'met', 'MISSED');
  console.log(
    `${TITLES[job]}: ${ratio.toFixed(1)} times PySpark's speed (at least ${LEAST_SPEED_UP}: ${outcome})`,
  );
}
