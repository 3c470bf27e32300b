/**
 * Runs the queries in `scripts/`. Each takes one line, and the `-->` lines after it hold what
 * Apache Spark 4.3 answers: the columns and then the rows, or an error's condition. Rows are sorted
 * as text unless the query orders them.
 */
import fc from 'fast-check';
import { SparkError, SparkSession } from 'firesteel';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { casesIn, scriptFiles } from './script-files';

const spark = SparkSession.builder
  .master('local[1]')
  .config('spark.sql.planChangeValidation', 'true')
  .getOrCreate();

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

describe.each(scriptFiles())('%s', (file) => {
  for (const { sql, expected } of casesIn(file)) {
    test(sql, async () => expect(await answer(sql)).toEqual(expected));
  }
});

test('a query with a word changed gives rows or a SparkError', async () => {
  const queries = scriptFiles()
    .flatMap(casesIn)
    .filter(({ sql }) => !/RECURSIVE|10000/.test(sql))
    .map(({ sql }) => sql.match(/'[^']*'|`[^`]*`|[\w.]+|[|<>=/*+-]+|\S/g)!);
  const isOperand = (word: string) => /^[a-z\d'*]|^NULL$/.test(word);
  const phrases = [
    'max(id)',
    'rank() OVER (ORDER BY id)',
    'explode(list)',
    '(SELECT max(home) FROM homes)',
    '(SELECT id)',
    'grouping(kind)',
    'rand()',
    'NULL',
    '*',
  ];
  const word = fc.oneof(
    fc.constantFrom(...new Set(queries.flat().filter(isOperand))),
    fc.constantFrom(...phrases),
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...queries), fc.nat(), word, async (words, choice, other) => {
      const places = words.flatMap((each, i) =>
        isOperand(each) && words[i + 1] !== '(' ? [i] : [],
      );
      const sql = words.with(places[choice % places.length] ?? 0, other).join(' ');
      try {
        await spark.sql(sql).collect({ exact: true });
      } catch (error) {
        expect(error, sql).toBeInstanceOf(SparkError);
        expect((error as SparkError).condition, `${sql}\n${error}`).not.toBe('INTERNAL_ERROR');
      }
    }),
    { numRuns: 400 },
  );
});
