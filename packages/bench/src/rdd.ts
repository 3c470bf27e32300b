/**
 * Times word count and a mean by key in Firesteel, in a hand-written Node loop and in PySpark.
 *
 *   npm run bench:rdd -- [PYTHON] [--megabytes 150] [--runs 3] [--threads N] [--data FOLDER]
 *
 * PYTHON is the path of a Python that has PySpark; without it PySpark is left out. Each contestant
 * runs in a process of its own. A time is the median of the runs, from building the job to holding
 * its answer, so the start of the JVM is not counted.
 */
import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { dataFile } from './rdd/data';

interface Result {
  readonly seconds: number[];
  readonly answer: [key: string, value: number][];
}

const JOBS = [
  { job: 'wordCount', title: 'word count', data: 'prose' },
  { job: 'meanByKey', title: 'mean by key', data: 'readings' },
] as const;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    megabytes: { type: 'string', default: '150' },
    runs: { type: 'string', default: '3' },
    threads: { type: 'string', default: String(availableParallelism()) },
    data: { type: 'string', default: join(tmpdir(), 'firesteel-bench-rdd') },
  },
});

function script(name: string): string {
  return fileURLToPath(new URL(`rdd/${name}`, import.meta.url));
}

function run([program, ...args]: string[], job: string, path: string): Result {
  const output = execFileSync(program, [...args, job, path, options.threads, options.runs], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(output);
}

function median({ seconds }: Result): number {
  return seconds.toSorted((a, b) => a - b)[Math.floor(seconds.length / 2)];
}

/** Sums in another order differ in their last digits. */
function agree(ours: Result, theirs: Result): boolean {
  const values = new Map(ours.answer);
  return (
    ours.answer.length === theirs.answer.length &&
    theirs.answer.every(([key, value]) => Math.abs((values.get(key) ?? NaN) - value) < 1e-9)
  );
}

function describe(name: string, result: Result): string {
  const runs = result.seconds.map((seconds) => seconds.toFixed(2)).join(', ');
  return `  ${name.padEnd(10)}${median(result).toFixed(2).padStart(7)} s  (${runs})`;
}

const rivals = new Map([['Node loop', [process.execPath, script('jobs.mjs'), 'loop']]]);
if (positionals.length > 0) rivals.set('PySpark', [positionals[0], script('jobs.py')]);

console.log(`${cpus()[0].model}, ${options.threads} threads, Node ${process.version}`);
for (const { job, title, data } of JOBS) {
  const path = dataFile(options.data, data, Number(options.megabytes));
  const ours = run([process.execPath, script('jobs.mjs'), 'firesteel'], job, path);
  console.log(`\n${title}, ${options.megabytes} MB, ${ours.answer.length} keys`);
  console.log(describe('Firesteel', ours));
  for (const [name, command] of rivals) {
    const theirs = run(command, job, path);
    const verdict = agree(ours, theirs) ? 'same answer' : 'THE ANSWERS DIFFER';
    if (!agree(ours, theirs)) process.exitCode = 1;
    const ratio = (median(theirs) / median(ours)).toFixed(2);
    console.log(`${describe(name, theirs)}  ${ratio} times Firesteel's, ${verdict}`);
  }
}
