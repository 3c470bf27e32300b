import { SparkSession } from 'firesteel';
import { afterAll, describe, expect, test } from 'vitest';
// Only the examples' text is taken from the sources. They run on the built package.
import { allFunctions } from '../src';
import { ANSWERS, ERRORS, NAMES } from './support/edge-cases';

const spark = SparkSession.builder.master('local[1]').getOrCreate();
afterAll(() => spark.stop());

function query(sql: string) {
  return spark.sql(sql.startsWith('SELECT') ? sql : `SELECT ${sql}`);
}

async function resultOf(sql: string) {
  const frame = query(sql);
  const names = (await frame.columns()).map((_, i) => `c${i}`);
  const asText = names.map((name) => `nvl(CAST(${name} AS STRING), 'NULL') AS ${name}`);
  const rows = await frame
    .toDF(...names)
    .selectExpr(...asText)
    .collect();
  return rows.map((row) => Object.values(row).join(' | ')).join('\n');
}

describe('the examples of the reference', () => {
  const examples = allFunctions().flatMap((definition) => definition.examples);
  test.for(examples.map(({ sql, result }) => [sql, result]))('%s', async ([sql, result]) => {
    expect(await resultOf(sql)).toBe(result);
  });
});

describe('answers at the edges', () => {
  test.for(ANSWERS)('%s', async ([sql, result]) => {
    expect(await resultOf(sql)).toBe(result);
  });
});

describe('errors', () => {
  test.for(ERRORS)('%s', async ([sql, condition]) => {
    await expect(resultOf(sql)).rejects.toMatchObject({ condition });
  });
});

describe('names of columns', () => {
  test.for(NAMES)('%s', async ([sql, name]) => {
    expect(await query(sql).columns()).toEqual([name]);
  });
});
