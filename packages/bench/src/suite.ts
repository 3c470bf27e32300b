/** Times each workload beside its peers, and checks their answers. docs/performance.md has the method. */
import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { chart } from './suite/chart';
import { needsPython } from './suite/contestant';
import { measure } from './suite/measure';
import { details, HEADER, notes, summary, type Result } from './suite/report';
import { WORKLOADS, type Folders, type Workload } from './suite/workloads';

const USAGE = `npm run bench -- [options]
  --queries FOLDER   holds the folders tpch and tpcds, with a .sql file for each query
  --tpch FOLDER      TPC-H's tables as Parquet
  --tpcds FOLDER     TPC-DS's tables as Parquet
  --python PROGRAM   a Python that has Polars and PySpark; without it they are left out
  --only NAMES       of ${WORKLOADS.map(({ name }) => name).join(', ')}
  --tasks NAMES      such as q01,q06
  --peers NAMES      such as DuckDB,Polars
  --memory SIZE      Firesteel's budget, such as 2g
  --threads N, --runs N, --scratch FOLDER
  --details          also print each query's time
  --chart FILE       write the chart, as SVG`;

const text = { type: 'string' } as const;
const { values: flags } = parseArgs({
  options: {
    queries: text,
    tpch: text,
    tpcds: text,
    python: text,
    only: text,
    tasks: text,
    peers: text,
    chart: text,
    memory: text,
    threads: { ...text, default: String(availableParallelism()) },
    runs: { ...text, default: '5' },
    scratch: { ...text, default: join(tmpdir(), 'firesteel-bench') },
    details: { type: 'boolean' },
  },
});

function refuse(reason: string): never {
  console.error(`${reason}\n\nUsage: ${USAGE}`);
  process.exit(2);
}

function required(flag: 'queries' | 'tpch' | 'tpcds'): () => string {
  return () => flags[flag] ?? refuse(`This workload needs --${flag}.`);
}

function isChosen(list: string | undefined, name: string): boolean {
  return list?.split(',').includes(name) ?? true;
}

const folders: Folders = {
  queries: required('queries'),
  tpch: required('tpch'),
  tpcds: required('tpcds'),
  scratch: flags.scratch,
};

async function run(workload: Workload): Promise<Result> {
  const { name, title, cached, isFromStart, isScaling } = workload;
  const { tables, tasks } = await workload.load(folders);
  const peers = workload.peers.filter((peer) => {
    return isChosen(flags.peers, peer) && (flags.python || !needsPython(peer));
  });
  const on = (threads: number): ReturnType<typeof measure> =>
    measure({
      engines: ['Firesteel', ...peers],
      setup: { threads, tables, cached, memory: flags.memory },
      tasks: tasks.filter((task) => isChosen(flags.tasks, task.name)),
      runs: Number(flags.runs),
      python: flags.python,
      isFromStart,
    });
  const outcomes = await on(Number(flags.threads));
  return { name, title, outcomes, onOneThread: isScaling ? await on(1) : undefined };
}

const chosen = WORKLOADS.filter(({ name }) => isChosen(flags.only, name));
if (chosen.length === 0) refuse('No workload has that name.');
if (!(Number(flags.threads) >= 1 && Number(flags.runs) >= 1)) refuse('Counts must be 1 or more.');

console.log(`${cpus()[0].model}, ${flags.threads} threads, Node ${process.version}\n\n${HEADER}`);
const results: Result[] = [];
for (const workload of chosen) {
  results.push(await run(workload));
  console.log(summary(results.at(-1)!));
}
if (flags.details) {
  const several = results.filter(({ outcomes }) => Object.keys(outcomes[0].timings).length > 1);
  for (const result of several) console.log(`\n${details(result)}`);
}
const remarks = results.flatMap(notes);
if (remarks.length > 0) console.log(`\n${remarks.join('\n')}`);
if (remarks.some((remark) => remark.includes('ANOTHER ANSWER'))) process.exitCode = 1;
if (flags.chart) writeFileSync(flags.chart, chart(results));
