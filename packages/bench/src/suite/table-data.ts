/** The tables that the workloads read. DuckDB makes those that are missing. */
import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import type { Rows, Table } from './protocol';

function quoted(path: string): string {
  return `'${path.replaceAll("'", "''")}'`;
}

async function askDuckDb(sql: string): Promise<Rows> {
  const instance = await DuckDBInstance.create();
  try {
    return (await (await instance.connect()).runAndReadAll(sql)).getRowsJson() as Rows;
  } finally {
    instance.closeSync();
  }
}

/** Each `NAME.parquet` in the folder is the table NAME. */
export function tablesIn(folder: string): Table[] {
  const files = readdirSync(folder).filter((file) => /^\w+\.parquet$/.test(file));
  if (files.length === 0) throw new Error(`There are no Parquet files in ${folder}.`);
  return files.map((file) => ({
    name: basename(file, '.parquet'),
    format: 'parquet',
    path: join(resolve(folder), file),
  }));
}

async function made(
  folder: string,
  name: string,
  format: Table['format'],
  sql: string,
): Promise<Table> {
  const path = join(folder, `${name}.${format}`);
  if (!existsSync(path)) {
    mkdirSync(folder, { recursive: true });
    await askDuckDb(`COPY (${sql}) TO ${quoted(`${path}.partial`)} (FORMAT ${format})`);
    renameSync(`${path}.partial`, path);
  }
  return { name, format, path };
}

/** A Parquet table in another format. */
export function converted(folder: string, table: Table, format: Table['format']): Promise<Table> {
  return made(folder, table.name, format, `FROM ${quoted(table.path)}`);
}

/** Ten million rows with keys of each kind, in no order, and a million to join them with. */
export async function factsAndDimension(folder: string): Promise<Table[]> {
  const random = (seed: number, range: number): string => `(hash(range, ${seed}) % ${range})`;
  const facts = `SELECT range AS id, ${random(1, 100)}::INT AS few, ${random(2, 3e6)}::BIGINT AS many,
    'key-' || ${random(3, 1e5)} AS name, ${random(4, 1e6)}::INT AS ref,
    if(${random(5, 20)} = 0, NULL, ${random(6, 1000)}::INT) AS quantity, ${random(7, 1e9)} / 1e3 AS price
    FROM range(10000000)`;
  const dimension = `SELECT range::INT AS ref, ${random(8, 50)}::INT AS weight, 'label-' || range AS label
    FROM range(900000) ORDER BY hash(range)`;
  return [
    await made(folder, 'facts', 'parquet', facts),
    await made(folder, 'dimension', 'parquet', dimension),
  ];
}

/** Runs `check` over a file that an engine wrote, or over a folder's part files. */
export function checkWritten(path: string, format: string, check: string): Promise<Rows> {
  const files = quoted(statSync(path).isDirectory() ? join(path, 'part-*') : path);
  return askDuckDb(`WITH result AS (FROM read_${format}(${files})) ${check}`);
}
