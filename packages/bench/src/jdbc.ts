/**
 * Times reading and writing a PostgreSQL table in Firesteel, and in Spark's JDBC source.
 *
 *   .ci/servers/postgres.sh &
 *   npm run bench:jdbc -- [PYTHON] [--rows 5000000] [--runs 3] [--threads N] [--url JDBC_URL]
 *
 * PYTHON is the path of a Python that has PySpark; without it Spark is left out. Its driver comes
 * from Maven. Each contestant runs in a process of its own with 512 MB, and a time is the median of
 * the runs, so the start of the JVM is not counted.
 *
 * The read aggregates every column, in one range of ids for each thread. The write appends generated
 * rows to an empty table, which is then checked. Spark gets the usual tuning for both.
 */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import pg from 'pg';

interface Run {
  readonly seconds: number;
  readonly answer?: string;
}

interface Result {
  readonly runs: Run[];
  readonly peakMegabytes: number;
}

const DRIVER_VERSION = '42.7.7';
const TABLE = 'firesteel_bench';
const COLUMNS = `id bigint, customer integer, amount numeric(12, 2), weight double precision,
  note text, day date, seen timestamptz, paid boolean`;

/** In Spark's SQL, over `range`. */
const GENERATED = [
  'id',
  'CAST(id * 7919 % 100000 AS INT) AS customer',
  'CAST(id % 99991 * 0.37 AS DECIMAL(12, 2)) AS amount',
  'CAST(nullif(id % 1000, 0) AS DOUBLE) / 8 AS weight',
  "concat('order number ', id) AS note",
  "date_add(DATE '2020-01-01', CAST(id % 2000 AS INT)) AS day",
  'timestamp_micros(1600000000000000 + id * 1000003) AS seen',
  'id % 3 = 0 AS paid',
];

/** Each total in Spark's SQL, and in PostgreSQL's if that differs. */
const TOTALS: [string, string?][] = [
  ['count(*)'],
  ['sum(id)'],
  ['sum(customer)'],
  ['sum(amount)'],
  ['CAST(sum(weight) * 8 AS BIGINT)'],
  ['sum(length(note))'],
  ['max(day)'],
  ['unix_micros(max(seen))', 'CAST(extract(epoch FROM max(seen)) * 1000000 AS BIGINT)'],
  ['count_if(paid)', 'count(*) FILTER (WHERE paid)'],
];

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: 'string', default: '5000000' },
    runs: { type: 'string', default: '3' },
    threads: { type: 'string', default: String(availableParallelism()) },
    url: {
      type: 'string',
      default:
        'jdbc:postgresql://127.0.0.1:15432/postgres?user=firesteel&password=firesteel&sslmode=disable',
    },
  },
});
const runs = Number(options.runs);

function script(name: string): string {
  return fileURLToPath(new URL(`jdbc/${name}`, import.meta.url));
}

function driverJar(): string {
  const folder = join(tmpdir(), 'firesteel-bench-jdbc');
  const jar = join(folder, `postgresql-${DRIVER_VERSION}.jar`);
  const artifact = `-Dartifact=org.postgresql:postgresql:${DRIVER_VERSION}`;
  const args = ['-B', '-q', 'dependency:copy', artifact, `-DoutputDirectory=${folder}`];
  if (!existsSync(jar)) execFileSync('mvn', args, { cwd: tmpdir(), stdio: 'inherit' });
  return jar;
}

function run([program, ...args]: string[], job: 'read' | 'write', tables: string[]): Result {
  const task = {
    job,
    tables,
    url: options.url,
    rows: Number(options.rows),
    threads: Number(options.threads),
    generated: GENERATED,
    totals: `concat_ws(' ', ${TOTALS.map(([ours]) => `CAST(${ours} AS STRING)`).join(', ')})`,
  };
  const output = execFileSync(program, [...args, JSON.stringify(task)], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(output);
}

async function totalsOf(table: string): Promise<string> {
  const totals = TOTALS.map(([ours, theirs = ours]) => theirs).join(', ');
  return (await database.query(`SELECT concat_ws(' ', ${totals}) AS text FROM ${table}`)).rows[0]
    .text;
}

function report(name: string, job: string, result: Result, isRight: boolean): number {
  const seconds = result.runs.map((each) => each.seconds);
  const median = seconds.toSorted((a, b) => a - b)[Math.floor(seconds.length / 2)];
  const all = seconds.map((each) => each.toFixed(2)).join(', ');
  const verdict = isRight ? 'right answer' : 'WRONG ANSWER';
  if (!isRight) process.exitCode = 1;
  console.log(
    `  ${name.padEnd(10)}${job.padEnd(6)}${median.toFixed(2).padStart(7)} s  (${all})  peak ${result.peakMegabytes} MB, ${verdict}`,
  );
  return median;
}

let expected: string | undefined;

/** The median times of the write, and of the read. */
async function measure(name: string, command: string[]): Promise<number[]> {
  const tables = Array.from({ length: runs }, (_, index) => `${TABLE}_${index}`);
  for (const table of tables) {
    await database.query(`DROP TABLE IF EXISTS ${table}; CREATE TABLE ${table} (${COLUMNS})`);
  }
  const written = run(command, 'write', tables);
  const totals: string[] = [];
  for (const table of tables) totals.push(await totalsOf(table));
  expected ??= totals[0];
  const isWhole = totals.every((each) => each === expected && each.startsWith(`${options.rows} `));
  await database.query(`VACUUM ANALYZE ${tables[0]}`);
  const read = run(command, 'read', Array(runs).fill(tables[0]));
  await database.query(`DROP TABLE ${tables.join()}`);
  return [
    report(name, 'write', written, isWhole),
    report(
      name,
      'read',
      read,
      read.runs.every(({ answer }) => answer === expected),
    ),
  ];
}

const database = new pg.Client(options.url.replace(/^jdbc:/, ''));
await database.connect();
console.log(
  `${cpus()[0].model}, ${options.threads} threads, Node ${process.version}, ${options.rows} rows`,
);
const ours = await measure('Firesteel', [process.execPath, script('jobs.mjs')]);
if (positionals.length > 0) {
  const theirs = await measure('Spark', [positionals[0], script('jobs.py'), driverJar()]);
  const [write, read] = ours.map((seconds, index) => (seconds / theirs[index]).toFixed(2));
  console.log(`Firesteel's time over Spark's: ${write} to write, ${read} to read`);
}
await database.end();
