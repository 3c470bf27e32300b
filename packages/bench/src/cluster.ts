/**
 * Measures Firesteel on a Spark cluster: word count beside PySpark on the same workers, a shuffle
 * with the client's peak memory, and the fixed costs of a job, a task and a shuffled byte.
 *
 *   npm run bench:cluster -- [--megabytes 1000] [--shuffle-megabytes 2000] [--runs 3] [--data FOLDER]
 *
 * It starts `.ci/spark/cluster.sh`, unless that is running. Each contestant gets two one-core
 * executors and a process of its own. A time is the median of the runs, from building the job to
 * holding its answer, so connecting and starting executors are not counted.
 */
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual, parseArgs, promisify } from 'node:util';
import { dataFile } from './suite/text-data';

interface Result {
  readonly seconds: number[];
  readonly answer: unknown;
  readonly peakMegabytes?: number;
}

const CONNECT_PORT = 15002;
const CORES = 2;
const MANY_TASKS = 42;
const SMALL_JOB_RUNS = 11;

const { values: options } = parseArgs({
  options: {
    megabytes: { type: 'string', default: '1000' },
    'shuffle-megabytes': { type: 'string', default: '2000' },
    runs: { type: 'string', default: '3' },
    data: { type: 'string', default: join(tmpdir(), 'firesteel-bench-rdd') },
  },
});

function near(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

async function isListening(): Promise<boolean> {
  const socket = connect(CONNECT_PORT, '127.0.0.1');
  const connected = once(socket, 'connect').then(Boolean, () => false);
  return connected.finally(() => socket.destroy());
}

/** Gives the way to stop it. */
async function startCluster(): Promise<() => Promise<void>> {
  if (await isListening()) return async () => {};
  const logs = mkdtempSync(join(tmpdir(), 'firesteel-bench-cluster-'));
  const cluster = spawn(near('../../../.ci/spark/cluster.sh'), [logs], { stdio: 'ignore' });
  while (!(await isListening())) {
    if (cluster.exitCode !== null) throw new Error(`The cluster did not start. See ${logs}.`);
    await sleep(1000);
  }
  return async () => {
    if (cluster.kill()) await once(cluster, 'exit');
    rmSync(logs, { recursive: true, force: true });
  };
}

async function run(program: string, ...args: (string | number)[]): Promise<Result> {
  const { stdout } = await promisify(execFile)(program, args.map(String), { maxBuffer: 2 ** 28 });
  return JSON.parse(stdout);
}

function firesteel(job: string, input: string | number, runs: string | number): Promise<Result> {
  return run(process.execPath, near('cluster/jobs.mjs'), job, input, runs);
}

function median({ seconds }: Result): number {
  return seconds.toSorted((a, b) => a - b)[Math.floor(seconds.length / 2)];
}

function check(what: string, { answer }: Result, expected: unknown): void {
  if (!isDeepStrictEqual(answer, expected)) throw new Error(`The answer of ${what} is wrong.`);
}

function report(what: string, figure: string): void {
  console.log(`| ${what.padEnd(52)} | ${figure.padStart(12)} |`);
}

async function measureWordCount(python: string): Promise<void> {
  const path = dataFile(options.data, 'prose', Number(options.megabytes));
  const ours = await firesteel('wordCount', path, options.runs);
  const theirs = await run(python, near('cluster/word_count.py'), path, options.runs);
  check('word count', ours, theirs.answer);
  report(`word count over ${options.megabytes} MB`, `${median(ours).toFixed(1)} s`);
  report('the same in PySpark', `${median(theirs).toFixed(1)} s`);
  report("our time over PySpark's", (median(ours) / median(theirs)).toFixed(2));
}

async function measureShuffle(): Promise<void> {
  const megabytes = Number(options['shuffle-megabytes']);
  const shuffled = await firesteel('shuffle', megabytes, options.runs);
  const unshuffled = await firesteel('noShuffle', megabytes, options.runs);
  check('the shuffle', shuffled, unshuffled.answer);
  const nanoseconds = ((median(shuffled) - median(unshuffled)) * CORES * 1000) / megabytes;
  report(`a shuffle of ${megabytes} MB`, `${median(shuffled).toFixed(1)} s`);
  report("the client's peak memory in it", `${shuffled.peakMegabytes} MB`);
  report('a shuffled byte, in time of one core', `${nanoseconds.toFixed(0)} ns`);
}

async function measureFixedCosts(): Promise<void> {
  const few = await firesteel('emptyTasks', CORES, SMALL_JOB_RUNS);
  const many = await firesteel('emptyTasks', MANY_TASKS, options.runs);
  const query = await firesteel('smallQuery', 1000, SMALL_JOB_RUNS);
  check('empty tasks', many, MANY_TASKS);
  check('the small query', query, [500, 500]);
  const task = ((median(many) - median(few)) * CORES) / (MANY_TASKS - CORES);
  report('a task that does nothing, in time of one core', `${(task * 1000).toFixed(0)} ms`);
  report('a job of two such tasks', `${(median(few) * 1000).toFixed(0)} ms`);
  report('a small SQL query with one shuffle', `${(median(query) * 1000).toFixed(0)} ms`);
}

const environment = execFileSync(near('../../../.ci/spark/install.sh')).toString().trim();
const stopCluster = await startCluster();
try {
  console.log(`${cpus()[0].model}, ${CORES} executors of one core, Node ${process.version}\n`);
  await measureWordCount(join(environment, 'bin/python'));
  await measureShuffle();
  await measureFixedCosts();
} finally {
  await stopCluster();
}
