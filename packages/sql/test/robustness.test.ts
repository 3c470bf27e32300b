import { SparkError, SparkSession } from 'firesteel';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';

const spark = SparkSession.builder.master('local[2]').getOrCreate();
afterAll(() => spark.stop());
beforeAll(async () => {
  await spark.sql(`CREATE TEMP VIEW t AS FROM VALUES
    (1, 'ash', 2.50, date'2024-02-29', array(1, 2), map('k', 1), named_struct('x', 1)),
    (2, NULL, -0.25, NULL, array(), map(), NULL),
    (2, 'élan', NULL, date'1969-12-31', NULL, NULL, named_struct('x', NULL))
    t(n, s, m, d, a, p, r)`);
});

const VALID = [
  'SELECT n , sum ( m ) AS total FROM t WHERE s IS NOT NULL GROUP BY ROLLUP ( n ) HAVING count ( * ) > 0 ORDER BY 2 DESC LIMIT 3',
  'SELECT u . s , rank ( ) OVER ( PARTITION BY t . n ORDER BY u . d ) FROM t LEFT JOIN t u ON t . n = u . n + 1',
  'SELECT n FROM t WHERE n NOT IN ( SELECT r . x FROM t u WHERE u . s = t . s ) OR EXISTS ( SELECT 1 FROM t )',
  'SELECT ( SELECT max ( m ) FROM t u WHERE u . n = t . n ) , avg ( n ) OVER ( ORDER BY n ROWS 1 PRECEDING ) FROM t',
  "SELECT CASE WHEN s LIKE 'a%' THEN CAST ( m AS INT ) ELSE p [ 'k' ] END , d + INTERVAL 1 MONTH , substr ( s , 2 ) FROM t",
  'WITH c AS ( SELECT DISTINCT n , a FROM t ) SELECT * FROM c UNION ALL SELECT 1 , transform ( a , x -> x * n ) FROM t',
  'SELECT e , v FROM t CROSS JOIN LATERAL ( SELECT n div 2 AS v ) LATERAL VIEW explode ( a ) g AS e',
  'SELECT * EXCEPT ( a , p ) FROM t PIVOT ( min ( m ) FOR n IN ( 1 , 2 ) )',
  'FROM t |> EXTEND n % 2 AS odd |> AGGREGATE count ( DISTINCT s ) GROUP BY odd |> ORDER BY odd',
].map((text) => text.split(' '));
const WORDS = [...new Set(VALID.flat()), 'NULL', "''", '0', '-', '1e308', '9223372036854775807'];

const edit = fc.record({
  at: fc.nat(),
  removes: fc.integer({ min: 0, max: 1 }),
  adds: fc.array(fc.constantFrom(...WORDS), { maxLength: 1 }),
});
const mutation = fc
  .tuple(fc.constantFrom(...VALID), fc.array(edit, { minLength: 1, maxLength: 2 }))
  .map(([words, edits]) => edits.reduce(applyEdit, words).join(' '));

function applyEdit(words, { at, removes, adds }) {
  return words.toSpliced(at % words.length, removes, ...adds);
}

test('the queries that are mutated are valid', async () => {
  for (const words of VALID) expect(await spark.sql(words.join(' ')).collect()).not.toEqual([]);
});

test('a mutated query gives a result or a SparkError', async () => {
  const property = fc.asyncProperty(mutation, async (text) => {
    try {
      await spark.sql(text).collect({ exact: true });
    } catch (error) {
      if (!(error instanceof SparkError) || error.condition === 'INTERNAL_ERROR') throw error;
    }
  });
  await fc.assert(property, { numRuns: 1_000 });
});

const times = (count, item, separator = ', ') =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);

test.each([
  [
    '10,000 values in an IN',
    `FROM range(30000) WHERE id IN (${times(10_000, (i) => i * 2)})`,
    10_000,
  ],
  ['1,000 ORs', `FROM range(5000) WHERE ${times(1_000, (i) => `id = ${i * 3}`, ' OR ')}`, 1_000],
  ['500 unions', `FROM (${times(500, (i) => `SELECT ${i % 400}`, ' UNION ')})`, 400],
  ['a sum of 900 terms', `FROM range(5) WHERE ${times(900, () => 'id', ' + ')} = 1800`, 1],
  ['60 nested NULLIFs', `FROM range(9) WHERE ${'nullif('.repeat(60)}id${', 7)'.repeat(60)} > 5`, 2],
  ['140 nested calls', `FROM range(5) WHERE ${'abs('.repeat(140)}id${')'.repeat(140)} > 1`, 3],
  [
    '140 nested subqueries',
    `FROM ${'(SELECT id + 1 AS id FROM '.repeat(140)}range(7)${')'.repeat(140)}`,
    7,
  ],
])('%s', async (_, from, count) => {
  expect(await spark.sql(`SELECT count(*) AS n ${from}`).collect()).toEqual([{ n: count }]);
});

test('a chain of CTEs that is too long is refused', async () => {
  const ctes = times(2_000, (i) => `c${i + 1} AS (SELECT id + 1 AS id FROM c${i})`);
  const query = spark.sql(`WITH c0 AS (FROM range(2)), ${ctes} FROM c2000`);
  await expect(query.collect()).rejects.toMatchObject({ condition: 'QUERY_TOO_COMPLEX' });
});

test('2,000 columns', async () => {
  const text = `SELECT ${times(2_000, (i) => `id + ${i} AS c${i}`)} FROM range(3) ORDER BY id DESC`;
  const [first] = await spark.sql(text).collect();
  expect(Object.values(first)).toEqual(Array.from({ length: 2_000 }, (_, i) => i + 2));
});

test('any text is safe as a name and as a literal', async () => {
  const hostile = ['__proto__', '`${x}`', "'); throw 1; //", '*/ \\', '\n\u2028"', 'a.b'];
  for (const text of hostile) {
    const name = `\`${text.replaceAll('`', '``')}\``;
    const literal = `'${text.replace(/['\\]/g, '\\$&')}'`;
    const query = `SELECT ${name} FROM (SELECT ${literal} || id AS ${name} FROM range(1)) GROUP BY 1`;
    const [row] = await spark.sql(query).collect();
    expect(Object.entries(row)).toEqual([[text, `${text}0`]]);
  }
});
