import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import { SparkError, SparkSession } from 'firesteel';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { randomQuery } from './random/queries';
import { SCHEMA, TABLES } from './random/tables';

/** For a longer hunt: `RANDOM_QUERIES=1000-3000 npx vitest run random-queries`. */
const [FIRST, END] = (process.env.RANDOM_QUERIES ?? '0-40').split('-').map(Number);

const SETUPS = [
  { name: 'optimized', partitions: 1, optimizer: true, broadcast: '10m' },
  { name: 'not optimized', partitions: 1, optimizer: false, broadcast: '10m' },
  { name: 'partitioned', partitions: 3, optimizer: true, broadcast: '10m' },
  { name: 'shuffled', partitions: 3, optimizer: true, broadcast: '-1' },
];

let spark: SparkSession;
let duckdb: DuckDBConnection;

beforeAll(async () => {
  spark = SparkSession.builder.master('local[2]').getOrCreate();
  spark.conf.set('spark.sql.planChangeValidation', 'true');
  duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  for (const [name, rows] of TABLES) {
    await duckdb.run(`CREATE TABLE ${name} (${SCHEMA})`);
    for (const row of rows) {
      await duckdb.run(`INSERT INTO ${name} VALUES (?, ?, ?, ?)`, Object.values(row));
    }
  }
});

afterAll(async () => {
  duckdb.closeSync();
  await spark.stop();
});

function configure({ partitions, optimizer, broadcast }: (typeof SETUPS)[number]) {
  spark.conf.set('spark.sql.optimizer.enabled', String(optimizer));
  spark.conf.set('spark.sql.shuffle.partitions', String(partitions));
  spark.conf.set('spark.sql.autoBroadcastJoinThreshold', broadcast);
  for (const [name, rows] of TABLES) {
    const source = partitions === 1 ? rows : spark.sparkContext.parallelize(rows, partitions);
    spark.createDataFrame(source, SCHEMA).createOrReplaceTempView(name);
  }
}

function inAnyOrder(rows: unknown[][]): string[] {
  return rows.map((row) => row.map(String).join('|')).sort();
}

/** Nothing, if the query has a correlation that Spark refuses. */
async function askFiresteel(query: string): Promise<string[] | undefined> {
  try {
    return inAnyOrder((await spark.sql(query).collect()).map(Object.values));
  } catch (error) {
    if (error instanceof SparkError && error.condition.startsWith('UNSUPPORTED_SUBQUERY')) return;
    return [String(error)];
  }
}

/** Nothing, if the query has a correlation that DuckDB refuses. */
async function askDuckDb(query: string): Promise<string[] | undefined> {
  try {
    return inAnyOrder((await duckdb.runAndReadAll(query)).getRows());
  } catch (error) {
    if (!/^(Not implemented|Binder) Error/.test((error as Error).message)) throw error;
    return undefined;
  }
}

test('random queries give the same rows however they are run, and in DuckDB', async () => {
  const seeds = Array.from({ length: END - FIRST }, (_, i) => FIRST + i);
  const expected = new Map<number, string[] | undefined>();
  for (const seed of seeds) expected.set(seed, await askDuckDb(randomQuery(seed)));

  let compared = 0;
  for (const setup of SETUPS) {
    configure(setup);
    for (const seed of seeds) {
      const query = randomQuery(seed);
      const rows = await askFiresteel(query);
      if (!rows) continue;
      if (!expected.get(seed))
        expected.set(
          seed,
          rows.filter((row) => !row.includes('Error')),
        );
      expect.soft(rows, `query ${seed}, ${setup.name}: ${query}`).toEqual(expected.get(seed));
      if (rows.length > 0) compared++;
    }
  }
  expect(compared).toBeGreaterThan((seeds.length * SETUPS.length) / 3);
});
