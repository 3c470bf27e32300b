/** Corners of numbers, casts and dates, with the answers that Apache Spark 4.3.0 gave for them. */
import { readFileSync } from 'node:fs';
import { SparkError, SparkSession } from 'firesteel';
import { afterAll, expect, test } from 'vitest';

const spark = SparkSession.builder
  .master('local[1]')
  .config('spark.sql.session.timeZone', 'America/Los_Angeles')
  .getOrCreate();

afterAll(() => spark.stop());

const recorded = readFileSync(new URL('support/spark-answers.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

async function answer(sql: string) {
  try {
    const frame = spark.sql(`SELECT ${sql} FROM VALUES (0) t(z)`);
    const [name] = await frame.columns();
    const [row] = await frame.toDF('c').selectExpr('typeof(c) type', 'string(c) text').collect();
    return { sql, name, ...row };
  } catch (error) {
    if (!(error instanceof SparkError)) throw error;
    return { sql, error: error.condition.split('.')[0] };
  }
}

test("names, types, values and errors are Spark's", async () => {
  for (const expected of recorded) expect.soft(await answer(expected.sql)).toEqual(expected);
});
