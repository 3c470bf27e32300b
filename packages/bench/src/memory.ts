/**
 * Runs jobs on far more data than the memory budget, and checks their answers and peak memory.
 *
 *   npm run bench:memory -- [WORKLOAD...] [--megabytes 2500] [--limit 256m] [--peak 768]
 *                           [--master 'local[2]'] [--data FOLDER]
 *
 * A WORKLOAD is a name such as `rdd-join`, or `rdd` or `sql` for all of a kind. Each runs in a process
 * of its own, and the peak is that process's largest resident size, threads included. It fails if an
 * answer is wrong or a peak is above `--peak` megabytes. The input is removed unless `--data` is given.
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { writeTable } from './memory/data';

interface Outcome {
  readonly answer: unknown;
  readonly expected: unknown;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

const JOBS = ['sort', 'group', 'join', 'skewed-join', 'distinct', 'reduce'];
const WORKLOADS = ['rdd', 'sql'].flatMap((kind) => JOBS.map((job) => `${kind}-${job}`));
const RUNNER = fileURLToPath(new URL('memory/run.mjs', import.meta.url));

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    megabytes: { type: 'string', default: '2500' },
    limit: { type: 'string', default: '256m' },
    peak: { type: 'string', default: '768' },
    master: { type: 'string', default: 'local[*]' },
    data: { type: 'string' },
  },
});

function workloadsNamed(name: string): string[] {
  const named = WORKLOADS.filter(
    (workload) => workload === name || workload.startsWith(`${name}-`),
  );
  if (named.length > 0) return named;
  throw new Error(`No workload is named ${name}. There are: ${WORKLOADS.join(', ')}.`);
}

function faultOf({ answer, expected, peakMegabytes }: Outcome): string | undefined {
  const [given, wanted] = [JSON.stringify(answer), JSON.stringify(expected)];
  if (given !== wanted) return `WRONG: ${given}, not ${wanted}`;
  return peakMegabytes > Number(options.peak) ? `ABOVE ${options.peak} MB` : undefined;
}

/** Prints a line, and returns whether the workload passed. */
function run(workload: string, table: { path: string; rows: number }): boolean {
  const { master, limit } = options;
  const request = JSON.stringify({ workload, master, limit, ...table });
  const { stdout, status, signal } = spawnSync(process.execPath, [RUNNER, request], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  if (status !== 0) {
    console.log(`${workload.padEnd(16)} FAILED (${signal ?? status})`);
    return false;
  }
  const outcome: Outcome = JSON.parse(stdout);
  const figures = [
    `${outcome.seconds.toFixed(1).padStart(6)} s`,
    `${outcome.cpuSeconds.toFixed(1).padStart(6)} s of CPU`,
    `peak ${outcome.peakMegabytes.toFixed(0).padStart(4)} MB`,
  ];
  const fault = faultOf(outcome);
  console.log(`${workload.padEnd(16)}${figures.join('  ')}  ${fault ?? 'right'}`);
  return fault === undefined;
}

const chosen = positionals.length > 0 ? positionals.flatMap(workloadsNamed) : WORKLOADS;
const folder = options.data ?? mkdtempSync(join(tmpdir(), 'bench-memory-'));
try {
  const table = writeTable(folder, Number(options.megabytes));
  console.log(`${cpus()[0].model}, ${options.master}, Node ${process.version}`);
  console.log(`${options.megabytes} MB in ${table.rows} rows, with a budget of ${options.limit}\n`);
  for (const workload of chosen) if (!run(workload, table)) process.exitCode = 1;
} finally {
  if (options.data === undefined) rmSync(folder, { recursive: true });
}
