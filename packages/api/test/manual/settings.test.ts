import { SparkSession } from 'firesteel';
import { afterAll, expect, test } from 'vitest';
import { proseOf } from './pages';

const spark = SparkSession.builder.getOrCreate();
afterAll(() => spark.stop());

const known = await spark.sql<{ key: string; value: string }>('SET -v').collect();

/** A default in backquotes is the setting's own text. Any other is a description. */
const ROW = /^\| `(spark\.[^`]+)` +\| (?:`([^`]+)` +\|)?/gm;
const rows = [...proseOf('docs/settings.md').matchAll(ROW)].map(([, key, value]) => ({
  key,
  value,
}));

function covers(row: { key: string }, key: string): boolean {
  return row.key.endsWith('.*') ? key.startsWith(row.key.slice(0, -1)) : key === row.key;
}

test('the page has every setting, with its default', () => {
  const documented = known.map(({ key }) => {
    const row = rows.find((each) => covers(each, key));
    return { key, value: row ? (row.value ?? '<undefined>') : 'not on the page' };
  });
  expect(documented).toEqual(known.map(({ key, value }) => ({ key, value })));
});

test('every setting on the page exists', () => {
  expect(rows.length).toBeGreaterThan(30);
  expect(rows.filter((row) => !known.some(({ key }) => covers(row, key)))).toEqual([]);
});
