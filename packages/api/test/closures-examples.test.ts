import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT, run } from './support/installed';

async function runExample(name: string, ...args: string[]): Promise<string[]> {
  const output = await run(
    ROOT,
    process.execPath,
    '--import',
    'tsx',
    `examples/rdd/${name}.ts`,
    ...args,
  );
  return output.trimEnd().split('\n');
}

// The figures for vega-datasets were worked out separately, with Python's csv and json modules.
test.each([
  ['means-by-species', ['Adelie: 3700.7 g', 'Chinstrap: 3733.1 g', 'Gentoo: 5076.0 g']],
  [
    'ratings',
    [
      'ada: 4',
      'ben: 3',
      'cy: 3.5',
      'di: 4',
      'The Long Shuffle: 75%',
      'Lazy Until Dawn: 33%',
      'Partition Zero: 0%',
    ],
  ],
  ['word-count', ['man: 53', 'love: 31', 'movie: 31']],
  ['to-dataframe-and-back', ['AK: 263', 'TX: 209', 'CA: 205']],
  ['library-in-map', ['/recipes/creme-brulee', '/recipes/jalapeno-poppers']],
  ['http-lookups', ['SEA: Seattle', 'XXX: unknown', 'ANC: Anchorage', 'HNL: Honolulu']],
])('the example %s', async (name, expected) => {
  expect(await runExample(name)).toEqual(expected);
});

test('the example airports', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'airports-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const output = join(folder, 'arctic');
  expect(await runExample('airports', output)).toEqual([`31 airports saved in ${output}`]);
  const first = readdirSync(output)
    .sort()
    .find((name) => name.startsWith('part-'))!;
  expect(readFileSync(join(output, first), 'utf8')).toMatch(/^5CD,Chandalar Shelf\nAFM,Ambler\n/);
});
