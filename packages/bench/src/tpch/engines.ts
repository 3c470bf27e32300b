/** The engines that are timed, each over the same Parquet files and on as many threads. */
import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { SparkSession } from 'firesteel';

export type Rows = unknown[][];

export interface Engine {
  query(sql: string): Promise<Rows>;
  close(): Promise<void>;
}

/** Each `NAME.parquet` in the folder is the table NAME. */
function tablesIn(folder: string): { name: string; path: string }[] {
  const files = readdirSync(folder).filter((file) => /^\w+\.parquet$/.test(file));
  if (files.length === 0) throw new Error(`There are no Parquet files in ${folder}.`);
  return files.map((file) => ({
    name: basename(file, '.parquet'),
    path: join(resolve(folder), file),
  }));
}

export async function openFiresteel(folder: string, threads: number): Promise<Engine> {
  const spark = SparkSession.builder.master(`local[${threads}]`).getOrCreate();
  for (const { name, path } of tablesIn(folder))
    spark.read.parquet(path).createOrReplaceTempView(name);
  return {
    async query(sql) {
      const frame = spark.sql(sql);
      const rows = await frame.collect({ exact: true });
      return rows.map((row) => Object.values(row));
    },
    close: () => spark.stop(),
  };
}

export async function openDuckDb(folder: string, threads: number): Promise<Engine> {
  const instance = await DuckDBInstance.create(':memory:', { threads: String(threads) });
  const connection = await instance.connect();
  for (const { name, path } of tablesIn(folder)) {
    await connection.run(
      `CREATE VIEW "${name}" AS FROM read_parquet('${path.replaceAll("'", "''")}')`,
    );
  }
  return {
    query: async (sql) => (await connection.runAndReadAll(sql)).getRows(),
    async close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}
