/**
 * Runs the queries in `scripts/`. Each takes one line, and the `-->` lines after it hold what
 * Apache Spark 4.3 answers: the columns and then the rows, or an error's condition. Rows are sorted
 * as text unless the query orders them.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { SparkSession } from 'firesteel';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const folder = new URL('scripts/', import.meta.url);
const spark = SparkSession.builder
  .master('local[1]')
  .config('spark.sql.planChangeValidation', 'true')
  .getOrCreate();

function casesIn(file: string) {
  const cases: { sql: string; expected: string[] }[] = [];
  for (const line of readFileSync(new URL(file, folder), 'utf8').split(/\r?\n/)) {
    if (line.startsWith('-->')) cases.at(-1)!.expected.push(line.slice(3).trim());
    else if (line && !line.startsWith('--')) cases.push({ sql: line, expected: [] });
  }
  return cases;
}

function isOrdered(sql: string): boolean {
  const outer = sql.replace(/\([^()]*\)/g, '');
  return outer === sql ? sql.includes('ORDER BY') : isOrdered(outer);
}

async function answer(sql: string) {
  try {
    const result = spark.sql(sql);
    const columns = (await result.schema()).simpleString().slice('struct<'.length, -1);
    const rows = await result.selectExpr('CAST(struct(*) AS STRING) AS text').collect();
    const texts = rows.map((row) => row.text);
    return [columns, (isOrdered(sql) ? texts : texts.sort()).join(' ')];
  } catch (error) {
    return [`error ${(error as { condition?: string }).condition ?? error}`];
  }
}

beforeAll(async () => {
  for (const { sql } of casesIn('tables.sql')) await spark.sql(sql);
});

afterAll(() => spark.stop());

describe.each(readdirSync(folder).filter((file) => file !== 'tables.sql'))('%s', (file) => {
  for (const { sql, expected } of casesIn(file)) {
    test(sql, async () => expect(await answer(sql)).toEqual(expected));
  }
});
